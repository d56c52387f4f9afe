import { once } from "node:events";
import { chmodSync, cpSync, rmSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { NEW, OLD } from "../support/command.js";
import { Fleet } from "./fleet.js";

const FILES = {
  "pyproject.toml": '[project]\nname = "app"\n',
  "main.py": "from pkg.async import go\nprint(go(async=1))\n",
  "pkg/__init__.py": "",
  "pkg/async/__init__.py": "def go(async):\n    return async\n",
  "pkg/async/empty.py": "",
  'pkg/async/some "data".bin': Buffer.from([0, 1, 255]),
  "pkg/async/run it.sh": "#!/bin/sh\n",
  "z.py": `${OLD}\n`,
};
const RENAME = ["--rename", "async=later"];
const FORMAT = ["--format-command", 'for path; do echo "# $path" >> "$path"; done; : "$@"'];

/** The checkouts `app` and `copy`. */
function twoCheckouts(prefix = "") {
  const fleet = new Fleet();
  fleet.repo("app", Object.fromEntries(Object.entries(FILES).map(([name, content]) => [prefix + name, content])));
  chmodSync(fleet.path(`app/${prefix}pkg/async/run it.sh`), 0o755);
  fleet.commit("app", {});
  cpSync(fleet.path("app"), fleet.path("copy"), { recursive: true });
  const treeOf = (name: string) => fleet.git(name, "add", "--all") + fleet.git(name, "write-tree");
  const applied = (patch: Buffer, cwd = "copy") => {
    expect(fleet.exec("git", ["apply"], { cwd, input: patch })).toMatchObject({ status: 0, stderr: "" });
    return treeOf("copy");
  };
  return { fleet, treeOf, applied };
}

test.each(["", "sub/"])("git apply gives the tree of a run in place, in the folder %j", (prefix) => {
  const { fleet, treeOf, applied } = twoCheckouts(prefix);
  const cwd = `app/${prefix}`;
  const { bytes } = fleet.run([...RENAME, "--diff", "."], { cwd });
  const { stdout, stderr } = fleet.run([...RENAME, "."], { cwd });
  expect(fleet.exec("python3", ["-B", "main.py"], { cwd }).stdout).toBe("1\n");
  expect(applied(bytes, `copy/${prefix}`)).toBe(treeOf("app"));
  expect(stdout.match(/reserved-names.*/g)).toEqual([
    expect.stringContaining("(4 places in 2 files, and moves 4 files)"),
  ]);
  expect(stderr).toContain("moved 4 files");
});

test("each report keeps a rename together", () => {
  const { fleet } = twoCheckouts();
  const run = (...flags: string[]) => fleet.run(["--check", "--select=reserved-names", ...flags, "."], { cwd: "app" });
  const { findings, moves } = JSON.parse(run(...RENAME, "--output-format=json").stdout);
  expect(new Set([...findings, ...moves].map(({ group }) => group))).toEqual(new Set([expect.any(String)]));
  expect(moves).toContainEqual({ path: "pkg/async/empty.py", to: "pkg/later/empty.py", group: findings[0].group });
  const { results } = JSON.parse(run(...RENAME, "--output-format=sarif").stdout).runs[0];
  expect(results.map((it) => [it.fixes, it.properties.group])).toEqual(findings.map((it) => [undefined, it.group]));
  const { stdout, stderr } = run("--output-format=github");
  expect(stdout).toMatch(/^::error .*the rename moves pkg\/async \(4 places in 2 files\)\n$/);
  expect(stderr).toContain("1 unsafe fix left");
  expect(run(...RENAME, "--verbose").stdout).toContain("pkg/async/empty.py: moves to pkg/later/empty.py\n");
});

test("a rename is one question, and the formatter gets the edited files at their new paths", () => {
  const { fleet } = twoCheckouts();
  const record = ["--format-command", 'echo "$@" > seen'];
  const { screen } = fleet.runInTerminal(["-i", ...record, "app"], ["y\n", "n\n"]);
  expect(screen.match(/Apply this \w+/g)).toEqual(["Apply this rename", "Apply this fix"]);
  expect(fleet.read("seen")).toBe("./app/main.py ./app/pkg/async_/__init__.py\n");
});

test.each([[[]], [FORMAT]])("a commit, a rewrite and their patches agree, with %j", (format) => {
  const { fleet, treeOf, applied } = twoCheckouts();
  const verify = ["--verify", "python3 -B main.py && test ! -e pkg/async"];
  const { repos } = fleet.batch(["app", ...RENAME, ...format, "--branch", "fix", ...verify]);
  expect(repos).toMatchObject([{ status: "changed", moves: { length: 4 } }]);
  const committed = fleet.git("app", "rev-parse", "fix^{tree}");
  expect(applied(fleet.bytes("out/patches/app.patch"))).toBe(committed);

  fleet.git("copy", "reset", "--hard");
  expect(fleet.batch(["app", ...RENAME, ...format]).statuses).toEqual(["changed"]);
  expect([treeOf("app"), applied(fleet.bytes("out/patches/app.patch"))]).toEqual([committed, committed]);
});

test.each([
  ["pkg/async/empty.py", []],
  ["pkg/async/notes.txt", []],
  ["pkg/async/empty.py", ["--branch", "fix"]],
  ["pkg/later/empty.py", ["--branch", "fix"]],
])("uncommitted work in %s stops a rename, with %j", (name, flags) => {
  const { fleet } = twoCheckouts();
  fleet.write({ [`app/${name}`]: "# mine\n" });
  const before = fleet.state("app");
  const [{ reason, moves }] = fleet.batch(["app", ...RENAME, ...flags]).repos;
  expect([reason, moves]).toEqual([`uncommitted changes in ${name}; commit or stash them`, undefined]);
  expect(fleet.state("app")).toEqual(before);
});

test("after a failed formatter, moved files are back", () => {
  const { fleet, treeOf } = twoCheckouts();
  expect(fleet.batch(["app", ...RENAME, "--format-command", 'rm "$@"; false']).statuses).toEqual(["failed"]);
  expect([treeOf("app"), fleet.has("app/pkg/later")]).toEqual([treeOf("copy"), false]);
});

test("a resumed run formats the moved files of a killed one, and refuses another name", async () => {
  const { fleet, treeOf, applied } = twoCheckouts();
  fleet.write({ hold: "" });
  const format = ["--format-command", `test -e ../hold && touch ../began && exit $(sleep 2); ${FORMAT[1]}`];
  const { child } = fleet.startBatch(["app", ...RENAME, ...format]);
  await vi.waitUntil(() => fleet.has("began"), 20_000);
  child.kill("SIGKILL");
  await once(child, "close");
  rmSync(fleet.path("hold"));

  expect(fleet.batch(["app", "--rename=async=other", ...format, "--resume"]).stderr).toContain("differ in --rename");
  expect(fleet.batch(["app", ...RENAME, ...format, "--resume"]).repos).toMatchObject([{ moves: { length: 4 } }]);
  expect(fleet.read("app/pkg/later/__init__.py")).toContain("return later\n# ./pkg/later/__init__.py\n");
  expect(fleet.read("app/z.py")).toBe(`${NEW}\n# ./z.py\n`);
  expect(applied(fleet.bytes("out/patches/app.patch"))).toBe(treeOf("app"));
});

test("a name that a nested checkout defines is not renamed in half", () => {
  const fleet = new Fleet();
  fleet.repo("app", { "pyproject.toml": FILES["pyproject.toml"], "main.py": "from lib.async import go\n" });
  fleet.repo("app/lib", { "__init__.py": "", "async.py": "def go(): pass\n" });
  expect(fleet.batch(["app", "--unsafe-fixes"]).statuses).toEqual(["unchanged"]);
});

test("nor is one that a file from a hook needs", () => {
  const { fleet } = twoCheckouts();
  fleet.script("app/.git/hooks/post-checkout", "echo 'import pkg.async' > made.py");
  expect(fleet.batch(["app", ...RENAME, "--branch", "fix"]).repos[0].reason).toContain("needs made.py");
});

test("a repository whose rename is left is held back, until its guess is accepted", () => {
  const fleet = new Fleet();
  const send = "def send(async=False):\n    return async\n";
  fleet.repo("doubt", { "a.py": `${send}def start(settings):\n    send(**settings)\n`, "z.py": `${OLD}\n` });
  fleet.repo("plain", { "a.py": send });
  const batch = (...flags: string[]) => fleet.batch(["doubt", "plain", ...RENAME, ...flags]);

  const { status, stdout, stderr, repos } = batch("--branch", "fix");
  expect(status).toBe(1);
  expect(repos.map((it) => [it.status, it.heldBack])).toEqual([
    ["changed", true],
    ["changed", undefined],
  ]);
  expect(stdout).toMatch(/^doubt +held back/m);
  expect(stderr).toContain("1 changed, 0 unchanged, 1 held back, 0 failed.");
  expect(fleet.read("out/report.md")).toMatch(/\| doubt \| \*\*held back\*\* [^]*### doubt\n\n- \*\*held back\*\*/);
  expect(fleet.git("doubt", "diff", "--name-only", "main", "fix")).toBe("z.py\n");
  expect(batch("--branch", "fix", "--resume").status).toBe(1);
  expect(fleet.run(["batch", "--merge", "out", "--out", "merged"]).status).toBe(1);

  expect(batch("--diff", "--assume", "no-reflection").status).toBe(0);
  expect(fleet.read("out/report.md")).toContain("Accepted guesses: no-reflection (1 fix).");
});

test("a mistyped target holds back only a repository that has the function", () => {
  const fleet = new Fleet();
  fleet.repo("mail", { "mail.py": "def send(timeout):\n    return timeout\n" });
  fleet.repo("other", { "a.py": "x = 1\n" });
  const { status, stderr, repos } = fleet.batch(["mail", "other", "--diff", "--rename", "mail.send:timeot=deadline"]);
  expect([status, ...repos.map((it) => it.heldBack)]).toEqual([1, true, undefined]);
  expect(stderr.match(/warning: .*/g)).toEqual([expect.stringMatching(/^warning: mail: .*nearest name is `timeout`/)]);
});
