import { expect, test } from "vitest";
import { NEW, OLD, Project, UNSAFE_NEW, UNSAFE_OLD } from "../support/command.js";
import { Editor, FIX_ALL, PULLS, RESOLVES } from "./editor.js";

test.each([
  [undefined, "utf-16", 11],
  [["utf-8", "utf-16"], "utf-8", 14],
  [["utf-7", "utf-32"], "utf-32", 10],
])("a client with the encodings %j gets %s", async (positionEncodings, chosen, column) => {
  const editor = await Editor.start(new Project(), { ...PULLS, general: { positionEncodings } });
  expect(editor.capabilities.positionEncoding).toBe(chosen);
  editor.open("a.py", '# 🐍\r\ntag("é🐍", id="🐍")\r\n');
  editor.replace("a.py", "id", "data-id");
  expect((await editor.pull("a.py"))[0].range.start).toEqual({ line: 1, character: column });
  expect(await editor.fixed("a.py", "data")).toBe('# 🐍\r\ntag("é🐍", **{"data-id": "🐍"})\r\n');
});

test("a quick fix gives the text of the command, with the lines around it realigned", async () => {
  const sources = {
    "aligned.py": 'x = "{a}".format(**locals()) + call(a,\n                                    b)\n',
    "wrapped.py": 'tag(data-id=call(1,\n                 2),\n    aria-label="x")\n',
    "crlf.py": "tag(\r\n\tdata-id=1,  # why\r\n\tb=2,\r\n)",
    "cr.py": `y = 1\r${OLD}\r`,
    "bom.py": `\ufeff${OLD}\n`,
  };
  const project = new Project(sources);
  const editor = await Editor.start(project, PULLS);
  const fixed = [];
  for (const name of Object.keys(sources)) {
    editor.open(name);
    fixed.push(await editor.fixed(name, undefined, ["quickfix"]));
    expect(project.read(name)).toBe(sources[name]);
  }
  project.run(["."]);
  expect(fixed).toEqual(Object.keys(sources).map((name) => project.read(name)));
  expect(fixed[0]).toBe('x = "{a}".format_map(locals()) + call(a,\n                                      b)\n');
});

test("the safe fix is preferred, and the unsafe one and another rule's are offered beside it", async () => {
  const editor = await Editor.start(new Project(), PULLS, ["--extend-select", "f-string"]);
  const source = 'def f(a):\n    print("%(a)s" % locals())\n    print("{a}".format(**locals()))\n';
  editor.open("a.py", source);
  const changedLine = (edit) => {
    const lines = editor.after(edit)[editor.uri("a.py")].split("\n");
    return lines.find((line) => !source.includes(line)).trim();
  };
  const menu = async (part: string) =>
    (await editor.actions("a.py", part, ["quickfix"])).map((it) => [it.title, it.isPreferred, changedLine(it.edit)]);
  expect(await editor.rules("a.py")).toEqual(["f-string", "f-string"]);
  expect(await menu("%(a)s")).toEqual([
    ["Write an f-string", true, 'print(f"{a!s}")'],
    [expect.stringMatching(/^Write an f-string without `!s` \(unsafe: .+\)$/), false, 'print(f"{a}")'],
    ["Ignore f-string on this line", undefined, 'print("%(a)s" % locals())  # kwfix: ignore[f-string]'],
  ]);
  expect((await menu("{a}")).slice(0, 2)).toEqual([
    ["Write an f-string", true, 'print(f"{a}")'],
    [expect.stringContaining("format_map"), false, 'print("{a}".format_map(locals()))'],
  ]);
});

test("the actions are those of the finding at the cursor, or else those of its line", async () => {
  const editor = await Editor.start(new Project(), PULLS);
  editor.open("a.py", `${OLD}; ${UNSAFE_OLD}\npass\n`);
  const ignore = "Ignore format-map on this line";
  expect(await editor.titles("a.py", UNSAFE_OLD)).toEqual([expect.stringContaining("(unsafe: "), ignore]);
  expect(await editor.titles("a.py", "x")).toEqual([expect.any(String), expect.stringContaining("(unsafe: "), ignore]);
  expect(await editor.titles("a.py", "pass")).toEqual([]);
});

test("an ignore comment silences its finding, and is not offered for code that does not compile", async () => {
  const editor = await Editor.start(new Project(), PULLS);
  editor.open("a.py", `${OLD}  # noqa\ntag(data-id=1)\ntag(a+b=1)\nargs.from\n`);
  const ignores = (await editor.actions("a.py")).filter(({ title }) => title.startsWith("Ignore"));
  expect(ignores).toHaveLength(1);
  editor.replace("a.py", editor.text("a.py"), editor.after(ignores[0].edit)[editor.uri("a.py")]);
  expect(editor.text("a.py")).toContain(`${OLD}  # noqa  # kwfix: ignore[format-map]\n`);
  expect(await editor.rules("a.py")).toEqual(["invalid-keywords", "invalid-keywords", "invalid-attributes"]);
});

test("fixAll applies the safe fixes, and the unsafe ones only where the configuration says so", async () => {
  const editor = await Editor.start(new Project({ "bold/pyproject.toml": "[tool.kwfix]\nunsafe-fixes = true\n" }));
  for (const name of ["a.py", "bold/a.py"]) editor.open(name, `${OLD}\n${UNSAFE_OLD}\n`);
  for (const kind of [FIX_ALL, "source.fixAll", "source"]) {
    expect(await editor.fixed("a.py", "x", [kind])).toBe(`${NEW}\n${UNSAFE_OLD}\n`);
  }
  expect(await editor.titles("a.py", "x", ["source.fixAll.ruff", "source.fix"])).toEqual([]);
  expect(await editor.fixed("bold/a.py", "x", [FIX_ALL])).toBe(`${NEW}\n${UNSAFE_NEW}\n`);
});

test("a client that resolves gets each edit then, for its version, and none once the code has changed", async () => {
  const project = new Project({ "oven.py": "def bake(max_temp): pass\n" });
  const editor = await Editor.start(project, RESOLVES);
  const resolve = (action) => editor.request("codeAction/resolve", action);
  const source = `from oven import bake\nbake(max-temp=1)\n${OLD}; ${OLD}\n`;
  editor.open("a.py", source);
  const actions = await editor.actions("a.py");
  expect(actions.map(({ edit }) => edit)).toEqual(Array(5).fill(undefined));
  const { edit } = await resolve(actions[2]);
  expect(edit.documentChanges[0].textDocument).toEqual({ uri: editor.uri("a.py"), version: 1 });
  expect(editor.after(edit)[editor.uri("a.py")]).toBe(source.replace(`; ${OLD}`, `; ${NEW}`));

  editor.open("oven.py", "def bake(**options): pass\n");
  await expect(resolve(actions[0])).rejects.toMatchObject({ code: -32801 });
  editor.replace("a.py", "=1", "=2");
  for (const action of actions) await expect(resolve(action)).rejects.toMatchObject({ code: -32801 });
});
