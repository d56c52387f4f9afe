import fc from "fast-check";
import { expect, test } from "vitest";
import { unifiedDiff } from "../../src/report/diff.js";
import { Project } from "../support/command.js";

test("git applies the diff of any one edit that replaces a whole file", () => {
  const text = fc.array(fc.constantFrom("a\n", "b\n", "c\n", "d\n", "\n", "e"), { size: "medium" });
  const pairs = fc
    .sample(fc.tuple(text, text), { seed: 1, numRuns: 200 })
    .map((pair, index) => [`${index}.txt`, ...pair.map((lines) => lines.join(""))]);
  const project = new Project(Object.fromEntries(pairs));
  const diffs = pairs.map(([name, before, after]) =>
    unifiedDiff(name, { before: Buffer.from(before), edits: [{ start: 0, end: before.length, text: after }] }),
  );
  expect(project.exec("git", ["apply", "--whitespace=nowarn"], { input: Buffer.concat(diffs) }).stderr).toBe("");
  expect(pairs.map(([name]) => project.read(name))).toEqual(pairs.map(([, , after]) => after));
});
