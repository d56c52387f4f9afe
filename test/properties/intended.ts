import { expect } from "vitest";
import { fixChecked, samplesOf } from "../support/fixing.js";
import { outcomesOf } from "../support/python.js";
import { PRELUDE } from "./layouts.js";

/** Fixes each sample's `source`, and asks CPython whether it then does what its `meant` does. */
export async function expectIntendedOutcomes(program, options = {}) {
  const samples = samplesOf(program);
  const fixed = [];
  for (const { source } of samples) fixed.push((await fixChecked(source, options)).text);
  const actual = outcomesOf(fixed, PRELUDE);
  const intended = outcomesOf(
    samples.map(({ meant }) => meant),
    PRELUDE,
  );
  for (const [index, { source }] of samples.entries()) {
    expect(intended[index]).not.toContain("raises");
    expect(actual[index], `${source}\n${fixed[index]}`).toBe(intended[index]);
  }
}
