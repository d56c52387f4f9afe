import fc from "fast-check";
import { expect, test } from "vitest";
import { applyEdits } from "../../src/engine/fixing/text-edits.js";
import { withEdits } from "../../src/files/disk/delta.js";
import { readJson } from "../../src/files/documents/json-reader.js";
import { openNotebook } from "../../src/files/documents/notebook.js";
import { NEW, OLD, Project } from "../support/command.js";

const splitLines = (text: string) => text.match(/.*\n|.+/g) ?? [];
const code = (text: string) => ({ cell_type: "code", metadata: {}, outputs: [], source: splitLines(text) });
const notebook = (cells: object[], metadata = {}) => `${JSON.stringify({ cells, metadata, nbformat: 4 }, null, 1)}\n`;

test("cells share a scope, and findings are placed in their cell", () => {
  const cells = (call: string) => [
    { cell_type: "markdown", source: [OLD] },
    code('%matplotlib inline\n!echo "it\'s (\ncmd = "ls {a}"'),
    code(""),
    code(`if a:\n    !ls\n    print("é😀", cmd.${call})\ncmd?`),
    code(`%%bash\n${OLD}`),
  ];
  const project = new Project({ "a.ipynb": notebook(cells("format(**locals())")) });
  const { stdout } = project.run(["--check", "."]);
  expect(stdout).toMatch(/^a\.ipynb:cell 4:3:17: format-map/);
  const line = splitLines(project.read("a.ipynb")).findIndex((text) => text.includes("print")) + 1;
  expect(project.run(["--check", "--output-format=github", "."]).stdout).toContain(`file=a.ipynb,line=${line}::`);
  expect(project.report(["."]).findings).toMatchObject([{ cell: 4, line: 3, column: 17, endLine: 3, fix: "safe" }]);
  expect(project.read("a.ipynb")).toBe(notebook(cells("format_map(locals())")));
});

test.each(["kwfix .", "kwfix --diff . | git apply"])("%s keeps the rest of the JSON", (script) => {
  const json = (line: string) =>
    `\ufeff{"nbformat":4,\r\n\t"cells" : [{"outputs":[{"n":1.0e0,"m":[NaN, -Infinity],"t":${JSON.stringify(OLD)}}],` +
    `"source":"%%time\\ns = '\\u00e9\\ud83d\\ude00 é \\/'\\r\\n${JSON.stringify(line).slice(1)},"cell_type":"code"}]}`;
  const project = new Project({ "a.ipynb": json(OLD) });
  project.shell(script);
  expect(project.read("a.ipynb")).toBe(json(NEW));
});

test("a cell that raises on purpose is left, and what it binds is unknown", () => {
  const tagged = (text: string, tags: unknown) => ({ ...code(text), metadata: { tags } });
  const cells = (line: string) => [
    code('t = "{a}"'),
    tagged(`dict(data-id=1)\nt = load()\n${OLD}`, ["hide-input", "raises-exception"]),
    code(`#| error: true\n${OLD}`),
    tagged(line, ["parameters"]),
    tagged(line, null),
    code("t.format(**locals())"),
  ];
  const project = new Project({ "a.ipynb": notebook(cells(OLD)) });
  expect(project.report(["."])).toMatchObject({
    findings: [{ cell: 4 }, { cell: 5 }, { cell: 6, fix: "unsafe" }],
    statistics: { skippedCells: 0 },
  });
  expect(project.read("a.ipynb")).toBe(notebook(cells(NEW)));
});

test("an indented cell stays out of the function that ends the cell before", () => {
  const cells = [code('t = load()\ndef f():\n    t = "{a}"'), code("    t.format(**locals())"), code(` ${OLD}`)];
  expect(new Project({ "A.IPYNB": notebook(cells) }).report(["."]).findings).toMatchObject([
    { cell: 2, line: 1, column: 5, fix: "unsafe" },
    { cell: 3, line: 1, column: 6, applied: true },
  ]);
});

