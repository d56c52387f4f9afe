// A question to the project reads all of its code that can run, and not only what can be imported.
import { expect, test } from "vitest";
import { Project } from "../support/command.js";

const CONF = 'TEMPLATE = "{name}"\ndef greet(name):\n    return TEMPLATE.format(**locals())\n';
const STORE = "import conf\nconf.TEMPLATE = load()\n";
const PATCH = 'from unittest import mock\nmock.patch("conf.TEMPLATE", load()).start()\n';

const notebook = (...cells) =>
  JSON.stringify({
    cells: cells.map((source) => ({ cell_type: "code", metadata: {}, outputs: [], source })),
    metadata: {},
    nbformat: 4,
  });
const fixOf = (files) =>
  new Project({ "pyproject.toml": '[project]\nname = "app"\n', "conf.py": CONF, ...files })
    .report(["--check", "conf.py"])
    .findings.map(({ fix }) => fix);

test.each([
  ["a module", { "app.py": STORE }],
  ["a script without an extension", { serve: `#!/usr/bin/env python3\n${STORE}` }],
  ["a script with a dot in its name", { "serve.local.py": STORE }],
  ["a script for Windows", { "serve.pyw": STORE }],
  ["a module that a package hides", { "app.py": STORE, "app/__init__.py": "" }],
  ["a notebook", { "try.ipynb": notebook("%time x = 1", STORE) }],
  ["a notebook, by a string", { "try.ipynb": notebook(PATCH) }],
  ["a notebook whose import comes later", { "try.ipynb": notebook("conf.TEMPLATE = load()", "import conf") }],
  ["a notebook with a broken cell", { "try.ipynb": notebook("def oops(:", STORE) }],
])("a store from %s makes the fix unsafe", (_, files) => {
  expect(fixOf(files)).toEqual(["unsafe"]);
});

test.each([
  "conf.TEMPLATE     = load()",
  "conf.TEMPLATE\t=\tload()",
  "conf.TEMPLATE \\\n  = load()",
  "conf . TEMPLATE = load()",
  "conf.TEMPLATE %= load()",
  "conf.TEMPLATE: str = load()",
  "conf.TEMPLATE, old = load(), 1",
  "[old, conf.TEMPLATE] = load()",
  "for conf.TEMPLATE in load(): run()",
  "with load() as conf.TEMPLATE: run()",
  "if new: conf.TEMPLATE = load()",
])("the store %j makes the fix unsafe", (store) => {
  expect(fixOf({ "app.py": `import conf\n${store}\n` })).toEqual(["unsafe"]);
});

test.each([
  ["a stub", { "app.pyi": STORE }],
  ["a notebook that is no JSON", { "try.ipynb": STORE }],
  [
    "a notebook's output",
    { "try.ipynb": notebook("1").replace('"outputs":[]', `"outputs":[${JSON.stringify(STORE)}]`) },
  ],
])("%s does not run, so it leaves the fix safe", (_, files) => {
  expect(fixOf(files)).toEqual(["safe"]);
});
