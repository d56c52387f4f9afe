import { cpSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { filesOf, OLD, Project } from "../support/command.js";
import { Editor, FIX_ALL, PULLS, REFRESHES, SLOWLY } from "./editor.js";

const CALLER = "from kitchen.oven import bake\nbake(max-temp=1)\n";
const CALLEE = "def bake(max_temp): pass\n";
const WITH_PARAMETER = CALLER.replace("max-temp", "max_temp");
const WITH_LITERAL = CALLER.replace("max-temp=1", '**{"max-temp": 1}');

test("the fixtures get the findings of the command, and fixAll gives its text", async () => {
  const project = new Project();
  for (const rule of ["format-map", "invalid-attributes", "non-string-keys"]) {
    cpSync(`fixtures/input/${rule}`, project.path(rule), { recursive: true });
  }
  const names = readdirSync(project.root, { recursive: true, encoding: "utf8" }).filter((it) => it.endsWith(".py"));
  const { findings } = project.report(["--check", "."]);
  const editor = await Editor.start(project, { ...PULLS, general: { positionEncodings: ["utf-32"] } });
  const [found, fixed] = [[], []];
  for (const name of names) {
    editor.open(name);
    for (const { range, code, message } of await editor.pull(name)) {
      found.push([name, range.start.line + 1, range.start.character + 1, code, message].join(" "));
    }
    fixed.push(await editor.fixed(name, undefined, [FIX_ALL]));
    editor.close(name);
  }
  expect(found.length).toBeGreaterThan(50);
  expect(found.sort()).toEqual(
    findings.map((it) => [it.path, it.line, it.column, it.rule, it.message].join(" ")).sort(),
  );
  project.run(["."]);
  expect(fixed).toEqual(names.map((name) => project.read(name)));
});

test("diagnostics are pushed for each version, go with a half-typed line, and come back", async () => {
  const project = new Project();
  const editor = await Editor.start(project);
  editor.open("new.py", `tag(data-id=1)\n${OLD}\n`);
  await expect
    .poll(() => editor.pushed("new.py"), SLOWLY)
    .toMatchObject({
      version: 1,
      diagnostics: [
        { source: "kwfix", code: "invalid-keywords", severity: 1, range: editor.rangeOf("new.py", "data-id") },
        { code: "format-map", severity: 2 },
      ],
    });
  editor.replace("new.py", "=1)", "=1, ");
  await expect.poll(() => editor.pushed("new.py"), SLOWLY).toMatchObject({ version: 2, diagnostics: [] });
  expect(await editor.actions("new.py")).toEqual([]);
  editor.replace("new.py", ", ", ")");
  await expect.poll(() => editor.pushed("new.py"), SLOWLY).toMatchObject({ version: 3, diagnostics: [{}, {}] });
  editor.close("new.py");
  await expect.poll(() => editor.pushed("new.py").diagnostics, SLOWLY).toEqual([]);
  expect([editor.shown, readdirSync(project.root), await editor.quit()]).toEqual([[], [], 0]);
});

test("an unsaved buffer is a callee until it is closed, also through a symlink", async () => {
  const project = new Project({ "real/app.py": CALLER, "real/kitchen/oven.py": CALLEE });
  symlinkSync("real", project.path("link"));
  const editor = await Editor.start(project);
  const message = () => editor.pushed("link/app.py")?.diagnostics[0].message;
  editor.open("link/app.py");
  editor.open("link/kitchen/oven.py");
  expect(await editor.fixed("link/app.py")).toBe(WITH_PARAMETER);
  editor.replace("link/kitchen/oven.py", "max_temp", "max_tmp");
  await expect.poll(message, SLOWLY).toContain("did you mean `max_tmp`");
  editor.close("link/kitchen/oven.py");
  await expect.poll(message, SLOWLY).not.toContain("max_tmp");
  expect(await editor.fixed("link/app.py")).toBe(WITH_PARAMETER);
});

test("a client that pulls gets nothing pushed, and is told when to pull again", async () => {
  const project = new Project({ "app.py": CALLER, "kitchen/oven.py": CALLEE });
  const watches = { ...REFRESHES.workspace, didChangeWatchedFiles: { dynamicRegistration: true } };
  const editor = await Editor.start(project, { ...PULLS, workspace: watches });
  editor.open("app.py");
  await expect.poll(() => editor.received["workspace/diagnostic/refresh"], SLOWLY).toBeDefined();
  expect(await editor.fixed("app.py")).toBe(WITH_PARAMETER);
  const [{ registerOptions }] = editor.received["client/registerCapability"][0].registrations;
  expect(registerOptions.watchers).toContainEqual({ globPattern: "**/*.toml" });

  project.write({ "kitchen/oven.py": "def bake(**options): pass\n" });
  editor.notify("workspace/didChangeWatchedFiles", { changes: [{ uri: editor.uri("kitchen/oven.py"), type: 2 }] });
  expect(await editor.fixed("app.py")).toBe(WITH_LITERAL);
  await expect.poll(() => editor.received["workspace/diagnostic/refresh"].length, SLOWLY).toBeGreaterThan(1);
  expect(editor.pushed("app.py")).toBeUndefined();
});

test("changes on the disk are seen without a word from the client", async () => {
  const project = new Project({ "app.py": CALLER, "kitchen/oven.py": CALLEE });
  const editor = await Editor.start(project);
  const messages = () =>
    editor
      .pushed("app.py")
      ?.diagnostics.map(({ message }) => message)
      .join();
  editor.open("app.py");
  expect(await editor.fixed("app.py")).toBe(WITH_PARAMETER);
  rmSync(project.path("kitchen"), { recursive: true });
  await expect.poll(messages, SLOWLY).toContain("could not find `kitchen`");
  project.write({ "kitchen/oven.py": "def bake(max_tmp): pass\n" });
  await expect.poll(messages, SLOWLY).toContain("`max_tmp`");
  project.write({ "kitchen/oven.py": "def bake(max_tamp): pass\n" });
  await expect.poll(messages, SLOWLY).toContain("`max_tamp`");
  project.write({ "pyproject.toml": '[tool.kwfix]\nignore = ["invalid-keywords"]\n' });
  await expect.poll(messages, SLOWLY).toBe("");
});

test("the configuration, its exclusions, the project's version and the flags count", async () => {
  const quiet = ["legacy/a.py", ".venv/a.py", "flagged/a.py", "tests/a.py", "notes.md", "book.ipynb"];
  const project = new Project({
    ...filesOf([...quiet, "a.py", "old/a.py"]),
    "made.py": `# @generated\n${OLD}\n`,
    "pyproject.toml": '[tool.kwfix]\nextend-exclude = ["legacy"]\nper-file-ignores = { "tests" = ["format-map"] }\n',
    "old/setup.cfg": "[options]\npython_requires = >=2.7\n",
  });
  const editor = await Editor.start(project, PULLS, ["--extend-exclude", "flagged"]);
  for (const name of [...quiet, "made.py"]) {
    editor.open(name);
    expect([name, await editor.pull(name), await editor.actions(name)]).toEqual([name, [], []]);
  }
  for (const name of ["a.py", "old/a.py"]) editor.open(name);
  expect(await editor.titles("a.py", OLD, [FIX_ALL])).toHaveLength(1);
  expect(await editor.titles("old/a.py", OLD, [FIX_ALL])).toEqual([]);
});

test("a buffer without a file is checked, but no other kind of URI", async () => {
  const editor = await Editor.start(new Project(), PULLS);
  const uris = ["untitled:Untitled-1", "file://", "vscode-notebook-cell:/a.ipynb#W0", "file://host/a%2Fb.py"];
  for (const uri of uris) editor.open(uri, OLD);
  expect(await Promise.all(uris.map((uri) => editor.rules(uri)))).toEqual([["format-map"], ["format-map"], [], []]);
});

test("a failure is shown once, with its file, and the server goes on", async () => {
  const project = new Project({
    ...filesOf(["a.py", "broken/a.py"]),
    "broken/pyproject.toml": '[tool.kwfix]\nselect = ["format-mop"]\n',
    "deep.py": `${OLD}\n${"(".repeat(300)}1${")".repeat(300)}\n`,
    "huge.py": `${OLD}\n`.repeat(100_000),
  });
  const editor = await Editor.start(project, PULLS);
  const failing = ["broken/a.py", "deep.py", "huge.py"];
  for (const name of [...failing, "a.py"]) editor.open(name);
  for (const name of [...failing, ...failing]) expect(await editor.pull(name)).toEqual([]);
  expect(await editor.rules("a.py")).toEqual(["format-map"]);
  expect(editor.shown.filter((it) => !it.includes("pyproject")).sort()).toEqual([
    expect.stringContaining("deep.py: more than 200 nested brackets"),
    expect.stringContaining("huge.py: is too large"),
  ]);
  expect(editor.shown).toContainEqual(
    expect.stringMatching(/^kwfix: broken\/pyproject.toml.*did you mean "format-map"/),
  );

  project.write({ "broken/pyproject.toml": "" });
  editor.notify("textDocument/didSave", { textDocument: { uri: editor.uri("a.py") } });
  expect(await editor.rules("broken/a.py")).toEqual(["format-map"]);
});

test("--server takes no paths and no other mode, and ends with its input", () => {
  const project = new Project();
  expect(project.run(["--server", "."])).toMatchObject({ status: 2, stderr: expect.stringContaining("no paths") });
  expect(project.run(["--server", "--diff"])).toMatchObject({ status: 2, stderr: expect.stringContaining("--diff") });
  expect(project.run(["--server"])).toMatchObject({ status: 1, stdout: "", stderr: "" });
});
