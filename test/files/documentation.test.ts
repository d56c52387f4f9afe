import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { applyEdits } from "../../src/engine/fixing/text-edits.js";
import { withEdits } from "../../src/files/disk/delta.js";
import { openDocuments } from "../../src/files/documents/open.js";
import { NEW, OLD, Project } from "../support/command.js";

// In a sample, CODE stands for a line that is to be fixed, and TEXT for the same line where it is to be left.
const filled = (sample: string, code: string) => sample.replaceAll("CODE", code).replaceAll("TEXT", OLD);

function expectFixed(samples: string[], extension: string) {
  const files = (code: string) => samples.map((sample, index) => [`${index}.${extension}`, filled(sample, code)]);
  const project = new Project(Object.fromEntries(files(OLD)));
  expect(project.report([".", "--extend-include", `*.${extension}`]).errors).toEqual([]);
  expect(files(NEW).map(([name]) => [name, project.read(name)])).toEqual(files(NEW));
}

test("a walk leaves documentation unless it is included, and a named page is fixed", () => {
  const [md, rst] = [`\`\`\`python\n${OLD}\n\`\`\`\n`, `>>> ${OLD}\n`];
  const project = new Project({ "a.md": md, "docs/b.rst": rst, "docs/c.md": md });
  expect(project.flagged(["."])).toEqual([]);
  expect(project.flagged([".", "a.md", "--extend-include", "docs/*.rst"])).toEqual(["a.md", "docs/b.rst"]);
  expect(project.run(["-", "--stdin-filename", "x.md"], { input: md }).stdout).toBe(md.replace(OLD, NEW));
});

test("Markdown: the blocks that are Python", () => {
  expectFixed(
    [
      "TEXT\n\n`TEXT`\n\n```python\nCODE\n```\n\n```\nTEXT\n```\n\n```js\nTEXT\n```\n\n    TEXT\n",
      '~~~ Py3 title="a.py"\nCODE\n~~~\n```{.python}\nCODE\n```\n```{python}\nCODE\n```\n```python,ignore\nCODE',
      "````md\n```python\nTEXT\n```\n````\n\n<!--\n```python\nTEXT\n```\n-->\n\n    ```python\n    TEXT\n    ```\n",
      "1. a\n   - ```python\n     if a:\n\n         CODE\n     ```\n\n> - b\n>\n>   ```py\n>   CODE\n>   ```\n",
      "> ```python\n> CODE\nTEXT\n",
      "- a\n\n\t```python\n\tif a:\n\t\tCODE\n\t```\n\n- b\n  ```python\n  if a:\n\tCODE\n  ```\n",
      '!!! note\n\n    === "One"\n        ```python\n        CODE\n        ```\n\n??? empty\n```python\nCODE\n```\n',
      "````{note}\n```{code-block} python\n:linenos:\n\nCODE\n```\n````\n```{eval-rst}\n.. code:: py\n\n   CODE\n```\n",
      "```{code-cell} ipython3\n---\ntags: [a]\n---\n%matplotlib inline\nCODE\n```\n",
      "```python\n    CODE\n    CODE\n```\n",
      "```pycon\n>>> CODE\nTEXT\n```\n```console\n$ python\n>>> CODE\n```\n\n    >>> CODE\n\n```kotlin\n>>> TEXT\n```\n",
      '```python\nPython 3.12.0 on linux\n>>> CODE\n```\n```python\ndef f():\n    """\n    >>> TEXT\n    """\n    CODE\n```\n',
      "\ufeff```python\r\né = '😀'; CODE\r\n```\r\n\r```python\rCODE\r```\r",
    ],
    "md",
  );
});

test("MyST: colon fences, and cells in the language of the kernel", () => {
  const page = (kernel: string, code: string) =>
    `---\nkernelspec:\n  ${kernel}\n---\n\n\`\`\`{code-cell}\n${code}\n\`\`\`\n`;
  expectFixed(
    [
      "```{code-cell}\nCODE\n```\n```{code-block}\nTEXT\n```\n```{code-cell}\n:load: a\n```\n",
      page("name: python3", "CODE"),
      page("{name: analysis, language: python}", "CODE").replaceAll("\n", "\r\n"),
      page("name: ir", "TEXT"),
      page("name: python2", "TEXT"),
      "So:\n:::{code-cell} ipython3\n:tags: [a]\nCODE\n\nif a:\n    CODE\n:::\nTEXT\n::: {code-block} python\nCODE",
      "::::{tab-set}\n:::{code-block} py\nCODE\n:::\n:::{note}\n```python\nCODE\n```\n:::\n::::\n",
      "- :::{code-cell}\n  CODE\nTEXT\n\n> :::{code-cell}\n> CODE\n> :::\n\n    :::{code-cell}\n    TEXT\n    :::\n",
      "::::{code-block} md\n:::{code-cell}\nTEXT\n:::\n```python\nTEXT\n```\n::::\n:::{eval-rst}\n>>> CODE\n:::\n",
      "::: module.name\n\n::: {.callout-note}\n```{python}\nCODE\n```\n:::\n:::python\nTEXT\n:::\n",
    ],
    "md",
  );
});

