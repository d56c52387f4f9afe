import { rmSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { filesOf } from "../support/command.js";
import { AFTER, BEFORE, Fleet } from "./fleet.js";

const FIX = ["--branch", "fix"];
const uncommitted = (file) => `uncommitted changes in ${file}; commit or stash them`;
const reasons = ({ repos }) => repos.map((entry) => entry.reason);
const withCrlf = (text) => text.replaceAll("\n", "\r\n");

test.each([[["--cone", "--sparse-index", "in"]], [["--no-cone", "/in/"]]])(
  "--branch fixes all of HEAD in a sparse checkout (%j), which stays as it is",
  (patterns) => {
    const fleet = new Fleet();
    fleet.repo("app", filesOf(["in/a.py", "out/b.py"]));
    fleet.git("app", "sparse-checkout", "set", ...patterns);
    const state = () => [
      fleet.state("app"),
      fleet.git("app", "config", "--list"),
      fleet.read("app/.git/info/sparse-checkout"),
      fleet.has("app/out"),
    ];
    const before = state();

    const { repos } = fleet.batch(["app", ...FIX, "--verify", "git reset -q --hard && grep -q format_map out/b.py"]);
    expect(repos).toMatchObject([{ reason: null, summary: { changed: 2, left: 0 } }]);
    expect(fleet.git("app", "diff", "--name-status", "main", "fix")).toBe("M\tin/a.py\nM\tout/b.py\n");
    expect(state()).toEqual(before);
  },
);

describe("the guard for uncommitted changes", () => {
  test("sees edits that git was told to overlook, and lets such a file pass without any", () => {
    const fleet = new Fleet();
    const all = ["assume-unchanged", "skip-worktree"];
    for (const bit of all) {
      fleet.git(fleet.repo(bit, filesOf(["a.py", "b.py"])), "update-index", `--${bit}`, "a.py", "b.py");
      fleet.write({ [`${bit}/a.py`]: `${BEFORE}mine = 1\n` });
    }
    for (const flags of [[], FIX]) {
      expect(reasons(fleet.batch([...all, ...flags]))).toEqual(all.map(() => uncommitted("a.py")));
    }
    expect(all.map((name) => fleet.read(`${name}/a.py`))).toEqual(all.map(() => `${BEFORE}mine = 1\n`));
  });

  test("sees an untracked file that only the global ignore list hides", () => {
    const fleet = new Fleet();
    fleet.repo("global");
    fleet.repo("ignoring", { ".gitignore": "copy/\n" });
    fleet.write({ "home/config/git/ignore": "scratch.py\n" });
    fleet.write(filesOf(["global/scratch.py", "ignoring/copy/a.py"]));
    const result = fleet.batch(["global", "ignoring/copy"]);
    expect(reasons(result)).toEqual([uncommitted("scratch.py"), null]);
    expect([fleet.read("global/scratch.py"), fleet.read("ignoring/copy/a.py")]).toEqual([BEFORE, AFTER]);
  });

  test("sees a deleted file, and a staged edit that was undone on disk", () => {
    const fleet = new Fleet();
    const all = ["deleted", "staged"].map((name) => fleet.repo(name));
    rmSync(fleet.path("deleted/a.py"));
    fleet.write({ "staged/a.py": "mine = 1\n" });
    fleet.git("staged", "add", "a.py");
    fleet.write({ "staged/a.py": BEFORE });
    expect(reasons(fleet.batch([...all, ...FIX]))).toEqual(all.map(() => uncommitted("a.py")));
  });

  test("takes line ends that git converts for no edit", () => {
    const fleet = new Fleet();
    const odd = '"odd"\\\n.py';
    const url = fleet.remote("app", filesOf(["a.py", odd]));
    fleet.git(".", "clone", "--config=core.autocrlf=true", url, "windows");
    expect(fleet.batch(["windows", ...FIX]).status).toBe(0);
    expect(fleet.git("windows", "show", "fix:a.py", `fix:${odd}`)).toBe(AFTER + AFTER);
    expect([fleet.batch(["windows"]).status, fleet.read("windows/a.py")]).toEqual([0, withCrlf(AFTER)]);
  });
});

test("a clone that is dirty from birth gets a branch, which changes only the fixed lines", () => {
  const fleet = new Fleet();
  const files = { "a.py": withCrlf(`y = 1\n${BEFORE}`), "mixed.py": `y = 1\r\n${BEFORE}`, "other.py": "y = 1\r\n" };
  const url = fleet.remote("app", files);
  fleet.write({ "app/.gitattributes": "*.py text\nmixed.py eol=crlf\n" });
  fleet.git("app", "add", ".gitattributes");
  fleet.git("app", "commit", "--message=Normalise from now on");
  fleet.git("app", "push", "origin", "main");
  fleet.git(".", "clone", url, "clone");
  // Git compares content only once a file's time differs from the index's.
  fleet.exec("touch", ["-t", "200001010000", "clone/a.py", "clone/mixed.py"]);
  expect(fleet.git("clone", "status", "--porcelain")).toContain(" M a.py");

  expect(reasons(fleet.batch([url, "clone", ...FIX, "--verify", "true"]))).toEqual([null, null]);
  expect(fleet.git("clone", "diff", "--name-only", "main", "fix")).toBe("a.py\nmixed.py\n");
  expect(fleet.git("clone", "show", "fix:a.py")).toBe(withCrlf(`y = 1\n${AFTER}`));
  expect(fleet.batch([url, "clone", ...FIX]).repos.map((entry) => entry.branch.reused)).toEqual([true, true]);
});

test("what a post-checkout hook writes is there for --verify, and in no commit, patch or report", () => {
  const fleet = new Fleet();
  const url = fleet.remote("app");
  fleet.script("hooks/post-checkout", "cp a.py made.py; { cat a.py; echo '('; } > broken.py; echo '# hook' >> a.py");
  fleet.configure(`[core]\nhooksPath = ${fleet.path("hooks")}\n`);
  const done = { reason: null, findings: [{ path: "a.py" }], errors: [] };

  expect(fleet.batch([url, "--diff"]).repos).toMatchObject([done]);
  expect(fleet.read("out/patches/app.patch")).not.toContain("hook");
  expect(fleet.batch([url, "app", ...FIX, "--verify", "test -f made.py"]).repos).toMatchObject([done, done]);
  expect(fleet.git("app", "ls-tree", "--name-only", "fix") + fleet.git("app", "show", "fix:a.py")).toBe(
    `a.py\n${AFTER}`,
  );
});

describe("the saved patch", () => {
  test("is the commit, with all that a hook added, also when the commit is reused", () => {
    const fleet = new Fleet();
    fleet.repo("app", { "src/a.py": Buffer.from(`# coding: latin-1\n# caf\xe9\n${BEFORE}`, "latin1") });
    fleet.script("app/.git/hooks/pre-commit", "echo '# tidy' >> src/a.py; printf '\\0\\1' > stamp; git add .");
    fleet.configure("[diff]\nnoprefix = true\n[color]\nui = always\n");
    for (const reused of [false, true]) {
      const [{ patch, branch }] = fleet.batch(["app/src", ...FIX]).repos;
      expect(branch.reused).toBe(reused);
      fleet.git("app", "apply", "--index", fleet.path(`out/${patch}`));
      expect(fleet.git("app", "write-tree")).toBe(fleet.git("app", "rev-parse", "fix^{tree}"));
      fleet.git("app", "reset", "--hard");
    }
  });

  test("of a subfolder applies at the repository's root", () => {
    const fleet = new Fleet();
    fleet.repo("app", filesOf(["a.py", "src/a.py"]));
    fleet.batch(["app/src", "--diff"]);
    fleet.git("app", "apply", fleet.path("out/patches/src.patch"));
    expect([fleet.read("app/a.py"), fleet.read("app/src/a.py")]).toEqual([BEFORE, AFTER]);

    fleet.git("app", "reset", "--hard");
    fleet.batch(["app/src"]);
    fleet.git("app", "apply", "--reverse", fleet.path("out/patches/src.patch"));
    expect(fleet.git("app", "status", "--porcelain")).toBe("");
  });
});

test.each([[[]], [FIX]])("a run with %j holds no old contents when it writes", (flags) => {
  const measure = `
    const fs = require("fs"), { renameSync } = fs;
    fs.renameSync = (from, to) => {
      if (to.endsWith("last.py")) {
        require("v8").setFlagsFromString("--expose-gc");
        require("vm").runInNewContext("gc(); gc()");
        fs.writeFileSync("held", String(process.memoryUsage().arrayBuffers));
      }
      renameSync(from, to);
    };`;
  const heldWith = (padding) => {
    const fleet = new Fleet();
    fleet.write({ "measure.cjs": measure });
    fleet.repo(
      "app",
      filesOf(
        [..."abcdefg", "last"].map((name) => `${name}.py`),
        `${BEFORE}\n\n\n# ${padding}\n`,
      ),
    );
    const env = { NODE_OPTIONS: "--require ./measure.cjs" };
    expect(fleet.batch(["app", ...flags], { env }).repos[0].summary.changed).toBe(8);
    return Number(fleet.read("held"));
  };
  const size = 1_000_000;
  expect(heldWith("x".repeat(size)) - heldWith("x")).toBeLessThan(5 * size);
});

test("a folder with two names is one folder, as with Windows short names", () => {
  const fleet = new Fleet();
  // On Windows only `realpathSync.native` expands a short name. Here a link stands for one.
  const keepShortNames = `
    const fs = require("fs");
    fs.realpathSync = Object.assign((name) => require("path").resolve(name), { native: fs.realpathSync.native });
    require("module").syncBuiltinESMExports();`;
  fleet.write({ "windows.cjs": keepShortNames });
  const url = fleet.remote("app");
  for (const name of ["tmp", "app", "out"]) symlinkSync(name, fleet.path(`${name}~1`));
  const env = { NODE_OPTIONS: "--require ./windows.cjs", TMPDIR: fleet.path("tmp~1") };

  const { statuses } = fleet.batch(["app", "app~1", url, ...FIX, "--workdir", "tmp~1"], { env });
  expect([statuses, fleet.git("app", "show", "fix:a.py")]).toEqual([["changed", "changed"], AFTER]);
  expect(fleet.batch(["--merge", "out~1"], { env }).stderr).toContain("cannot merge a folder into itself");
});
