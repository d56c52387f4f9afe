import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { isRunning } from "../../src/files/disk/lock.js";
import { AFTER, BEFORE, CLEAN, Fleet } from "./fleet.js";

const FIX = ["--branch", "fix"];

describe("--branch", () => {
  test("makes one commit and leaves the user's branch, index and files as they were", () => {
    const fleet = new Fleet();
    fleet.remote("app", { "a.py": BEFORE, "b.py": "y = 1\n", "[c] *.py": BEFORE });
    fleet.write({ "app/b.py": "y = 2\n" });
    fleet.git("app", "add", "b.py");
    fleet.write({ "app/b.py": "y = 3\n", "app/untracked.py": BEFORE });
    const before = fleet.state("app");

    const message = 'Fix "it" $(touch oops)\n\n# Body';
    const { status, repos } = fleet.batch(["app", fleet.repo("tidy", CLEAN), ...FIX, "--message", message]);
    expect([status, fleet.state("app")]).toEqual([0, before]);
    expect(fleet.git("app", "log", "--format=%B", "main..fix").trim()).toBe(message);
    expect(fleet.git("app", "diff", "--name-only", "main", "fix")).toBe("[c] *.py\na.py\n");
    expect(fleet.git("app", "show", "fix:a.py")).toBe(AFTER);
    const commit = fleet.git("app", "rev-parse", "fix").trim();
    expect(repos[0].branch).toEqual({ name: "fix", commit, reused: false, pushed: false });
    expect([fleet.branches("tidy"), fleet.branches("app.git")]).toEqual([["main"], ["main"]]);
    expect(readdirSync(fleet.path("tmp"))).toEqual([]);
  });

  test("reuses its earlier commit, also after the base has moved on", () => {
    const fleet = new Fleet();
    const { commit } = fleet.batch([fleet.repo("app"), ...FIX]).repos[0].branch;
    const again = { status: 0, repos: [{ status: "changed", branch: { commit, reused: true } }] };
    expect(fleet.batch(["app", ...FIX])).toMatchObject(again);
    fleet.commit("app", { "notes.txt": "later\n" });
    expect(fleet.batch(["app", ...FIX, "--message", "Other words"])).toMatchObject(again);
    expect(fleet.git("app", "rev-parse", "fix").trim()).toBe(commit);
  });

  test("takes no branch for its own that hides other work, or differs in spaces", () => {
    const fleet = new Fleet();
    const url = fleet.remote("app");
    fleet.git(".", "clone", "--depth=1", url, "shallow");
    for (const name of ["app", "shallow"]) {
      fleet.git(name, "switch", "--create", "fix");
      fleet.commit(name, { "theirs.txt": "work\n" });
      fleet.commit(name, { "a.py": AFTER });
      fleet.git(name, "switch", "main");
    }
    fleet.git("app", "push", "origin", "fix");
    fleet.git(fleet.repo("spaces"), "switch", "--create", "fix");
    fleet.commit("spaces", { "a.py": `  ${AFTER}` });
    fleet.git("spaces", "switch", "main");
    const refused = { reason: expect.stringContaining("branch fix already exists") };
    expect(fleet.batch([url, "shallow", "spaces", ...FIX]).repos).toMatchObject([refused, refused, refused]);
  });

  test("says so if the branch to push is checked out", () => {
    const fleet = new Fleet();
    fleet.remote("app");
    fleet.batch(["app", ...FIX]);
    fleet.git("app", "switch", "fix");
    expect(fleet.batch(["app", ...FIX, "--push"]).repos[0].reason).toContain("checked out and not pushed");
    fleet.git("app", "push", "origin", "fix");
    expect(fleet.batch(["app", ...FIX, "--push"]).statuses).toEqual(["unchanged"]);
  });

  test("never moves an unrelated branch of that name", () => {
    const fleet = new Fleet();
    const all = ["at-head", "ahead", "buried"].map((name) => fleet.repo(name));
    fleet.git("at-head", "branch", "fix");
    for (const name of ["ahead", "buried"]) {
      fleet.git(name, "switch", "--create", "fix");
      fleet.commit(name, { "theirs.txt": "work\n" });
      if (name === "buried") fleet.commit(name, { "a.py": AFTER });
      fleet.git(name, "switch", "main");
    }
    const tips = () => all.map((name) => fleet.git(name, "rev-parse", "fix"));
    const before = tips();
    const { status, repos } = fleet.batch([...all, ...FIX]);
    expect([status, tips()]).toEqual([2, before]);
    expect(repos).toMatchObject(all.map(() => ({ reason: expect.stringContaining("branch fix already exists") })));
  });

  test("fails where there is nothing sound to commit on", () => {
    const fleet = new Fleet();
    fleet.repo("dirty");
    fleet.git(".", "init", "unborn");
    fleet.write({ "dirty/a.py": `${BEFORE}y = 2\n`, "loose/a.py": BEFORE });
    expect(fleet.batch(["dirty", "unborn", "loose", ...FIX]).repos.map((entry) => entry.reason)).toEqual([
      "uncommitted changes in a.py; commit or stash them",
      "no commit to start the branch from",
      "not a git repository, which --branch needs",
    ]);
    expect(fleet.branches("dirty")).toEqual(["main"]);
  });

  test("on a subfolder commits only that, whatever repository the environment points at", () => {
    const fleet = new Fleet();
    fleet.repo("app", { "a.py": BEFORE, "src/b.py": BEFORE });
    const env = { GIT_DIR: fleet.path(`${fleet.repo("other")}/.git`), GIT_INDEX_FILE: fleet.path("other/.git/index") };
    const before = fleet.state("other");
    expect(fleet.batch(["app/src", ...FIX, "--verify", "test -f b.py"], { env }).status).toBe(0);
    expect(fleet.git("app", "diff", "--name-only", "main", "fix")).toBe("src/b.py\n");
    expect([fleet.state("other"), fleet.branches("other")]).toEqual([before, ["main"]]);
  });

  test("runs the user's hooks, and knows a commit that they added to", () => {
    const fleet = new Fleet();
    const all = ["strict", "tidying"].map((name) => fleet.repo(name));
    fleet.script("strict/.git/hooks/pre-commit", "echo not today; exit 1");
    fleet.script("tidying/untracked-hooks/pre-commit", "echo '# tidy' >> a.py; git add a.py");
    fleet.git("tidying", "config", "core.hooksPath", "untracked-hooks");

    const { repos } = fleet.batch([...all, ...FIX]);
    expect([repos[0].reason, fleet.branches("strict")]).toEqual([expect.stringContaining("not today"), ["main"]]);
    expect(fleet.git("tidying", "show", "fix:a.py")).toBe(`${AFTER}# tidy\n`);
    expect(fleet.batch(["tidying", ...FIX]).repos[0].branch).toEqual({ ...repos[1].branch, reused: true });
  });

  test("signs the commit if git is set up to", () => {
    const fleet = new Fleet();
    fleet.repo("app");
    const signer = fleet.script("signer", "cat >/dev/null; printf '\\n[GNUPG:] SIG_CREATED \\n' >&2; echo sealed");
    fleet.configure(`[commit]\ngpgSign = true\n[gpg]\nprogram = ${signer}\n`);
    fleet.batch(["app", ...FIX]);
    expect(fleet.git("app", "cat-file", "commit", "fix")).toContain("gpgsig sealed");
  });
});