/** Runs the command once on a notebook for each list of cells, and gives the findings of each. */
function findingsOf(notebooks: string[][], ...flags: string[]) {
  const files = notebooks.map((cells, index) => [`${index}.ipynb`, notebook(cells.map(code))]);
  const { findings, errors, statistics } = new Project(Object.fromEntries(files)).report(["--check", ...flags, "."]);
  expect(errors).toEqual([]);
  return { each: files.map(([name]) => findings.filter(({ path }) => path === name)), statistics };
}

// IPython's transformer turns each of these into Python in which a line that follows is run.
const PYTHON_LINES = [
  "x[-1]?",
  "np.*load*??",
  "%time?",
  "%%bash?",
  "d[-1] = !ls",
  'd["="], n.a = !echo "it\'s (',
  "n: list = %sx ls",
  "(a,\n b) = !ls",
  "if a: x = !ls\nelse: x = 1",
  "def f():\n    %run a.py",
  "for a in b:\n    !echo \\\n  $a",
  "!ls\r\nx = !ls\r",
  ",f a b\n;f a\n/f a",
  "x = (a\n  % b)",
  "x = a \\\n  % b",
  's = """\n%d (\n%%bash\n"""  # it\'s (?',
  'x = f"{d["("]}"',
  "time -= 1\ncat if a else b\nls = 2\nx != y",
  "\n%%capture --no-stderr log\n\n%%time",
  "%%timeit -n 1 a = 1",
];

const SKIPPED_CELLS = [
  `%%capture\n%%bash\n${OLD}`,
  `%%capture\n%%writefile a.py\n${OLD}`,
  `# A note.\n%%writefile a.py\n${OLD}`,
  `pass\n%%writefile a.py\n${OLD}`,
  `>>> ${OLD}`,
  `In [1]: ${OLD}`,
  `pip install x\n${OLD}`,
  `${OLD}\ndef (:`,
  `${OLD}\ns = """`,
  "print((1)",
  "else:\n    pass",
  "if a:",
  "@decorator",
  "tensorboard --logdir my logs",
];

test("the Python around magics is fixed", () => {
  const { each, statistics } = findingsOf(PYTHON_LINES.map((lines) => [`${lines}\n${OLD}`]));
  const places = each.map((findings) => findings.map(({ line, column, applied }) => [line, column, applied]));
  expect(places).toEqual(PYTHON_LINES.map((lines) => [[lines.split("\n").length + 1, 5, true]]));
  expect(statistics.skippedCells).toBe(0);
});

test("a magic without its % is left alone", () => {
  const cells = ["ls *.csv", "pdb on", "\ncd /\n", "cat a/b.class", "pip install x", `time ${OLD}`];
  const { each, statistics } = findingsOf([[...cells, `time = ${OLD}`, `precision * len(${OLD.slice(4)})`]]);
  expect([each[0].map(({ cell }) => cell), statistics.skippedCells]).toEqual([[7, 8], 0]);
});

test("a cell that is not Python is skipped and counted, and the others are fixed", () => {
  const files = (line: string) =>
    SKIPPED_CELLS.map((cell, index) => [`${index}.ipynb`, notebook([`if a:\n  ${line}`, cell, line].map(code))]);
  const project = new Project(Object.fromEntries(files(OLD)));
  expect(project.report(["--check", "."]).statistics.skippedCells).toBe(SKIPPED_CELLS.length);
  const { status, stdout, stderr } = project.run(["."]);
  expect(status).toBe(0);
  expect(stdout + stderr).toContain(`Skipped ${SKIPPED_CELLS.length} notebook cells`);
  expect(files(NEW).map(([name]) => [name, project.read(name)])).toEqual(files(NEW));
});

test("skipped cells are named under --verbose, and counted in a batch report", () => {
  const project = new Project({
    "app/a.ipynb": notebook(["x = 1", "%%bash\nls"].map(code)),
    "app/b.ipynb": notebook(["def (:", OLD].map(code)),
  });
  const sentence = "Skipped 2 notebook cells that kwfix cannot read as Python.";
  expect(project.run(["--check", "-v", "."]).stderr).toContain(
    `${sentence}\n  app/a.ipynb:cell 2\n  app/b.ipynb:cell 1\n`,
  );
  expect(project.run(["--check", "."]).stderr).not.toContain("a.ipynb");
  expect(project.run(["batch", "app", "--check", "--out", "out"]).stderr).toContain(sentence);
  expect(project.read("out/report.md")).toContain(sentence);
  expect(JSON.parse(project.read("out/report.json")).repos).toMatchObject([{ skippedCells: 2 }]);
});

