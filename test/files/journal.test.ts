import { once } from "node:events";
import * as fs from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { IS_ROOT, OLD, Project, UNSAFE_NEW, UNSAFE_OLD } from "../support/command.js";

const JOURNAL = ".kwfix-rename.json";
const RENAME = ["--rename", "async=later"];
const USE = "from pkg.async import go\nprint(go(async=1))\n";
const FILES = {
  "pyproject.toml": '[project]\nname = "shop"\n',
  "main.py": USE,
  "pkg/__init__.py": "",
  "pkg/async/__init__.py": "def go(async):\n    return async\n",
  "pkg/async/rows.csv": "a,b\n",
  "sub/use.py": USE,
  "z.py": `${OLD}\n`,
};

// Before the Nth call that changes the disk, it kills the run or lets it wait for a file to go.
const HOOK = `const fs = require("node:fs"), { CALLS, AT, WAIT } = process.env, { writeFileSync } = fs; let count = 0;
for (const name of CALLS.split(" ")) {
  const call = fs[name];
  fs[name] = (...args) => {
    if (++count === Number(AT)) {
      if (!WAIT) process.kill(process.pid, "SIGKILL");
      for (writeFileSync(WAIT, ""); fs.existsSync(WAIT); ) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
    return call(...args);
  };
}`;

const hooked = (at: number, calls = "renameSync") => ({
  NODE_OPTIONS: `--require ${new Project({ "hook.cjs": HOOK }).path("hook.cjs")}`,
  CALLS: calls,
  AT: String(at),
});

