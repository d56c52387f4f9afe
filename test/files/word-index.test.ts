import { expect, test } from "vitest";
import { WordIndex } from "../../src/files/discovery/word-index.js";
import { wholeText } from "../../src/python/prefilter/word-filter.js";
import { Project } from "../support/command.js";

const FILES = {
  "defines.py": "def query(page_size):\n    pass\n",
  "calls.py": "def other():\n    db.query(page-size=1)\n",
  "quotes.py": 'PARAMETERS = {"page-size": 1}',
  "latin-1.py": Buffer.from("def größe(): pass\n", "latin1"),
  "notebook.ipynb": String.raw`{"source": ["x = 1\nasync = 2"]}`,
};

test.each([
  [["query"], ["defines.py", "calls.py"]],
  [["def query", "page_size"], ["defines.py"]],
  [["def query", "limit"], []],
  [['"page-size"'], ["quotes.py"]],
  [["def größe"], ["latin-1.py"]],
  [["async"], ["notebook.ipynb"]],
])("the files that hold %j are %j", (texts, names) => {
  const project = new Project(FILES);
  const index = new WordIndex(Object.keys(FILES).map((name) => project.path(name)));
  expect(index.filesHolding(texts)).toEqual(names.map((name) => project.path(name)));
});

test.each([
  ["f(**kwargs)", "args", false],
  ["f(kwargs, args)", "args", true],
  ["def query_all(): ...", "def query", false],
  ["def\tquery (self): ...", "def query(", true],
  ["\tname  = 1", " name =", true],
  ["job.name = 1", " name =", false],
  ["café = 1", "café =", true],
  ['x = "conf.TEMPLATE"', 'TEMPLATE"', true],
  [String.raw`"a\nasync"`, "async", true],
])("whether %j holds %j whole: %j", (source, text, holds) => {
  expect(wholeText(text).test(source)).toBe(holds);
});