test("a string that one cell leaves open hides no finding in the next", () => {
  expect(findingsOf([['s = """', OLD]]).each).toMatchObject([[{ cell: 2, applied: true }]]);
});

test("a skipped cell can still silence its notebook", () => {
  expect(findingsOf([["def (:\n# kwfix: ignore-file", OLD]]).each).toEqual([[]]);
});

const MAY_BIND = [
  "t = !cat template",
  '_ = "{a}"\nt = !cat template',
  "%time t = load()",
  "time t = load()",
  "%time u = 1; \\\n  t = load()",
  "%time %run a.py",
  "%timeit -o -v t f()",
  "%run a.py",
  "run a.py",
  "%store -r t",
  "%store -r",
  "%sql t << select 1",
  "%%capture t\npass",
  "%%capture --no-stderr t\n%%bash\nls",
  "%%bash --out t\nls",
  "%%script sh --err=t\nls",
  '%%timeit\nt = "{b}"',
  "%%R -o t\nf()",
  "%%cython\ncpdef int t(): pass",
  ">>> u, t = load()",
  ">>> %run a.py",
  "print((\nfrom m import (a,\n  t)",
  's = """\nfor t in x: pass',
  "with f() as t:\n$",
  "def t(:",
  "$\nf(t := 1)",
  "$\nt += x",
  "$\nfrom m import *",
  "$\n%run a.py",
  "$\nlocals().update(m)",
];

const DO_NOT_BIND = [
  "!echo t = 1",
  "%matplotlib t",
  "%run?",
  "%store t",
  "%time f(t, u=1)",
  "%%capture log\npass",
  "%%bash\nt=1",
  "%%writefile t\nt = 1",
  "%%sql\nselect t from u",
  "$\nu.t = str(t).format(**u)",
];

test("what a magic or a skipped cell may bind is unknown, and nothing else", () => {
  const cells = [...MAY_BIND, ...DO_NOT_BIND];
  const { each } = findingsOf(cells.map((cell) => ['t = "{a}"', cell, "t.format(**locals())"]));
  expect(cells.map((cell, index) => [cell, ...each[index].map(({ fix }) => fix)])).toEqual(
    cells.map((cell) => [cell, MAY_BIND.includes(cell) ? "unsafe" : "safe"]),
  );
});

test("a dict that a magic or a skipped cell may change is not taken to be as it was", () => {
  const cells = ["pass", "%time d.clear()", ">>> d.clear()"];
  const { each } = findingsOf(cells.map((cell) => ['d = {1: 2, "a": 3}', cell, "f(**d)"]));
  expect(each).toMatchObject([[{ rule: "non-string-keys", applied: true }], [], []]);
});

test("a review shows the magics as they were written", () => {
  const project = new Project({ "a.ipynb": notebook([code(`%run a\n${OLD}\ny = !ls`)]) });
  const { screen } = project.runInTerminal(["--interactive", "."], ["y\n"]);
  expect(screen).toMatch(/%run a[^]*format_map[^]*y = !ls/);
  expect(project.read("a.ipynb")).toBe(notebook([code(`%run a\n${NEW}\ny = !ls`)]));
});

test("a fix that would take in a magic is refused", () => {
  const content = notebook([code("a.class = !ls")]);
  const project = new Project({ "a.ipynb": content });
  expect(project.report(["--unsafe-fixes", "."]).errors).toMatchObject([{ message: expect.stringContaining("magic") }]);
  expect(project.read("a.ipynb")).toBe(content);
});

test.each([
  ["numbers", () => `[${"\n[0.5, 1],".repeat(7_200_000)} NaN]`],
  ["one string", () => `"${'0.5,\\"é\\n'.repeat(7_200_000)}"`],
])("72 MB of outputs as %s are fixed within a 512 MB heap", (_, outputs) => {
  const content = (line: string) =>
    Buffer.from(notebook([code(line)]).replace('"outputs": []', `"outputs": [${outputs()}]`));
  const project = new Project({ "a.ipynb": content(OLD) });
  const env = { NODE_OPTIONS: "--max-old-space-size=512" };
  expect(project.run(["--diff", "."], { env }).stdout).toContain("format_map");
  expect(project.run(["."], { env }).status).toBe(0);
  expect(project.bytes("a.ipynb").equals(content(NEW))).toBe(true);
});

