import { once } from "node:events";
import { chmodSync, readdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { hostname } from "node:os";
import { describe, expect, onTestFinished, test } from "vitest";
import { hideSecrets, redact } from "../../src/batch/passwords.js";
import { AFTER, BEFORE, Fleet } from "./fleet.js";

/** A git host on this machine that never answers for /hangs.git, and wants a password for the rest. */
async function startHost() {
  const server = createServer((request, response) => {
    if (!request.url.startsWith("/hangs.git")) response.writeHead(401, { "WWW-Authenticate": "Basic" }).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return `127.0.0.1:${server.address().port}`;
}

test("bad repositories neither stop nor hold up the others", async () => {
  const [fleet, host] = [new Fleet(), await startHost()];
  const good = fleet.remote("good");
  fleet.write({ "file.txt": "", "misconfigured/pyproject.toml": "[tool.kwfix]\nselekt = []\n" });
  const bad = {
    [`http://${host}/hangs.git`]: "git clone timed out after 3 s",
    [`http://${host}/private.git`]: "git clone failed",
    [fleet.url("gone.git")]: "git clone failed",
    missing: "no such folder",
    "file.txt": "not a folder",
    "good.git": "give it as a file:// URL",
    misconfigured: "selekt",
  };
  const args = [...Object.keys(bad), good, "--check", "--timeout", "3", "--jobs", "1"];
  const { status, repos, stderr } = await fleet.startBatch(args).finished;
  expect(status).toBe(2);
  expect(repos).toMatchObject([
    ...Object.entries(bad).map(([repo, cause]) => ({ repo, status: "failed", reason: expect.stringContaining(cause) })),
    { repo: good, status: "changed" },
  ]);
  expect(stderr).toContain(`[8/8] failed    http://${host}/hangs.git`);
});

test("a file that cannot be written is an error, and the rest of its repository is done", () => {
  const fleet = new Fleet();
  fleet.repo("app", { "a.py": BEFORE, "locked.py": BEFORE });
  chmodSync(fleet.path("app/locked.py"), 0o444);
  const { status, repos, stderr } = fleet.batch(["app"]);
  expect([status, fleet.read("app/a.py")]).toEqual([2, AFTER]);
  expect(repos).toMatchObject([{ status: "changed", summary: { fixed: 1, left: 1 }, errors: [{ path: "locked.py" }] }]);
  expect(fleet.read("out/patches/app.patch")).not.toContain("locked.py");
  expect(stderr).toContain("app/locked.py: cannot write");
});

test("without git, the error says so", () => {
  const fleet = new Fleet();
  const { repos } = fleet.batch([fleet.repo("app")], { env: { PATH: fleet.path("tmp") } });
  expect([repos[0].reason, fleet.read("app/a.py")]).toEqual([expect.stringContaining("cannot run git"), BEFORE]);
});

test("a git older than 2.31 is refused before anything is touched, unless the run needs none", () => {
  const fleet = new Fleet();
  const url = fleet.remote("app");
  const withGit = (version) => {
    fleet.script("bin/git", `[ "$1" = version ] && echo "git version ${version}" || PATH="$REAL_PATH" git "$@"`);
    return { env: { PATH: `${fleet.path("bin")}:${process.env.PATH}`, REAL_PATH: process.env.PATH } };
  };
  fleet.write({ "plain/a.py": BEFORE });
  const refusal = { status: 2, stderr: "error: git 2.30.9 is too old; kwfix batch needs 2.31 or later\n" };
  for (const args of [
    ["plain", "app"],
    ["app", "--branch", "fix"],
    [url, "--diff"],
  ]) {
    expect(fleet.batch(args, withGit("2.30.9"))).toMatchObject(refusal);
  }
  expect([fleet.read("plain/a.py"), fleet.has("out")]).toEqual([BEFORE, false]);
  expect(fleet.batch(["app"], withGit("2.4.0 (Apple Git-1)")).status).toBe(2);
  expect([["plain"], ["app", "--diff"]].map((args) => fleet.batch(args, withGit("1.99")).status)).toEqual([0, 0]);
  for (const version of ["2.31.0.windows.1", "3.0.0"])
    expect(fleet.batch([url, "--diff"], withGit(version)).status).toBe(0);
});

describe("a password", () => {
  test.each(["GIT_ASKPASS", "SSH_ASKPASS", "core.askPass"])("is never asked for through %s", async (setting) => {
    const [fleet, host] = [new Fleet(), await startHost()];
    const dialog = fleet.script("dialog", `touch ${fleet.path("asked")}`);
    if (setting === "core.askPass") fleet.configure(`[core]\naskPass = ${dialog}\n`);
    else fleet.env[setting] = dialog;
    const { repos } = await fleet.startBatch([`http://${host}/private.git`, "--check"]).finished;
    expect([repos[0].reason, fleet.has("asked")]).toEqual([expect.stringContaining("could not read Username"), false]);
  });

  test("reaches git, and no output or file", async () => {
    const [fleet, host] = [new Fleet(), await startHost()];
    const base = `http://bot:s3cr%40et@${host}`;
    fleet.remote("app");
    fleet.remote("noisy");
    fleet.script("noisy.git/hooks/pre-receive", `echo "denied s3cr@et at ${base}/x"; exit 1`);
    fleet.git(fleet.repo("local"), "remote", "add", "origin", `${base}/private.git`);
    fleet.configure(`[url "${fleet.url("")}/"]\ninsteadOf = ${base}/mirror/\n`);
    const all = ["mirror/app.git", "mirror/noisy.git", "private.git"].map((name) => `${base}/${name}`);

    // The second run fetches into the clones of the first.
    for (const flags of [["--diff"], ["--branch", "fix", "--push", "local"]]) {
      const { stdout, stderr, repos } = await fleet.startBatch([...all, ...flags]).finished;
      expect(repos[0]).toMatchObject({ repo: `http://bot@${host}/mirror/app.git`, status: "changed" });
      expect(stdout + stderr).not.toContain("s3cr");
      expect(fleet.exec("grep", ["-rl", "s3cr", "out", "home/cache"])).toMatchObject({ status: 1, stdout: "" });
    }
    expect(fleet.read("out/report.json")).toContain("denied ***");
    expect(fleet.branches("app.git")).toEqual(["fix", "main"]);
  });

  test.each([[[]], [["--from"]], [["--merge"]]])("is not in the usage error after %j", (flags) => {
    const { status, stderr } = new Fleet().run(["batch", ...flags, "https://bot:s3cret@example.invalid/a.git"]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("https://bot@example.invalid/a.git")]);
  });

  test.each([
    ["https://bot:p@ss:w#rd@host/a.git", "https://bot@host/a.git"],
    ["https://bot:with/slash@host/a.git", "https://bot@host/a.git"],
    ["https://bot:12/digits@host/a.git", "https://bot@host/a.git"],
    ["https://bot:/first@host/a.git", "https://bot@host/a.git"],
    ["https://bot:a@b/both@host/a.git", "https://bot@host/a.git"],
    ["https://:token@host/a.git", "https://host/a.git"],
    ["https://ghp_abc123@host/a.git", "https://host/a.git"],
    [`https://${"f".repeat(40)}:x-oauth-basic@host/a.git`, "https://host/a.git"],
    ["bot:secret@host:team/a.git", "bot@host:team/a.git"],
  ])("is taken out of %s", (address, shown) => {
    expect(redact(address).address).toBe(shown);
  });

  test.each(["git@host:team/a.git", "ssh://git@host:22/a.git", "https://host:8443/a@b.git", "file:///srv/a:b@c"])(
    "is not imagined in %s",
    (address) => {
      expect(hideSecrets(`at ${address} now`)).toBe(`at ${address} now`);
      expect(redact(address)).toEqual({ address, secrets: [] });
    },
  );
});

test("the end of a password is not shown where long output is cut", () => {
  const fleet = new Fleet();
  // The last 8,192 bytes start in the middle of the first word.
  const verify = `printf 'https://bot:s3cret-s3cret@host %s' ${"x".repeat(8192 - "s3cret@host ".length)}; false`;
  const [{ reason }] = fleet.batch([fleet.repo("app"), "--branch", "fix", "--verify", verify]).repos;
  expect(reason).toMatch(/^verify failed .*\nx+$/);
});

test("a password is not in the error of a flag that cannot take it", () => {
  const { stderr } = new Fleet().run(["batch", "--output-format", "https://bot:s3cret@example.invalid/a.git"]);
  expect(stderr).toContain('unknown value "https://bot@example.invalid/a.git"');
});

test("a repository whose checkpoint cannot be stored is not rewritten, and ends the run", () => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": BEFORE, "out/keep": "" });
  symlinkSync("nowhere", fleet.path("out/checkpoints"));
  const { status, stderr, repos } = fleet.batch(["app"]);
  expect([status, repos, fleet.read("app/a.py")]).toEqual([2, [], BEFORE]);
  expect(stderr).toMatch(/error: out\/checkpoints\/\w+\.json: cannot write it/);
});

test("an empty path is not the working directory", () => {
  const fleet = new Fleet();
  fleet.write({ "a.py": BEFORE });
  expect([fleet.batch([""]).stderr, fleet.read("a.py")]).toEqual(["error: a repository's path is empty\n", BEFORE]);
});

test("a clone that another run is using is left alone", () => {
  const fleet = new Fleet();
  const args = [fleet.remote("app"), "--diff", "--workdir", "clones"];
  fleet.batch(args);
  const clone = `clones/${readdirSync(fleet.path("clones"))}`;
  fleet.write({ [`${clone}.lock`]: `${process.pid} ${hostname()}`, [`${clone}/a.py`]: "theirs\n" });
  expect(fleet.batch([...args, "--timeout", "2"]).repos[0].reason).toContain("another run is using the clone");
  expect(fleet.read(`${clone}/a.py`)).toBe("theirs\n");
});

test("a branch that appears during --verify is not moved", () => {
  const fleet = new Fleet();
  const { repos } = fleet.batch([fleet.repo("app"), "--branch", "fix", "--verify", "git branch fix main"]);
  expect(repos[0].reason).toContain("git update-ref failed");
  expect(fleet.git("app", "rev-list", "main..fix")).toBe("");
});
