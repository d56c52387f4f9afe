import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { filesOf, numberedNames, OLD, Project } from "../support/command.js";
import { Editor, FIX_ALL, PULLS, REFRESHES, RESOLVES, SLOWLY } from "./editor.js";

// Each file has to be parsed to learn who owns the name `as`, which keeps the analysis thread busy.
const LARGE = {
  ...filesOf(numberedNames(100), "def convert(value):\n    return value.as(value, [1, 2], key=3)\n".repeat(100)),
  "pyproject.toml": "",
  "units.py": "class Unit:\n    def as(self, other): pass\n",
};
const TYPED = "from units import Unit\nUnit().as\n";

test("while the project is searched, diagnostics rest on the file alone, and the client is then told to pull", async () => {
  const editor = await Editor.start(new Project(LARGE), REFRESHES);
  editor.open("clean.py", "import os\n\ndef name(path):\n    return os.path.basename(path)\n");
  editor.open("app.py", TYPED);
  // It is answered only after the search, so what comes before it has not waited for that.
  let hasSearched = false;
  const actions = editor.actions("app.py", "as").finally(() => (hasSearched = true));
  expect(await editor.rules("app.py")).toEqual(["invalid-attributes"]);
  expect(await editor.actions("clean.py", "os", [FIX_ALL])).toEqual([]);
  editor.replace("app.py", "as\n", "as\nUnit(max-size=1)\n");
  const messages = (await editor.pull("app.py")).map(({ message }) => message);
  expect([hasSearched, messages.length, messages.join()]).toEqual([false, 2, expect.not.stringContaining("not find")]);

  await actions;
  const refreshes = () => editor.received["workspace/diagnostic/refresh"]?.length ?? 0;
  for (let seen = refreshes(); !(await editor.rules("app.py")).includes("reserved-names"); seen = refreshes()) {
    await expect.poll(refreshes, { timeout: 100_000 }).toBeGreaterThan(seen);
  }
});

test("a first answer that was pushed is corrected", async () => {
  const editor = await Editor.start(new Project(LARGE));
  editor.open("app.py", TYPED);
  const rules = () => editor.received["textDocument/publishDiagnostics"]?.map((it) => it.diagnostics[0].code);
  await expect.poll(rules, { timeout: 100_000 }).toContain("reserved-names");
  expect(rules()[0]).toBe("invalid-attributes");
});

// Other tests write to the temporary folder, which is watched too.
test("a write to a file that kwfix never reads does not make it look again", { retry: 4 }, async () => {
  const project = new Project({ "work/app.py": OLD });
  const editor = await Editor.start(project, REFRESHES, [], project.path("work"));
  const refreshes = () => editor.received["workspace/diagnostic/refresh"]?.length ?? 0;
  editor.open("work/app.py");
  await editor.actions("work/app.py");
  await expect.poll(refreshes, SLOWLY).toBeGreaterThan(0);
  const settled = refreshes();
  project.write({ "compose.yml": "" });
  await sleep(1000);
  expect(refreshes()).toBe(settled);
  project.write({ "environment.yml": "" });
  await expect.poll(refreshes, SLOWLY).toBeGreaterThan(settled);
});

test("the words of a file are read again once it has changed", async () => {
  const project = new Project({
    "pyproject.toml": '[project]\nname = "jobs"\n',
    "far/jobs.py": "",
    "other.py": "def wait(async): pass\n",
  });
  // Only what is known of older files is kept.
  await sleep(2100);
  const editor = await Editor.start(project, PULLS);
  editor.open("other.py");
  const renamed = async () => Object.keys(editor.after((await editor.actions("other.py"))[0].edit));
  expect(await renamed()).toEqual([editor.uri("other.py")]);
  project.write({ "far/jobs.py": "from other import wait\nwait(async=1)\n" });
  expect(await renamed()).toContain(editor.uri("far/jobs.py"));
});

test("a fix is resolved against a callee that was written a moment ago", async () => {
  const project = new Project({ "oven.py": "def bake(max_temp): pass\n" });
  const editor = await Editor.start(project, RESOLVES);
  editor.open("a.py", "from oven import bake\nbake(max-temp=1)\n");
  const [action] = await editor.actions("a.py");
  project.write({ "oven.py": "def bake(**options): pass\n" });
  await expect(editor.request("codeAction/resolve", action)).rejects.toMatchObject({ code: -32801 });
});