test("a cell that raises on purpose is left", () => {
  const cell = (info: string, options: string, code = "TEXT") => `\`\`\`${info}\n${options}${code}\n\`\`\`\n`;
  expectFixed(
    [
      cell("{code-cell} ipython3", ":tags: [hide-input, raises-exception]\n\n") + cell("{code-cell}", "", "CODE"),
      cell("{code-cell}", "---\ntags:\n  - raises-exception\n---\n"),
      cell("{code-cell} python", ":label: a\n:tags: remove-input, raises-exception\n"),
      ':::{code-cell}\n:tags: ["raises-exception"]\nTEXT\n:::\n',
      cell("{python}", "#| label: a\n#| error: true\n").replaceAll("\n", "\r\n"),
      cell("{python}", "# | tags: [raises-exception]\n"),
      cell("{python, error=TRUE}", ""),
      cell('python tags=["raises-exception"]', ""),
      cell("{python}", "#| error: false\n#| fig-cap: raises-exception\n", "CODE"),
      cell("{python}", "a = 1\n#| error: true\n", "CODE"),
      cell("{python}", "#| error: [\n", "CODE"),
    ],
    "qmd",
  );
});

test("reStructuredText: the blocks that are Python", () => {
  expectFixed(
    [
      "TEXT\n\n.. code-block:: python\n\n   CODE\n\n   CODE\nTEXT\n\n.. code-block:: js\n\n   TEXT\n\nSo::\n\n   TEXT\n",
      ".. Code:: Python3\n   :caption: TEXT\n      TEXT\n\n      CODE\n.. sourcecode :: py\n\n\tif a:\n\t\tCODE",
      ".. note::\n\n   - .. code-block:: python\n\n        CODE\n\n     TEXT\n\n   #. a::\n\n        TEXT\n\n      >>> CODE\n",
      "So::\n\n   .. code-block:: python\n\n      TEXT\n\n.. code-block:: rst\n\n   .. code:: python\n\n      TEXT\n",
      ".. old\n\n   .. code-block:: python\n\n      TEXT\n\n..\n\n   .. code-block:: python\n\n      CODE\n",
      ".. highlight:: python\n\n::\n\n  CODE\n\n.. code-block::\n\n  CODE\n\n.. highlight:: c\n\nSo::\n\n  TEXT\n",
      "Title\n:::::\n\n>>> if a:\n...     CODE\n...\nTEXT\n... TEXT\n>>>TEXT\n\n.. doctest::\n\n   >>> CODE\n\n..\n   >>> CODE\n",
      "So::\r\n\r\n   >>> CODE\r\n\r\n.. code:: pycon\r\n\r\n   >>> def (:\r\n   >>> CODE\r\n",
    ],
    "rst",
  );
});

test("findings are placed in the page", () => {
  const project = new Project({ "a.md": `# é\n\n> \`\`\`pycon\n> >>> 1\n> 1\n> >>> "😀"; ${OLD}\n> \`\`\`\n` });
  const plain = new Project({ "a.py": `"😀"; ${OLD}` }).report(["--check", "."]).findings[0];
  const shift = "> >>> ".length;
  expect(project.report(["--check", "a.md"]).findings).toMatchObject([
    { line: 6, column: plain.column + shift, endLine: 6, endColumn: plain.endColumn + shift },
  ]);
  expect(project.shell("kwfix --diff a.md | git apply").status).toBe(0);
  expect(project.read("a.md")).toContain(`> >>> "😀"; ${NEW}\n`);
});

describe("a block stands alone", () => {
  const page = (...blocks: string[]) => blocks.map((block) => `\`\`\`python\n${block}\n\`\`\`\n`).join("");

  test("one that does not parse is skipped, counted and named", () => {
    const blocks = (line) => page(`${OLD}\nf(<name>)`, 's = """', line, `# kwfix: ignore-file\n${OLD}`);
    const project = new Project({ "a.md": blocks(OLD) });
    expect(project.report(["--check", "a.md"])).toMatchObject({ errors: [], statistics: { skippedBlocks: 2 } });
    const { status, stderr } = project.run(["-v", "a.md"]);
    expect([status, project.read("a.md")]).toEqual([0, blocks(NEW)]);
    expect(stderr).toContain("Skipped 2 code blocks that kwfix cannot read as Python.\n  a.md:2\n  a.md:6\n");
  });

  test("a placeholder is no invalid keyword", () => {
    const sketches = ["def f(<args>): ...", "f(a=1, ...=2)", "f([timeout]=1)", "f(int timeout=1)"];
    const project = new Project({ "a.md": page(...sketches, "f(data-id=1)") });
    expect(project.report(["a.md"])).toMatchObject({ summary: { left: 0 }, statistics: { skippedBlocks: 4 } });
    expect(project.read("a.md")).toBe(page(...sketches, 'f(**{"data-id": 1})'));
  });

  test("nothing is known of a name from another block, and nothing is said to be missing", () => {
    const use = "t.format(**locals())";
    const project = new Project({ "a.md": page('t = "{a}"', use, `>>> t = "{a}"\n>>> ${use}`, OLD) });
    expect(project.report(["--check", "a.md"]).findings).toMatchObject([
      { rule: "format-map", fix: "unsafe" },
      { rule: "format-map", fix: "safe" },
      { rule: "format-map", fix: "safe" },
    ]);
  });

  test("python2 is a sign of Python 2", () => {
    const project = new Project({ "a.md": page(OLD).replace("python", "python2") });
    expect(project.report(["a.md"]).findings).toMatchObject([{ applied: false, needsPython3: true }]);
  });
});

