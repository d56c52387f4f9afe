import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { NEW, OLD, Project } from "../support/command.js";
import { Editor, FIX_ALL, PULLS, RESOLVES, SLOWLY } from "./editor.js";

const SYNCS = { notebookDocument: { synchronization: {} } };

function notebook(...sources: string[]) {
  const cells = sources.map((source) => ({ cell_type: "code", metadata: {}, outputs: [], source }));
  return JSON.stringify({ nbformat: 4, metadata: {}, cells }, null, 1);
}

function codeOf(text: string): string[] {
  return JSON.parse(text.replace("\ufeff", "")).cells.flatMap((it) =>
    it.cell_type === "code" ? [it.source].flat().join("") : [],
  );
}

test("notebooks get the findings of the command, and fixAll gives its cells", async () => {
  const odd = JSON.parse(notebook(OLD, `%%time\n${OLD}`, `%%bash\n${OLD}`, `x = !ls\n${OLD}`, "f('", OLD, OLD, OLD));
  odd.cells[0].cell_type = "markdown";
  odd.cells[5].metadata = { vscode: { languageId: "sql" } };
  odd.cells[6].metadata = { tags: ["raises-exception"] };
  const project = new Project({
    "odd.ipynb": JSON.stringify(odd),
    "old.ipynb": JSON.stringify({ ...odd, metadata: { kernelspec: { name: "python2" } } }),
    "r.ipynb": JSON.stringify({ ...odd, metadata: { language_info: { name: "R" } } }),
  });
  for (const rule of ["format-map", "invalid-attributes", "non-string-keys"]) {
    for (const name of readdirSync(`fixtures/input/${rule}`).filter((it) => it.endsWith(".py"))) {
      const cells = readFileSync(`fixtures/input/${rule}/${name}`, "utf8").split(/\n\n\n(?=\S)/);
      project.write({ [`${rule}-${name}.ipynb`]: notebook("%matplotlib inline", ...cells) });
    }
  }
  const names = readdirSync(project.root);
  const { findings } = project.report(["--check", "."]);
  const editor = await Editor.start(project, { ...PULLS, ...SYNCS, general: { positionEncodings: ["utf-32"] } });
  const [found, fixed] = [[], []];
  for (const name of names) {
    editor.openNotebook(name);
    const cells = [...editor.buffers.keys()].filter((uri) => uri.startsWith(`cell:${name}#`));
    for (const cell of cells) {
      for (const { range, code, message } of await editor.pull(cell)) {
        const place = [Number(cell.split("#")[1]), range.start.line, range.start.character].map((it) => it + 1);
        found.push([name, ...place, code, message].join(" "));
      }
    }
    const [action] = cells[0] ? await editor.actions(cells[0], undefined, [`notebook.${FIX_ALL}`]) : [];
    const after = action ? editor.after(action.edit) : {};
    fixed.push(cells.map((cell) => after[cell] ?? editor.text(cell)));
    editor.notify("notebookDocument/didClose", { notebookDocument: { uri: editor.uri(name) }, cellTextDocuments: [] });
  }
  expect(found.length).toBeGreaterThan(20);
  expect(found.sort()).toEqual(
    findings.map((it) => [it.path, it.cell, it.line, it.column, it.rule, it.message].join(" ")).sort(),
  );
  project.run(["."]);
  expect(fixed).toEqual(names.map((name) => codeOf(project.read(name))));
});

test("cells share a scope, and diagnostics follow their text, their tags and their list", async () => {
  const project = new Project({
    "a.ipynb": notebook("def bake(max_temp): pass", '%time 1\r\nprint("🐍"); bake(max-temp=1)', "f(1, "),
  });
  const editor = await Editor.start(project, SYNCS);
  const [callee, caller] = ["cell:a.ipynb#0", "cell:a.ipynb#1"];
  const pushed = (cell) => editor.pushed(cell)?.diagnostics;
  editor.openNotebook("a.ipynb");
  await expect.poll(() => pushed(caller), SLOWLY).toMatchObject([{ range: editor.rangeOf(caller, "max-temp") }]);
  expect(await editor.fixed(caller, "max", ["quickfix"])).toBe('%time 1\r\nprint("🐍"); bake(max_temp=1)');
  expect(await editor.titles(callee)).toEqual([]);
  editor.replace(callee, "max_temp", "max_tmp");
  await expect.poll(() => pushed(caller)[0].message, SLOWLY).toContain("`max_tmp`");

  const metadata = { metadata: { tags: ["raises-exception"] } };
  editor.changeNotebook("a.ipynb", { cells: { data: [{ kind: 2, document: caller, metadata }] } });
  await expect.poll(() => pushed(caller), SLOWLY).toEqual([]);

  const added = { uri: "cell:new", languageId: "python", version: 1, text: OLD };
  const array = { start: 0, deleteCount: 0, cells: [{ kind: 2, document: added.uri }] };
  editor.changeNotebook("a.ipynb", { cells: { structure: { array, didOpen: [added] } } });
  await expect.poll(() => pushed(added.uri), SLOWLY).toMatchObject([{ code: "format-map" }]);
  editor.changeNotebook("a.ipynb", {
    cells: { structure: { array: { start: 0, deleteCount: 1 }, didClose: [added] } },
  });
  await expect.poll(() => pushed(added.uri), SLOWLY).toEqual([]);
  expect(editor.shown).toEqual([]);
});

test("one cell offers fixAll for all of them, and it is stale once any has changed", async () => {
  const editor = await Editor.start(new Project({ "a.ipynb": notebook("a = 1", OLD, OLD) }), { ...RESOLVES, ...SYNCS });
  editor.openNotebook("a.ipynb");
  const cells = [0, 1, 2].map((index) => `cell:a.ipynb#${index}`);
  const offered = await Promise.all(cells.map((cell) => editor.actions(cell, undefined, ["source.fixAll"])));
  expect(offered.map(({ length }) => length)).toEqual([0, 1, 0]);
  const { edit } = await editor.request("codeAction/resolve", offered[1][0]);
  expect(editor.after(edit)).toEqual({ [cells[1]]: NEW, [cells[2]]: NEW });
  editor.replace(cells[0], "1", "2");
  await expect(editor.request("codeAction/resolve", offered[1][0])).rejects.toMatchObject({ code: -32801 });
});

test.each(["jobs.py", "cell:open.ipynb#1"])(
  "a rename from %s changes modules, and open and closed notebooks",
  async (start) => {
    const open = notebook("import jobs", '%time 1\nprint("🐍", jobs.start(async=1))');
    const project = new Project({
      "pyproject.toml": "",
      "jobs.py": "def start(async): pass\n",
      "open.ipynb": notebook("saved = 'long ago'"),
      "closed.ipynb": `\ufeff${notebook('"é🐍"', 'import jobs\nprint("é🐍", jobs.start(async=2))')}`,
    });
    const editor = await Editor.start(project, { ...PULLS, ...SYNCS });
    editor.open("jobs.py");
    editor.openNotebook("open.ipynb", JSON.parse(open));
    expect(await editor.rules(start)).toEqual(["reserved-names"]);
    const after = editor.after((await editor.actions(start, "async"))[0].edit);

    project.write({ "open.ipynb": open });
    project.run([".", "--rename", "async=async_"]);
    expect(after).toEqual({
      [editor.uri("jobs.py")]: "def start(async_): pass\n",
      [editor.uri("closed.ipynb")]: editor.onDisk("closed.ipynb"),
      "cell:open.ipynb#1": codeOf(project.read("open.ipynb"))[1],
    });
  },
);