test("JSON is read and refused as JSON.parse does it, whether it is kept or not", () => {
  const damage = fc.constantFrom("", ...'[]{}",:\\u0e.-+ \n\t');
  const texts = fc.tuple(fc.json(), fc.nat(), damage, fc.nat(1)).map(([json, place, added, removed]) => {
    const at = place % (json.length + 1);
    return `{"a": ${json.slice(0, at)}${added}${json.slice(at + removed)}}`;
  });
  const outcome = (read: () => unknown) => {
    try {
      return JSON.stringify(read());
    } catch {
      return undefined;
    }
  };
  for (const text of fc.sample(texts, { seed: 1, numRuns: 3000 })) {
    const bytes = Buffer.from(text);
    const expected = outcome(() => JSON.parse(bytes.toString()));
    expect(outcome(() => readJson(bytes, 0, "value").value)).toBe(expected);
    expect(outcome(() => readJson(bytes, 0, {}).value)).toBe(expected && "{}");
  }
});

test("other languages are passed over, and a broken notebook is named with its cause", () => {
  const project = new Project({
    "empty.ipynb": "",
    "r.ipynb": notebook([code(OLD)], { kernelspec: { language: "R" } }),
    "1.ipynb": notebook([code(OLD)]).slice(0, 60),
    "2.ipynb": '{"worksheets": []}',
    "3.ipynb": notebook([{ cell_type: "code", source: [1] }]),
    "4.ipynb": notebook([{ ...code(OLD), outputs: [1] }]).replace("    1", "    1,"),
    "5.ipynb": "[".repeat(100_000),
    "6.ipynb": notebook([{ cell_type: "Code", source: OLD }]),
    "7.ipynb": notebook([code(OLD)]).replace('"source"', '"source": "pass", "source"'),
  });
  expect(project.report(["."])).toMatchObject({
    summary: { changed: 0 },
    errors: [
      { path: "1.ipynb", line: 5, message: expect.stringContaining("is not valid JSON") },
      { path: "2.ipynb", message: expect.stringContaining("format 3") },
      { path: "3.ipynb", message: expect.stringContaining("cell 1") },
      { path: "4.ipynb", line: 8, message: "is not valid JSON: value expected" },
      { path: "5.ipynb", message: expect.stringContaining("nested too deeply") },
      { path: "6.ipynb", message: 'cell 1 has the unknown cell_type "Code"' },
      { path: "7.ipynb", message: expect.stringContaining("repeats a key") },
    ],
  });
});

test("an edit that reaches into a magic, or past its cell, is refused", () => {
  const document = openNotebook(Buffer.from(notebook([code("first = 1\n%pwd\nlast = 2"), code("other = 3")])));
  const replacing = (from: string, to: string) => () =>
    document.toByteEdits([{ start: document.code.indexOf(from), end: document.code.indexOf(to), text: "" }]);
  expect(replacing("last", " = 2")()).toHaveLength(1);
  expect(replacing("first", "last")).toThrow("a fix in cell 1 reaches into a magic");
  expect(replacing("last", "other")).toThrow("past the end");
});

test.each([
  ["adds lines", "f(a)", { start: 2, end: 3, text: '\n  "a\\b",\n' }],
  ["removes a line", "f(\n  a,\n  b,\n)", { start: 3, end: 8, text: "" }],
  ["joins lines", "f(\n  a,\n  b,\n)", { start: 2, end: 12, text: "c" }],
  ["appends", "f(a)\nb", { start: 6, end: 6, text: "()" }],
])("an edit that %s keeps one string a line", async (_, text, edit) => {
  const bytes = Buffer.from(notebook([code(text)]));
  const after = withEdits(bytes, openNotebook(bytes).toByteEdits([edit]));
  expect(after.toString()).toBe(notebook([code(applyEdits(text, [edit]))]));
});