/** Folders count too, so that an empty one shows. */
function treeOf(project: Project, folder = "w") {
  const names = fs.readdirSync(project.path(folder), { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    names
      .filter((name) => !/^\.git\b/.test(name))
      .map((name) => [
        name,
        fs.lstatSync(project.path(`${folder}/${name}`)).isFile() && project.read(`${folder}/${name}`),
      ]),
  );
}

function fresh(more = {}) {
  return new Project(Object.fromEntries(Object.entries({ ...FILES, ...more }).map(([name, it]) => [`w/${name}`, it])));
}

function unbroken() {
  const project = fresh();
  expect(project.run(["w", ...RENAME]).status).toBe(0);
  expect(project.exec("python3", ["-B", "w/main.py"]).stdout).toBe("1\n");
  return treeOf(project);
}

const COMMIT = "git add -A && git -c user.name=a -c user.email=a@example.com commit -qm a";

/** At 3, main.py is written. At 5, so is the package's module, which has moved too. */
function killed(at = 5) {
  const project = fresh();
  project.shell(`cd w && git init -q && ${COMMIT}`);
  project.run(["w", ...RENAME], { env: hooked(at) });
  expect(fs.existsSync(project.path(`w/${JOURNAL}`))).toBe(true);
  return project;
}

/** The run has this one error, and changes nothing but the lock of a killed run. */
function expectRefusal(project: Project, args: string[], message: RegExp) {
  const files = () => Object.entries(treeOf(project, ".")).filter(([name]) => !name.endsWith(".lock"));
  const before = files();
  expect(project.report(args)).toMatchObject({ status: 2, errors: [{ message: expect.stringMatching(message) }] });
  expect(files()).toEqual(before);
}

/** Changes the journal so that it still passes for the one that kwfix wrote. */
function editJournal(project: Project, edit: (text: string) => string) {
  const { mtime } = fs.statSync(project.path(`w/${JOURNAL}`));
  project.write({ [`w/${JOURNAL}`]: edit(project.read(`w/${JOURNAL}`)) });
  fs.utimesSync(project.path(`w/${JOURNAL}`), mtime, mtime);
}

test("a kill at any step and a rerun give the tree of an unbroken run", { timeout: 240_000 }, () => {
  const expected = unbroken();
  for (let at = 1; ; at++) {
    const project = fresh();
    const env = hooked(at, "renameSync mkdirSync rmdirSync rmSync");
    if (project.run(["w", ...RENAME], { env }).status === 0) return expect(at).toBeGreaterThan(10);
    expect([at, project.run(["w", ...RENAME]).status, treeOf(project)]).toEqual([at, 0, expected]);
  }
});

test.each([2, 3, 4, 5, 6])("--abandon-rename after a kill at move %i gives the old tree", (at) => {
  const project = killed(at);
  expect(project.run(["w", "--abandon-rename"])).toMatchObject({ status: 0, stderr: expect.stringMatching(/^Took/) });
  expect(treeOf(project)).toEqual(treeOf(fresh()));
});

describe("a journal stays in its own folder", () => {
  test("so a moved checkout finishes its own rename, and not that of a clone in its old place", () => {
    const project = killed();
    project.shell("mv w w2 && git clone -q w2 w");
    expect(project.run(["w2"])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("finished an interrupted"),
    });
    expect([treeOf(project), treeOf(project, "w2")]).toEqual([treeOf(fresh()), unbroken()]);
  });

  test("and one that came with a clone writes nothing, also in batch", () => {
    const project = killed();
    project.shell(`(cd w && ${COMMIT}) && git clone -q w clone`);
    expectRefusal(project, ["clone"], /came with a clone/);
    const before = treeOf(project, "clone");
    expect(project.run(["batch", "clone", "--out", "out"]).status).toBe(2);
    expect(treeOf(project, "clone")).toEqual(before);
  });

  test.each([
    ["../other/use.py", /outside its folder/],
    [".git/use.py", /in \.git/],
    ["linked/use.py", /symlink/],
    ["link.py", /symlink/],
  ])("and refuses %s", (path, message) => {
    const project = killed();
    project.write({ "other/use.py": USE, "w/.git/use.py": USE });
    fs.symlinkSync("../other", project.path("w/linked"));
    fs.symlinkSync("../other/use.py", project.path("w/link.py"));
    editJournal(project, (text) => text.replace("sub/use.py", path));
    expectRefusal(project, ["."], message);
  });

  test.runIf(IS_ROOT)("and another user's writes none of ours", () => {
    const project = killed();
    fs.chownSync(project.path(`w/${JOURNAL}`), 4242, 4242);
    expectRefusal(project, ["w"], /another user/);
  });

  test("also when the rename spans two named folders", () => {
    const project = fresh({ "main.py": "" });
    const args = ["w/sub", "w/pkg", ...RENAME];
    project.run(args, { env: hooked(4) });
    expect(project.run(args).stderr).toContain("finished an interrupted rename");
    expect(treeOf(project)).toEqual({ ...unbroken(), "main.py": "", "z.py": FILES["z.py"] });
  });
});

describe("the journal of 0.2.0", () => {
  // That release wrote it for FILES, and was killed before its last move. Only the folder's name is replaced.
  const SAMPLE = fs.readFileSync(new URL("samples/journal-0.2.0.json", import.meta.url), "utf8");
  function left(edit = (text: string) => text, mode = 0o600) {
    const project = killed(6);
    const file = project.path(`w/${JOURNAL}`);
    const text = SAMPLE.replace(/"\d+"/, `"${fs.statSync(file, { bigint: true }).ino}"`);
    fs.writeFileSync(file, edit(text).replaceAll("/shop/", `${project.path("w")}/`));
    fs.chmodSync(file, mode);
    return project;
  }

  test.each(["w", "moved"])("finishes in the folder %s", (folder) => {
    const project = left();
    fs.renameSync(project.path("w"), project.path(folder));
    expect(project.run([folder]).status).toBe(0);
    expect(treeOf(project, folder)).toEqual(unbroken());
  });

  test("can be abandoned", () => {
    const project = left();
    expect(project.run(["w", "--abandon-rename"]).status).toBe(0);
    expect(treeOf(project)).toEqual(treeOf(fresh()));
  });

  test("has the same limits, even with the right inode", () => {
    const project = left((text) => text.replace("/shop/main.py", "/shop/../main.py"));
    project.write({ "main.py": USE });
    expectRefusal(project, ["w"], /outside its folder/);
    expectRefusal(left(undefined, 0o644), ["w"], /came with a clone/);
  });
});

