import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { DEFAULT_RULES, fixSource, RULES } from "../../src/index.js";
import { compileError, hasPython, runPython } from "../support/python.js";

const INPUT = join(import.meta.dirname, "../../fixtures/input");
const OUTPUT = join(import.meta.dirname, "../../fixtures/output");
const OPTIONS = "# options: ";

const names = (folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".py"))
    .sort();
const read = (folder, name) => readFileSync(join(folder, name), "utf8");

function optionsOf(source) {
  const { extend = [], ...options } = source.startsWith(OPTIONS)
    ? JSON.parse(source.split("\n")[0].slice(OPTIONS.length))
    : {};
  return { ...options, rules: [...DEFAULT_RULES, ...extend] };
}

function expectStored(name, actual) {
  if (process.env.UPDATE_FIXTURES) {
    mkdirSync(dirname(join(OUTPUT, name)), { recursive: true });
    writeFileSync(join(OUTPUT, name), actual);
  }
  expect(actual).toBe(read(OUTPUT, name));
}

/** The interpreter that judges a fixture. */
function pythonFor(name) {
  if (name.endsWith("python-2.py")) return "python2.7";
  return name.endsWith("newer-syntax.py") ? "python3.15" : "python3";
}

describe.each(names(INPUT))("%s", async (name) => {
  const source = read(INPUT, name);
  const options = optionsOf(source);
  const result = await fixSource(source, options);
  const python = pythonFor(name);
  const canRun = hasPython(python, python === "python3");
  const printed = name.replace(".py", ".stdout");

  test("gives the stored output and findings", () => {
    expect(result.error).toBeUndefined();
    expectStored(name, result.text);
    const lines = result.findings.map(
      ({ line, column, rule, fix, applied, message }) =>
        `${line}:${column} ${rule} ${fix} ${applied ? "applied" : "left"}: ${message}\n`,
    );
    expectStored(name.replace(".py", ".findings"), lines.join(""));
  });

  test("a second run changes nothing", async () => {
    expect((await fixSource(result.text, options)).text).toBe(result.text);
  });

  test("the prefilter hides no finding", async () => {
    expect((await fixSource(source, { ...options, prefilter: false })).findings).toEqual(result.findings);
  });

  test.runIf(canRun)("compiles, unless an invalid name is left", () => {
    const isLeftInvalid = result.findings.some(({ isSyntaxError, applied }) => isSyntaxError && !applied);
    expect(compileError(result.text, python) !== undefined).toBe(isLeftInvalid);
  });

  if (!existsSync(join(OUTPUT, printed))) return;
  test.runIf(canRun)("prints what it should, and what it did", () => {
    const after = runPython(result.text, python);
    expect(after.stderr).toBe("");
    expectStored(printed, after.stdout);
    const before = runPython(source, python);
    if (before.status === 0) expect(after.stdout).toBe(before.stdout);
  });
});

test("every rule has fixtures, and every output has an input", () => {
  expect(readdirSync(INPUT).sort()).toEqual(RULES.map(({ name }) => name).sort());
  expect(names(OUTPUT)).toEqual(names(INPUT));
});

test.runIf(hasPython("pypy3", true))("str.format with a non-string key fails on PyPy until it is fixed", () => {
  const name = "non-string-keys/str-format.py";
  expect(runPython(read(INPUT, name), "pypy3").stderr).toContain("TypeError");
  expect(runPython(read(OUTPUT, name), "pypy3").stdout).toBe(read(OUTPUT, name.replace(".py", ".stdout")));
});
