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

test("git applies the diff of many small edits, also at the very end of a file", () => {
  const piece = fc.constantFrom("", "a", "\n", "b\n", "c\nd", "e\r\n", "1\n2\n3\n4\n5\n6\n7\n");
  const cases = fc.sample(fc.array(fc.tuple(piece, piece, piece)), { seed: 1, numRuns: 300 }).map((parts, index) => {
    let [before, after] = ["", ""];
    const edits = parts.map(([kept, removed, added]) => {
      before += kept + removed;
      after += kept + added;
      return { start: before.length - removed.length, end: before.length, text: added };
    });
    // The engine joins edits that touch.
    const areApart = edits.every(({ start }, at) => at === 0 || edits[at - 1].end < start);
    return { name: `${index}.txt`, before, after: areApart ? after : before, edits: areApart ? edits : [] };
  });
  const project = new Project(Object.fromEntries(cases.map(({ name, before }) => [name, before])));
  const diffs = cases.map(({ name, before, edits }) => unifiedDiff(name, { before: Buffer.from(before), edits }));
  expect(project.exec("git", ["apply", "--whitespace=nowarn"], { input: Buffer.concat(diffs) }).stderr).toBe("");
  expect(cases.map(({ name }) => project.read(name))).toEqual(cases.map(({ after }) => after));
});