describe("while a rename is pending", () => {
  const BOTH_WAYS = /pending.*to finish it.*--abandon-rename/;

  test.each(["w/sub --unsafe-fixes", "w/z.py", "w --select format-map", "w --check", ". --check"])(
    "kwfix %s writes nothing, and names both ways out",
    (line) => expectRefusal(killed(), line.split(" "), BOTH_WAYS),
  );

  test("--diff prints no diff, and a subfolder cannot abandon it", () => {
    const project = killed();
    const refusal = { status: 2, stdout: "", stderr: expect.stringMatching(BOTH_WAYS) };
    expect(project.run(["w", "--diff"])).toMatchObject(refusal);
    expect(project.run(["w/sub", "--abandon-rename"])).toMatchObject(refusal);
  });

  test("a run on a folder above it finishes it", () => {
    const project = killed();
    expect(project.run(["."]).status).toBe(0);
    expect(treeOf(project)).toEqual(unbroken());
  });

  test("an edit stops it until the edit is undone", () => {
    const project = killed();
    project.write({ "w/sub/use.py": `${USE}# mine\n` });
    expectRefusal(project, ["w"], /undo the later change to sub\/use.py.*--abandon-rename/);
    project.shell("git -C w checkout sub/use.py");
    expect(project.run(["w"]).status).toBe(0);
    expect(treeOf(project)).toEqual(unbroken());
  });

  test("--abandon-rename keeps an edit, and names its file", () => {
    const project = killed();
    project.write({ "w/main.py": "# mine\n" });
    expect(project.run(["w", "--abandon-rename"])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/main.py/),
    });
    expect(treeOf(project)).toEqual(treeOf(fresh({ "main.py": "# mine\n" })));
    expect(project.run(["w", "--abandon-rename"])).toMatchObject({ status: 0, stderr: "No rename is pending.\n" });
  });

  test("git checkout ends it if no file had moved", () => {
    const project = killed(3);
    project.shell("git -C w checkout .");
    expect(project.run(["w"]).status).toBe(0);
    expect(treeOf(project)).toEqual(treeOf(fresh({ "z.py": unbroken()["z.py"] })));
  });

  test("after git checkout, --abandon-rename removes the files that had moved", () => {
    const project = killed(6);
    project.shell("git -C w checkout .");
    expectRefusal(project, ["w"], BOTH_WAYS);
    expect(project.run(["w", "--abandon-rename"]).status).toBe(0);
    expect(treeOf(project)).toEqual(treeOf(fresh()));
  });

  test("batch has it in the patch and formats it, also without --resume", () => {
    const project = killed();
    project.shell("cd w && git rm -q z.py && git -c user.name=a -c user.email=a@example.com commit -qm b");
    const format = ["--format-command", 'for path; do echo "# formatted" >> "$path"; done; : "$@"'];
    expect(project.run(["batch", "w", "--out", "out", ...format]).status).toBe(0);
    expect(JSON.parse(project.read("out/report.json")).repos).toMatchObject([{ status: "changed" }]);
    expect(project.read("w/pkg/later/__init__.py")).toBe("def go(later):\n    return later\n# formatted\n");
    expect(project.read("w/pkg/later/rows.csv")).toBe("a,b\n");
    expect(project.shell("git clone -q w copy && cd copy && git apply ../out/patches/w.patch").status).toBe(0);
    expect(treeOf(project, "copy")).toEqual(treeOf(project));
  });

  test.each([
    ["uncommitted changes in z.py", `${OLD}\n# mine\n`, []],
    ["format command failed", FILES["z.py"], ["--format-command", "false"]],
  ])("batch has it in the patch of a repository that then fails with %s", (reason, z, flags) => {
    const [project, copy] = [killed(), fresh({ "z.py": z })];
    project.write({ "w/z.py": z });
    expect(project.run(["batch", "w", "--out", "out", ...flags]).status).toBe(2);
    const [entry] = JSON.parse(project.read("out/report.json")).repos;
    expect(entry).toMatchObject({
      status: "failed",
      reason: expect.stringContaining(reason),
      patch: "patches/w.patch",
    });
    const input = project.bytes("out/patches/w.patch");
    expect(copy.exec("git", ["apply"], { cwd: "w", input })).toMatchObject({ status: 0, stderr: "" });
    expect([treeOf(copy), project.read("w/main.py")]).toEqual([treeOf(project), unbroken()["main.py"]]);
  });

  test("batch gives one change for a file that it renames and then fixes", () => {
    const more = { "sub/use.py": `${USE}${UNSAFE_OLD}\n` };
    const [project, copy] = [fresh(more), fresh(more)];
    project.run(["w", ...RENAME], { env: hooked(3) });
    expect(project.run(["batch", "w", "--out", "out", "--unsafe-fixes"]).status).toBe(0);
    expect(project.read("w/sub/use.py")).toContain(UNSAFE_NEW);
    const input = project.bytes("out/patches/w.patch");
    expect(copy.exec("git", ["apply"], { cwd: "w", input })).toMatchObject({ status: 0, stderr: "" });
    expect(treeOf(copy)).toEqual(treeOf(project));
  });
});

