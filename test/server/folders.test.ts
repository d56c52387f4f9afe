import { expect, test } from "vitest";
import { filesOf, Project } from "../support/command.js";
import { Editor, LITERALS } from "./editor.js";

const capabilities = {
  textDocument: { codeAction: { codeActionLiteralSupport: LITERALS } },
  workspace: { workspaceFolders: true },
};

function folders(editor: Editor, ...names: string[]) {
  return names.map((name) => ({ uri: editor.uri(name), name }));
}

function start(project: Project, names: string[], flags?: string[]) {
  const editor = new Editor(project, flags);
  return editor.initialize({ capabilities, workspaceFolders: folders(editor, ...names) });
}

function changeFolders(editor: Editor, added: string[], removed: string[]) {
  const event = { added: folders(editor, ...added), removed: folders(editor, ...removed) };
  editor.notify("workspace/didChangeWorkspaceFolders", { event });
}

test("a rename reaches all of its own folder, whichever that is and whenever it was added", async () => {
  const project = new Project({
    "first/other.py": "def wait(async): pass\n",
    "second/lib/jobs.py": "def start(async): pass\n",
    "second/lib/__init__.py": "",
    "second/app.py": "from lib.jobs import start\nstart(async=True)\n",
  });
  const editor = await start(project, ["first", "second"]);
  expect(editor.capabilities.workspace.workspaceFolders).toEqual({ supported: true, changeNotifications: true });
  editor.open("second/lib/jobs.py");
  const renamed = async () => Object.keys(editor.after((await editor.actions("second/lib/jobs.py"))[0].edit)).sort();
  const whole = [editor.uri("second/app.py"), editor.uri("second/lib/jobs.py")];
  expect(await renamed()).toEqual(whole);
  changeFolders(editor, ["second/lib"], ["first"]);
  expect(await renamed()).toEqual(whole);
  changeFolders(editor, [], ["second"]);
  expect(await renamed()).toEqual([editor.uri("second/lib/jobs.py")]);
  changeFolders(editor, ["second"], ["second/lib"]);
  expect(await renamed()).toEqual(whole);
});

test("each folder stands for the working directory of its own files", async () => {
  const names = ["first/old/a.py", "second/old/a.py", "second/new/old/a.py"];
  const editor = await start(new Project(filesOf(names)), ["first", "second"], ["--extend-exclude", "/old"]);
  for (const name of names) editor.open(name);
  expect(await Promise.all(names.map((name) => editor.rules(name)))).toEqual([[], [], ["format-map"]]);
});

test("each folder's callees are looked for in the environment of the interpreter that the editor names", async () => {
  const caller = "from oven import heat\nheat(max-temp=1)\n";
  const project = new Project({
    ...filesOf(["first/app.py", "second/app.py"], caller),
    ...filesOf(["envs/named/bin/python", "envs/open/Scripts/python.exe"], ""),
    "envs/named/lib/python3.12/site-packages/oven.py": "def heat(max_temp): pass\n",
    "envs/open/Lib/site-packages/oven.py": "def heat(**options): pass\n",
  });
  const editor = await start(project, ["first", "second"]);
  const select = (interpreters) =>
    editor.notify("workspace/didChangeConfiguration", { settings: { kwfix: { interpreters } } });
  const fixed = async (name) => (await editor.fixed(name, "max", ["source.fixAll"])).split("\n")[1];
  for (const name of ["first/app.py", "second/app.py"]) editor.open(name);

  select({
    [editor.uri("first")]: project.path("envs/named/bin/python"),
    [editor.uri("second")]: project.path("envs/open/Scripts/python.exe"),
  });
  expect([await fixed("first/app.py"), await fixed("second/app.py")]).toEqual([
    "heat(max_temp=1)",
    'heat(**{"max-temp": 1})',
  ]);
  select({ "": project.path("envs/named") });
  expect(await fixed("second/app.py")).toBe("heat(max_temp=1)");
  select(null);
  expect(await fixed("first/app.py")).not.toBe("heat(max_temp=1)");
});