test("doctest passes after the fixes, as what shows an exception is left", () => {
  const page = (line: string) => `\
>>> def broken():
...     return dict(**{1: 2})

Then:

  >>> a = 1
  >>> ${line}  # doctest: +ELLIPSIS
  >>> x
  '1'
  >>> dict(**{1: 2})
  Traceback (most recent call last):
  TypeError: keywords must be strings
  >>> broken()
  Traceback (most recent call last):
  TypeError: keywords must be strings
  >>> dict(data-id=1)  # doctest: +IGNORE_EXCEPTION_DETAIL
  Traceback (most recent call last):
  SyntaxError: no keyword
`;
  const project = new Project({ "a.rst": page(OLD) });
  expect(project.report(["--unsafe-fixes", "a.rst"])).toMatchObject({
    summary: { fixed: 1, left: 0 },
    statistics: { skippedBlocks: 0 },
  });
  expect(project.read("a.rst")).toBe(page(NEW));
  expect(project.exec("python3", ["-m", "doctest", "a.rst"])).toMatchObject({ status: 0, stdout: "" });
});

test("a generated page is skipped and counted once, and one that is not UTF-8 is an error", () => {
  const session = `>>> ${OLD}\n\na\n\n>>> ${OLD}\n`;
  const project = new Project({
    "a.rst": `\n.. DO NOT EDIT.\n.. A tool wrote this.\n\n${session}`,
    "b.md": `---\ntitle: b\n---\n<!--\n@generated\n-->\n\`\`\`\n${session}\`\`\`\n`,
    "c.md": `Do not edit this:\n\`\`\`python\n# Do not edit.\n${OLD}\n\`\`\`\n`,
    "d.rst": Buffer.from(`caf\xe9\n\n${session}`, "latin1"),
    "e.rst": Buffer.from(`\ufeff${session}`, "utf16le"),
    "f.rst": Buffer.from("caf\xe9\n\n>>> 1\n", "latin1"),
  });
  expect(project.report([".", "--extend-include", "*.md,*.rst"])).toMatchObject({
    findings: [{ path: "c.md" }],
    errors: [
      { path: "d.rst", line: 1, message: "is not valid UTF-8; save it as UTF-8" },
      { path: "e.rst", message: "is UTF-16LE; save it as UTF-8" },
    ],
    skippedGenerated: ["a.rst", "b.md"],
    statistics: { generatedFiles: 2 },
  });
});

const behind = (first: string, next: string, code: string) =>
  code
    .split("\n")
    .map((line, index) => (index === 0 ? first + line : line === "" ? next.trimEnd() : next + line))
    .join("\n");

test.each([
  ["a.md", (code) => `> 1. \`\`\`py\n${behind(">    ", ">    ", code)}\n>    \`\`\`\n`],
  ["a.rst", (code) => `.. code:: py\n\n${behind("\t", "\t", code)}\n`.replaceAll("\n", "\r\n")],
  ["a.rst", (code) => `So:\n\n${behind("  >>> ", "  ... ", code)}`],
])("any edit of a block in %s keeps the prefix of every line", async (name, page) => {
  const text = fc.string({ unit: fc.constantFrom("é", "a", "\n", "\n", " b"), maxLength: 8 });
  const property = fc.asyncProperty(text, text, text, text, async (before, old, added, after) => {
    const code = `f(${before}${old}${after})`;
    const bytes = Buffer.from(page(code));
    const [document] = await openDocuments(name, bytes);
    const edit = { start: 2 + before.length, end: 2 + before.length + old.length, text: added };
    const origin = document.code.indexOf(code);
    const byteEdits = document.toByteEdits([{ ...edit, start: origin + edit.start, end: origin + edit.end }]);
    expect(withEdits(bytes, byteEdits).toString()).toBe(page(applyEdits(code, [edit])));
  });
  await fc.assert(property, { numRuns: 300 });
});

test("a block is a fragment unless its page binds the name", () => {
  const block = (code) => `\`\`\`python\n${code}\n\`\`\`\n\n`;
  const call = block("repo.save(dry-run=True)");
  const project = new Project({
    "alone.md": block("other = 1") + call,
    "bound.md": block("repo = connect()") + call,
    "starred.md": block("from vcs import *") + call,
  });
  const { findings } = project.report(["alone.md", "bound.md", "starred.md"]);
  expect(findings.map(({ fix }) => fix)).toEqual(["safe", "unsafe", "unsafe"]);
});