test.each(["", '{"steps":', "null", '{"steps":[]}', '{"steps":[{"path":1}]}', '{"inode":"1","steps":[{}]}'])(
  "the damaged journal %j gets one plain error",
  (text) => expectRefusal(fresh({ [JOURNAL]: text }), ["w"], /^the journal of an interrupted rename is damaged/),
);

describe("of two runs at once, one gets the rename and the other writes nothing", () => {
  async function waiting(project: Project, env: Record<string, string>) {
    const WAIT = new Project().path("waiting");
    const child = project.start(["w", ...RENAME], { ...env, WAIT });
    onTestFinished(() => void child.kill("SIGKILL"));
    await vi.waitUntil(() => fs.existsSync(WAIT), 20_000);
    return async () => {
      const ended = Promise.all([once(child, "close"), child.stderr.toArray()]);
      fs.rmSync(WAIT);
      const [[status], chunks] = await ended;
      return { status, stderr: chunks.join("") };
    };
  }

  test("if it starts during the writes", async () => {
    const project = fresh();
    const goOn = await waiting(project, hooked(3));
    expectRefusal(project, ["w", ...RENAME], /another run of kwfix/);
    expect([(await goOn()).status, treeOf(project)]).toEqual([0, unbroken()]);
  });

  test("if both have planned it", async () => {
    const project = fresh();
    // The first write of a run is its lock.
    const second = await waiting(project, hooked(1, "writeFileSync"));
    const first = await waiting(project, hooked(3));
    const before = treeOf(project);
    expect(await second()).toMatchObject({ status: 2, stderr: expect.stringContaining("another run of kwfix") });
    expect(treeOf(project)).toEqual(before);
    expect([(await first()).status, treeOf(project)]).toEqual([0, unbroken()]);
  });

  test("if a file changes while this one is planning", () => {
    const project = fresh();
    // A rename is planned on a worker, which starts once every file is examined.
    const hook = `const threads = require("node:worker_threads"), fs = require("node:fs"), { Worker } = threads;
      threads.Worker = function (...args) { fs.utimesSync(process.env.TOUCH, 1, 1); return new Worker(...args); };`;
    const NODE_OPTIONS = `--require ${new Project({ "hook.cjs": hook }).path("hook.cjs")}`;
    const { errors } = project.report(["w", ...RENAME], { env: { NODE_OPTIONS, TOUCH: project.path("w/main.py") } });
    expect(errors).toMatchObject([{ path: "w/main.py", message: expect.stringContaining("another run of kwfix") }]);
    expect(treeOf(project)).toEqual(treeOf(fresh()));
  });

  test("if the other has made it since", async () => {
    const project = fresh();
    const second = await waiting(project, hooked(1, "writeFileSync"));
    project.run(["w", ...RENAME]);
    expect(await second()).toMatchObject({ status: 2, stderr: expect.stringContaining("the rename was not made") });
    expect(treeOf(project)).toEqual(unbroken());
  });
});

