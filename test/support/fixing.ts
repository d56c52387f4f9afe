import fc from "fast-check";
import { expect } from "vitest";
import { fixSource, type FixOptions } from "../../src/index.js";

/** Fixes a source, and checks what every result must keep to. */
export async function fixChecked(source: string, options: FixOptions = {}) {
  const result = await fixSource(source, options);
  expect(result.error, source).toBeUndefined();
  expect((await fixSource(source, { ...options, prefilter: false })).findings, source).toEqual(result.findings);
  expect((await fixSource(result.text, options)).text, source).toBe(result.text);
  const edited = result.edits.reduceRight(
    (text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end),
    source,
  );
  expect(edited).toBe(result.text);
  return result;
}

/** The same samples on every run. `SEED` and `SAMPLES` ask for others, and for more. */
export function samplesOf<T>(arbitrary: fc.Arbitrary<T>): T[] {
  return fc.sample(arbitrary, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.SAMPLES ?? 400) });
}
