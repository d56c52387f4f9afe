import { readFileSync } from "node:fs";
import Ajv from "ajv";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { type Option, OPTIONS } from "../../src/files/config/option-table.js";
import { releaseOf, TARGET_VERSIONS } from "../../src/python/language/releases.js";
import { Project } from "../support/command.js";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

function schemaOf({ type, choices, description }: Option) {
  const list = { type: "array", items: choices ? { type: "string", enum: choices } : { type: "string" } };
  const dotted = TARGET_VERSIONS.map((target) => releaseOf(target).join("."));
  // TOML reads 3.9 without quotes as a number, which will do, and 3.10 as 3.1.
  const numbers = dotted.filter((it) => !it.endsWith("0")).map(Number);
  const byType = {
    boolean: { type: "boolean" },
    version: { anyOf: [{ enum: [...TARGET_VERSIONS, ...dotted] }, { type: "number", enum: numbers }] },
    list,
    "table of lists": { type: "object", additionalProperties: list },
  };
  return { description, ...byType[type] };
}

const TABLE = {
  description: "kwfix repairs how Python code passes keyword arguments",
  type: "object",
  additionalProperties: false,
  properties: Object.fromEntries(Object.entries(OPTIONS).map(([key, option]) => [key, schemaOf(option)])),
};

// Taplo applies a schema only to a whole file.
const SCHEMA = {
  $schema: "http://json-schema.org/draft-07/schema#",
  $comment: "Written from src/files/config/option-table.ts by: npm test -- test/files/schema --update",
  title: "A TOML file with a [tool.kwfix] table",
  type: "object",
  properties: { tool: { type: "object", properties: { kwfix: TABLE } } },
};

const validate = new Ajv({ strictKeywords: true }).compile(SCHEMA);
const isValid = (toml: string) => validate(parse(toml));
const pyproject = (table: string) => `[project]\nname = "a"\n[tool.ruff]\nfix = true\n[tool.kwfix]\n${table}\n`;

test("the schema is made from the table of options", async () => {
  await expect(`${JSON.stringify(SCHEMA, null, 2)}\n`).toMatchFileSnapshot("../../kwfix.schema.json");
});

test("the schema and the command accept and refuse the same tables", () => {
  const good = [
    "",
    'select = ["ALL"]\nextend-select = ["f-string"]\nignore = ["format-map"]',
    'unsafe-fixes = true\nassume = ["no-slip"]\nextend-safe-fixes = ["ALL"]\nextend-unsafe-fixes = ["dict-merge"]',
    'rename = ["async=background"]\nguard-calls = ["Model.objects.create"]\nsearch-paths = ["."]',
    'exclude = []\nextend-exclude = ["/a"]\nextend-include = ["*.md"]\nforce-exclude = true\nrespect-gitignore = false',
    'per-file-ignores = { "tests/" = ["ALL", "f-string"] }',
    ...['"py27"', '"3.10"', "3.9", "3.11"].map((version) => `target-version = ${version}`),
  ];
  const bad = [
    "unsafe_fixes = true",
    'unsafe-fixes = "yes"',
    'select = "format-map"',
    'select = ["fstring"]',
    'ignore = ["ALL"]',
    'assume = ["format-map"]',
    "exclude = [1]",
    'per-file-ignores = ["a.py"]',
    'per-file-ignores = { "a.py" = ["format"] }',
    ...['"py34"', "3.10", '["py39"]'].map((version) => `target-version = ${version}`),
  ];
  const tables = [...good, ...bad];
  expect(tables.filter((table) => !isValid(pyproject(table)))).toEqual(bad);

  const project = new Project(
    Object.fromEntries(tables.map((table, at) => [`${at}/pyproject.toml`, pyproject(table)])),
  );
  const refused = project.report(["--check", "."]).errors.map(({ path }) => tables[parseInt(path)]);
  expect(refused.sort()).toEqual(bad.toSorted());
});

test("the manual names every key, and its tables are valid", () => {
  const manual = read("docs/configuration.md");
  for (const key of Object.keys(OPTIONS)) expect(manual).toContain(`\`${key}\``);
  const examples = [...manual.matchAll(/```toml\n(\[tool\.kwfix\][^`]*)```/g)];
  expect(examples).not.toEqual([]);
  for (const [, example] of examples) expect(isValid(example), example).toBe(true);
});

test("npm ships the schema", () => {
  expect(JSON.parse(read("package.json")).files).toContain("kwfix.schema.json");
});