describe("--verify", () => {
  test("sees the change, and its side effects reach neither the checkout nor the commit", () => {
    const fleet = new Fleet();
    const app = fleet.repo("a;b $(c)");
    const before = fleet.state(app);
    const verify =
      "grep -q format_map a.py && cp a.py copy && mv copy a.py && touch made && git add . && git commit -qm junk";
    expect(fleet.batch([app, ...FIX, "--verify", verify]).status).toBe(0);
    expect(fleet.state(app)).toEqual(before);
    expect(fleet.git(app, "ls-tree", "--name-only", "fix") + fleet.git(app, "show", "fix:a.py")).toBe(`a.py\n${AFTER}`);
  });

  test("that changes a file of the commit fails, however it hides that from git", () => {
    const fleet = new Fleet();
    const scripts = {
      formats: "echo '# tidy' >> a.py; echo more >> notes.txt",
      commits: "echo more >> notes.txt; git commit -qam more",
      hides: "git update-index --assume-unchanged a.py; echo >> a.py",
      deletes: "rm notes.txt",
      marks: "chmod +x a.py",
    };
    for (const [name, check] of Object.entries(scripts)) fleet.repo(name, { "a.py": BEFORE, "notes.txt": "", check });
    const all = Object.keys(scripts);
    const args = [...all, ...FIX, "--verify", "sh check"];
    const reasons = ["a.py, notes.txt", "notes.txt", "a.py", "notes.txt", "a.py"].map((files) => ({
      reason: expect.stringContaining(`verify changed ${files}, so`),
    }));
    expect(fleet.batch(args)).toMatchObject({ status: 2, repos: reasons });
    expect(fleet.batch([...args, "--resume"]).repos).toMatchObject(reasons);
    expect(all.flatMap((name) => fleet.branches(name))).not.toContain("fix");
  });

  test("that fails makes no branch, and the tail of its output is reported", () => {
    const fleet = new Fleet();
    fleet.remote("bad", { "a.py": BEFORE, broken: "" });
    fleet.remote("good");
    const verify = "test ! -e broken || { seq 100000; echo '``` <b>2 failed'; exit 3; }";
    const { status, statuses, repos, stderr } = fleet.batch(["bad", "good", ...FIX, "--push", "--verify", verify]);
    expect([status, statuses]).toEqual([2, ["failed", "changed"]]);
    expect(["bad", "bad.git", "good.git"].map((name) => fleet.branches(name))).toEqual([
      ["main"],
      ["main"],
      ["fix", "main"],
    ]);
    expect(repos[0].reason).toMatch(/^verify failed with exit status 3, .*\n99962\n[\d\n]+``` <b>2 failed$/);
    expect(fleet.read("out/report.md")).toContain("\n    100000\n    ``` <b>2 failed\n");
    expect(stderr).toContain("2 failed");
  });

  test("that hangs is killed with its children, even if they ignore SIGTERM", async () => {
    const fleet = new Fleet();
    const verify = `trap '' TERM; sleep 600 & echo $! > ${fleet.path("pid")}; echo started; wait`;
    const { repos } = fleet.batch([fleet.repo("app"), ...FIX, "--verify", verify, "--timeout", "2"]);
    expect([repos[0].reason, fleet.branches("app")]).toEqual([
      "verify timed out after 2 s, and did so before the change too\nstarted",
      ["main"],
    ]);
    await expect.poll(() => isRunning(Number(fleet.read("pid"))), { timeout: 30_000 }).toBe(false);
  });

  test("also guards the push of an earlier commit", () => {
    const fleet = new Fleet();
    fleet.remote("app");
    fleet.batch(["app", ...FIX]);
    expect(fleet.batch(["app", ...FIX, "--push", "--verify", "false"]).statuses).toEqual(["failed"]);
    expect(fleet.branches("app.git")).toEqual(["main"]);
  });
});

describe("--push", () => {
  test("of a URL is never implied, and happens once, whichever machine reruns it", () => {
    const fleet = new Fleet();
    const url = fleet.remote("app");
    fleet.commit("app", { "history.txt": "" });
    fleet.git("app", "push", "origin", "main");
    const { commit, clone } = fleet.batch([url, ...FIX]).repos[0].branch;
    expect(fleet.branches("app.git")).toEqual(["main"]);
    expect(fleet.git(".", "-C", clone, "rev-parse", "fix").trim()).toBe(commit);

    const pushed = { status: 0, repos: [{ branch: { commit, reused: true, pushed: true } }] };
    expect(fleet.batch([url, ...FIX, "--push"])).toMatchObject(pushed);
    fleet.commit("app", { "later.txt": "" });
    fleet.git("app", "push", "origin", "main");
    expect(fleet.batch([url, ...FIX, "--push", "--workdir", "elsewhere"])).toMatchObject(pushed);
    expect(fleet.batch(["app", ...FIX, "--push"])).toMatchObject(pushed);
    expect(fleet.git("app.git", "rev-list", "main..fix").trim()).toBe(commit);
  });

  test("leaves an unrelated remote branch alone, even one that it could fast-forward", () => {
    const fleet = new Fleet();
    const url = fleet.remote("app");
    fleet.git("app.git", "branch", "fix", "main");
    const refused = { reason: expect.stringContaining("already exists on the remote") };
    expect(fleet.batch([url, "app", ...FIX, "--push"]).repos).toMatchObject([refused, refused]);
    expect([fleet.git("app.git", "rev-list", "main..fix"), fleet.branches("app")]).toEqual(["", ["main"]]);
  });

  test("that is rejected keeps the branch for the next run, which pushes nothing else", () => {
    const fleet = new Fleet();
    fleet.remote("app");
    fleet.git("app", "tag", "--annotate", "--message=Private", "private");
    fleet.configure("[push]\nfollowTags = true\n");
    fleet.script("app.git/hooks/pre-receive", "echo frozen; exit 1");
    const [first] = fleet.batch(["app", ...FIX, "--push"]).repos;
    expect(first).toMatchObject({ status: "failed", reason: expect.stringContaining("frozen") });

    fleet.script("app.git/hooks/pre-receive", "exit 0");
    expect(fleet.batch(["app", ...FIX, "--push"]).status).toBe(0);
    expect(fleet.git("app.git", "rev-parse", "fix").trim()).toBe(first.branch.commit);
    expect(fleet.git("app.git", "tag")).toBe("");
  });
});

test("a commit sees the same installed packages as its preview", () => {
  const fleet = new Fleet();
  const heat = "def heat(max_temp): ...\n";
  fleet.write({ "shared/grills.py": heat });
  fleet.repo("app", {
    ".gitignore": ".venv\nvendor\n",
    "pyproject.toml": '[tool.kwfix]\nsearch-paths = ["vendor", "../shared"]\n',
    "vendor/stoves.py": heat,
    "service/.venv/lib/python3.11/site-packages/ovens.py": heat,
    "service/a.py": ["ovens", "stoves", "grills"].map((name) => `import ${name}\n${name}.heat(max-temp=1)\n`).join(""),
  });
  const preview = fleet.batch(["app", "--diff"]).stdout;
  expect(fleet.batch(["app", "--branch", "kwfix"]).statuses).toEqual(["changed"]);
  for (const text of [preview, fleet.git("app", "show", "kwfix")]) expect(text.match(/max_temp=1/g)).toHaveLength(3);
});