describe("large files", () => {
  test("one that only moves is not read", () => {
    const project = fresh();
    // Sparse, and more than Node can read at once.
    fs.truncateSync(project.path("w/pkg/async/rows.csv"), 3 * 2 ** 30);
    expect(project.run(["w", "--diff", ...RENAME]).stdout).toContain("rename to w/pkg/later/rows.csv");
    expect(project.run(["w", ...RENAME]).status).toBe(0);
    expect(fs.statSync(project.path("w/pkg/later/rows.csv")).size).toBe(3 * 2 ** 30);
  });

  test("the journal holds edits, and no outputs of a notebook", () => {
    const cell = { cell_type: "code", source: USE, outputs: [{ text: "x".repeat(3e6) }] };
    const notebook = JSON.stringify({ nbformat: 4, metadata: {}, cells: [cell] });
    const project = fresh({ "n.ipynb": notebook });
    project.run(["w", ...RENAME], { env: hooked(3) });
    expect(project.bytes(`w/${JOURNAL}`).length).toBeLessThan(5000);
    expect(project.run(["w"]).status).toBe(0);
    expect(project.read("w/n.ipynb") === notebook.replaceAll("async", "later")).toBe(true);
  });
});

describe("a rename and symlinks", () => {
  const OTHER = { "other/__init__.py": "", "other/use.py": USE, "other/fine.py": "async def f(): pass\n" };
  const linking = (link: string, target: string) => {
    const project = fresh({ "z.py": "" });
    project.write(OTHER);
    fs.symlinkSync(target, project.path(`w/${link}`));
    return project;
  };

  test.each([
    ["link.py", "../other/use.py", "w/link.py"],
    ["linked", "../other", "w/linked/use.py"],
    ["alias.py", "pkg/async/__init__.py", "w/alias.py"],
    ["sub/async.py", "../../other/fine.py", "w/sub/async.py"],
  ])("%s holds it back, by name", (link, target, name) => {
    const project = linking(link, target);
    if (link === "sub/async.py") project.write({ "w/sub/__init__.py": "", "w/more.py": "import sub.async\n" });
    const before = treeOf(project, ".");
    const rename = link === "sub/async.py" ? ["--rename", "sub.async=later"] : RENAME;
    expect(project.run(["w", ...rename]).stdout).toContain(`needs ${name} (behind a symlink)`);
    expect(treeOf(project, ".")).toEqual(before);
  });

  test.each(["../other/fine.py", "main.py", "nowhere.py", "link.py"])("a link to %s does not", (target) => {
    const project = linking("link.py", target);
    expect(project.run(["w", ...RENAME]).status).toBe(0);
    expect(project.exec("python3", ["-B", "w/main.py"]).stdout).toBe("1\n");
  });
});

test("a package that holds a checkout is not moved", () => {
  const project = fresh({ "pkg/async/lib/.git": "gitdir: elsewhere\n" });
  expect(project.run(["w", ...RENAME]).stdout).toContain("lib/.git, which belongs to git");
  expect(project.read("w/main.py")).toBe(USE);
});

test("the commands of the migration guide commit a moved module", () => {
  const guide = fs.readFileSync(new URL("../../docs/migration.md", import.meta.url), "utf8");
  const commits = guide.split("\n").filter((line) => line.includes("git commit"));
  expect(commits).not.toEqual([]);
  for (const line of commits) {
    const project = fresh();
    const start = `cd w && git init -q && git config user.name a && git config user.email a@example.com && ${COMMIT}`;
    const { status, stdout } = project.shell(`${start} && kwfix . ${RENAME.join(" ")} && ${line}\ngit ls-files`);
    expect([status, stdout]).toEqual([0, expect.stringContaining("\npkg/later/rows.csv\n")]);
  }
});
