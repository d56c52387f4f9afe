import { expect, test } from "vitest";
import { soundAmong } from "../../src/engine/fixing/verification.js";
import { fixSource } from "../../src/index.js";
import { loadGrammar } from "../../src/python/syntax/grammar.js";
import { NEW, OLD, Project, UNSAFE_NEW, UNSAFE_OLD } from "../support/command.js";

/** Applies edits as an editor would: by lines, and by columns that count code points. */
function edited(text: string, edits) {
  const lines = text.split(/(?<=\n|\r(?!\n))/);
  const offset = (line, column) =>
    lines.slice(0, line - 1).join("").length + [...(lines[line - 1] ?? "")].slice(0, column - 1).join("").length;
  return edits.reduceRight(
    (result, it) =>
      result.slice(0, offset(it.line, it.column)) + it.text + result.slice(offset(it.endLine, it.endColumn)),
    text,
  );
}

/** The edits of each result's fix, in the shape that JSON has. */
function sarifEdits(project, args) {
  const [run] = JSON.parse(project.run([...args, "--check", "--output-format", "sarif"]).stdout).runs;
  return run.results.map(({ fixes, locations }) => {
    if (!fixes) return [];
    const [{ artifactLocation, replacements }] = fixes[0].artifactChanges;
    expect(artifactLocation).toEqual(locations[0].physicalLocation.artifactLocation);
    return replacements.map(({ deletedRegion: { startLine, startColumn, ...end }, insertedContent }) => {
      return { line: startLine, column: startColumn, ...end, ...insertedContent };
    });
  });
}

const jsonEdits = (project, args) => project.report(["--check", ...args]).findings.map(({ edits }) => edits);

test("each finding's edits make its one fix in the original, in JSON, SARIF and the library", async () => {
  const parts = [
    [`é = "😀"; ${OLD}\r\n`, `é = "😀"; ${NEW}\r\n`],
    // It is left, and has moved by the last pass.
    [`${UNSAFE_OLD}\r`, `${UNSAFE_NEW}\r`],
    // The first of these two findings appears only after the fix of the second.
    ['"{a}".format(**locals(), **{1: 2})\n', '"{a}".format_map(locals())\n', '"{a}".format(**locals())\n'],
    [
      'f(a-b="{a}".format(**locals()))\n',
      'f(**{"a-b": "{a}".format(**locals())})\n',
      'f(a-b="{a}".format_map(locals()))\n',
    ],
    // It has no fix.
    [`f"{'{a}'.format(**locals()) = }"`, `f"{'{a}'.format(**locals()) = }"`],
  ];
  const source = parts.map(([before]) => before).join("");
  const expected = parts.flatMap(([before, ...results]) => results.map((after) => source.replace(before, after)));
  const project = new Project({ "a.py": `\ufeff${source}` });
  const edits = jsonEdits(project, ["."]);
  expect(edits.map((it) => edited(source, it))).toEqual(expected);
  expect([sarifEdits(project, ["."]), sarifEdits(project, ["batch", "."])]).toEqual([edits, edits]);

  const splice = (text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end);
  expect((await fixSource(source)).findings.map((it) => it.edits.reduceRight(splice, source))).toEqual(expected);
  expect((await fixSource(source, { findingEdits: false })).findings.flatMap((it) => it.edits)).toEqual([]);
});

test("in a notebook, JSON edits the cell and SARIF the file", () => {
  const cell = (code) => `%ls\ns = "é😀"; ${code}\n`;
  const notebook = (code) => ({
    cells: [{ cell_type: "markdown" }, { cell_type: "code", source: cell(code).split(/(?<=\n)/) }],
  });
  const [before, after] = ["f(a-b=1)", 'f(**{"a-b": 1})'];
  const project = new Project({ "a.ipynb": JSON.stringify(notebook(before), null, 1) });
  const [edits] = jsonEdits(project, ["."]);
  expect([edits[0].cell, edited(cell(before), edits)]).toEqual([2, cell(after)]);
  for (const args of [["."], ["batch", "."]]) {
    expect(JSON.parse(edited(project.read("a.ipynb"), sarifEdits(project, args)[0]))).toEqual(notebook(after));
  }
});

test("in a page, they give what writing gives", () => {
  const page = "é\n\n> ```pycon\n> >>> é = f(a-b=1,\n> ...       c-d=2,  # two\n> ...       )\n> ```\n";
  const project = new Project({ "a.md": page });
  const [edits] = jsonEdits(project, ["a.md"]);
  project.run(["a.md"]);
  expect(edited(page, edits)).toBe(project.read("a.md"));
  expect(project.read("a.md")).toContain('"c-d": 2');
});

test("in a legacy encoding, they count decoded characters", () => {
  const source = (keyword) => `# coding: shift_jis\nf("あ", ${keyword})\n`;
  const project = new Project({ "a.py": Buffer.from(source("あ-b=1").replaceAll("あ", "\x82\xa0"), "latin1") });
  expect(edited(source("あ-b=1"), jsonEdits(project, ["."])[0])).toBe(source('**{"あ-b": 1}'));
});

test("a fix that would break the source or lose a comment has none, and the others keep theirs", async () => {
  const fixes = [
    [{ start: 0, end: 1, text: "w" }],
    [{ start: 2, end: 3, text: "x(" }],
    [{ start: 4, end: 13, text: "y" }],
    [{ start: 14, end: 15, text: "z" }],
  ];
  const sound = soundAmong(fixes, "a\nb\nc  # note\nd\n", await loadGrammar());
  expect(fixes.map((fix) => (sound.has(fix) ? fix[0].text : undefined))).toEqual(["w", undefined, undefined, "z"]);
});
