import { symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { NEW, OLD, Project } from "../support/command.js";
import { Editor, FIX_ALL, PULLS, RESOLVES } from "./editor.js";

const FILES = {
  "pyproject.toml": "",
  "jobs.py": "class Job:\n    def __init__(self, async=False):\n        self.async = async\n",
  "app.py": 'from jobs import Job\nprint("🐍", Job(async=True), max(1,\n                                2))\n',
  "status.py": '\ufeffdef waits(job):\r\n    return "é" and getattr(job, "async")\r\n',
};
const MODULES = {
  "pyproject.toml": "",
  "pools/__init__.py": "",
  "pools/async/__init__.py": "",
  "pools/async/async.py": "size = 1\n",
  "app.py": "from pools.async.async import size\n",
};

test("a rename is one edit that gives every file the text of the command", async () => {
  const project = new Project(FILES);
  const editor = await Editor.start(project, { ...PULLS, general: { positionEncodings: ["utf-8"] } });
  editor.open("jobs.py");
  const actions = await editor.actions("jobs.py");
  expect(actions).toMatchObject([{ title: expect.stringMatching(/^Rename `async` to `async_` \(unsafe: /) }]);
  const after = editor.after(actions[0].edit);

  project.run([".", "--unsafe-fixes"]);
  const names = ["jobs.py", "app.py", "status.py"];
  expect(after).toEqual(Object.fromEntries(names.map((name) => [editor.uri(name), editor.onDisk(name)])));
  expect(project.read("status.py")).toContain('"async_"');
});

test("a rename sees unsaved buffers, and the disk as it is when the action is resolved", async () => {
  const project = new Project(FILES);
  const editor = await Editor.start(project, RESOLVES, ["--rename", "async=later"]);
  const unsaved = '# coding: cp1252\nfrom jobs import Job\nprint("Á", Job().async)\n';
  editor.open("app.py");
  editor.open("new.py", unsaved);
  editor.open("status.py", "");
  const [action] = await editor.actions("app.py", "async");
  expect(action).toMatchObject({ title: "Rename `async` to `later`", isPreferred: true });

  project.write({ "jobs.py": `\n\n${FILES["jobs.py"]}` });
  const { edit } = await editor.request("codeAction/resolve", action);
  const after = editor.after(edit);
  expect(edit.documentChanges.map(({ textDocument }) => textDocument.version)).toEqual(
    expect.arrayContaining([null, 1]),
  );
  expect(after[editor.uri("jobs.py")]).toBe(project.read("jobs.py").replaceAll("async", "later"));
  expect(after[editor.uri("new.py")]).toBe(unsaved.replace("async", "later"));
});

test("fixAll leaves a name that waits for its rename, and mends a keyword that is data", async () => {
  const editor = await Editor.start(new Project(FILES), PULLS);
  editor.open("app.py", `from jobs import Job\nJob(async=1)\ntag(class=2)\n${OLD}\n`);
  expect(await editor.rules("app.py")).toEqual(expect.arrayContaining(["reserved-names", "invalid-keywords"]));
  expect(await editor.fixed("app.py", "Job", [FIX_ALL])).toBe(
    `from jobs import Job\nJob(async=1)\ntag(**{"class": 2})\n${NEW}\n`,
  );
});

test("modules move with the edit, under the workspace's own name, if the client can move files", async () => {
  const project = new Project(Object.fromEntries(Object.entries(MODULES).map(([name, it]) => [`real/${name}`, it])));
  symlinkSync("real", project.path("link"));
  const workspace = { workspaceEdit: { documentChanges: true, resourceOperations: ["rename"] } };
  const editor = await Editor.start(project, { workspace }, [], project.path("link"));
  editor.open("link/app.py");
  const [{ edit }] = await editor.actions("link/app.py");
  const move = (from, to) => ({ kind: "rename", oldUri: editor.uri(`link/${from}`), newUri: editor.uri(`link/${to}`) });
  expect(editor.after(edit)).toEqual({ [editor.uri("link/app.py")]: "from pools.async_.async_ import size\n" });
  expect(edit.documentChanges.slice(1)).toEqual([
    move("pools/async/async.py", "pools/async/async_.py"),
    move("pools/async", "pools/async_"),
  ]);

  const unable = await Editor.start(project, PULLS);
  unable.open("real/app.py");
  expect([await unable.rules("real/app.py"), await unable.actions("real/app.py")]).toEqual([
    ["reserved-names", "reserved-names"],
    [],
  ]);
});

test("a rename that cannot be whole is refused, with the file that holds it back", async () => {
  const cells = [{ cell_type: "code", metadata: {}, outputs: [], source: "import jobs\njobs.Job(async=1)" }];
  const project = new Project({ ...FILES, "book.ipynb": JSON.stringify({ nbformat: 4, metadata: {}, cells }) });
  const editor = await Editor.start(project, RESOLVES);
  editor.open("jobs.py");
  const [action] = await editor.actions("jobs.py");
  await expect(editor.request("codeAction/resolve", action)).rejects.toThrow(/needs .*book\.ipynb/);

  editor.open("app.py", "from jobs import Job\nJob(async=True, \n");
  expect(await editor.actions("jobs.py")).toEqual([]);
  expect((await editor.pull("jobs.py"))[0].message).toContain("needs app.py, which does not parse");
});

test("a rename that was offered as safe is refused if the rest of the project raises a doubt", async () => {
  const project = new Project({ ...FILES, "status.py": 'def waits(thing):\n    return vars(thing)["async"]\n' });
  const editor = await Editor.start(project, RESOLVES, ["--rename", "async=later"]);
  editor.open("jobs.py");
  const [action] = await editor.actions("jobs.py");
  expect(action.isPreferred).toBe(true);
  await expect(editor.request("codeAction/resolve", action)).rejects.toThrow("the rename is in doubt");
});

const configured = (rename: string) => `[project]\nname = "shop"\n\n[tool.kwfix]\nrename = ["${rename}"]\n`;

test("a library's keyword that the configuration renames is marked, and fixed on saving", async () => {
  const editor = await Editor.start(new Project({ "pyproject.toml": configured("joblib.Memory:cachedir=location") }));
  const source = 'from joblib import Memory\nMemory(cachedir="a")\ndict(cachedir="b")\n';
  editor.open("app.py", source);
  expect(await editor.pull("app.py")).toMatchObject([
    { code: "renamed-keywords", range: editor.rangeOf("app.py", "cachedir") },
  ]);
  for (const kind of ["quickfix", FIX_ALL]) {
    expect(await editor.fixed("app.py", "cachedir", [kind])).toBe(source.replace("cachedir", "location"));
  }
});

test.each(["mail.py", "app.py", "cell:open.ipynb#1"])(
  "the project's own keyword is marked in %s, and renamed from there in every file",
  async (start) => {
    const caller = "from mail import send\nsend(timeout=1)\n";
    const cells = caller.split("\n", 2).map((source) => ({ cell_type: "code", metadata: {}, outputs: [], source }));
    const notebook = JSON.stringify({ nbformat: 4, metadata: {}, cells });
    const project = new Project({
      "pyproject.toml": configured("mail.send:timeout=deadline"),
      "mail.py": "def send(timeout):\n    return timeout\n",
      "closed.py": caller,
      "closed.ipynb": notebook,
      "other.py": "import socket\nsocket.create_connection(1, timeout=1)\n",
    });
    const editor = await Editor.start(project, { notebookDocument: { synchronization: {} } });
    if (start === "mail.py") editor.open("mail.py");
    editor.open("app.py", caller);
    editor.open("other.py");
    editor.openNotebook("open.ipynb", JSON.parse(notebook));
    expect([new Set(await editor.rules(start)), await editor.rules("other.py")]).toEqual([
      new Set(["renamed-keywords"]),
      [],
    ]);
    const after = editor.after((await editor.actions(start, "timeout", ["quickfix"]))[0].edit);

    project.run(["."]);
    expect(after).toEqual({
      ...Object.fromEntries(["mail.py", "closed.py", "closed.ipynb"].map((it) => [editor.uri(it), project.read(it)])),
      [editor.uri("app.py")]: caller.replace("timeout", "deadline"),
      "cell:open.ipynb#1": "send(deadline=1)",
    });
  },
);
