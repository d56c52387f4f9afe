import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { keysOf } from "../../src/python/semantics/evaluator/dicts.js";
import { GAP } from "../../src/python/semantics/evaluator/values.js";
import { samplesOf } from "../support/fixing.js";
import { describeValues, modelOf, revealsIn } from "../support/model.js";
import { programs } from "./programs.js";

function matchesText(pattern, text) {
  return new RegExp(`^${pattern.replaceAll(GAP, ".*")}$`).test(text);
}

/** Whether the evaluator's value allows for what CPython had. */
function allows(value, actual) {
  if (value.kind === "unknown") return true;
  if (value.kind === "str") return actual.type === "str" && value.texts.some((it) => matchesText(it, actual.text));
  if (value.kind !== "dict")
    return value.type === actual.type || (value.type === "number" && ["int", "float"].includes(actual.type));
  if (actual.type !== "dict") return false;
  const { known, rest } = keysOf([value]);
  const mayBe = (key, real) => key.values.read().some((it) => allows(it, real));
  const isListed = (real) =>
    rest === "any" || (rest === "strings" && real.type === "str") || known.some((key) => mayBe(key, real));
  return (
    actual.keys.every(isListed) && known.every((key) => !key.isCertain || actual.keys.some((real) => mayBe(key, real)))
  );
}

test("what a variable holds in CPython is among the evaluator's values", async () => {
  const sources = samplesOf(programs);
  const script = join(import.meta.dirname, "observe.py");
  const { stdout, stderr } = spawnSync("python3", ["-W", "ignore", script], {
    input: JSON.stringify(sources),
    maxBuffer: 2 ** 28,
  });
  expect(stderr.toString()).toBe("");

  let [observations, definite] = [0, 0];
  for (const [index, seen] of JSON.parse(stdout.toString()).entries()) {
    const python = await modelOf(sources[index]);
    const marks = revealsIn(python);
    for (const [mark, name, actual] of seen) {
      const values = python.valuesOfName(name, marks[mark]);
      const isAllowed = actual
        ? values.some((value) => allows(value, actual))
        : !python.isCertainlyBound(python.scopes.lookup(name, marks[mark]), marks[mark]);
      if (!isAllowed)
        expect.fail(
          `${name} at ${mark} is ${JSON.stringify(actual)}, not ${describeValues(values)}:\n${sources[index]}`,
        );
      observations++;
      if (values.every(({ kind }) => kind !== "unknown")) definite++;
    }
  }
  // An evaluator that knew nothing would be sound too.
  expect(observations).toBeGreaterThan(5 * sources.length);
  expect(definite / observations).toBeGreaterThan(0.75);
});
