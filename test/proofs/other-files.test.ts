// A key may be read by a file that is no Python.
import { expect, test } from "vitest";
import { Project } from "../support/command.js";

const MAIN = "saved = []\ndef load(**over):\n    saved.append(over)\n\nload(page-size=2)\n";
const fixOf = (files) =>
  new Project({ "pyproject.toml": '[project]\nname = "app"\n', ...files }).report(["--check", "main.py"]).findings[0];

test.each([
  ["templates/page.html", "<p>{{ page_size }}</p>"],
  ["schema.sql", "create table pages(page_size integer);"],
  ["saved-on-windows.sql", Buffer.from("\ufeffselect page_size from pages;", "utf16le")],
  ["defaults.json", '{"pageSize": 1}'],
])("another spelling in %s makes the literal unsafe", (name, text) => {
  const finding = fixOf({ "main.py": MAIN, [name]: text });
  expect(finding).toMatchObject({ fix: "unsafe", assumptions: ["key-as-written"] });
  expect(finding.message).toContain(`\`${name.split("/").at(-1)}\` has`);
});

test("the key itself, a longer word and an ignored file do not count", () => {
  const files = { "a.json": '{"page-size": 1, "max_page_size": 2}', "out.log": "page_size", ".gitignore": "*.log\n" };
  expect(fixOf({ "main.py": MAIN, ...files })).toMatchObject({ fix: "safe" });
});

test("a parameter that gives the value counts if a mapping is unpacked into its function", () => {
  const main = "jobs = []\ndef later(**kw): jobs.append(kw)\ndef purge(dry_run=False):\n    later(dry-run=dry_run)\n";
  expect(fixOf({ "main.py": main })).toMatchObject({ fix: "safe" });
  expect(fixOf({ "main.py": `${main}purge(**jobs[0])\n` })).toMatchObject({ fix: "unsafe" });
});
