import { expect, test } from "vitest";
import { ASSUMPTIONS, DEFAULT_RULES, fixSource } from "../../src/index.js";

const INTRODUCTION = `# Assumptions

<!-- Written from src/python/proofs/assumptions.ts by: npm test -- test/rules/assumptions --update -->

A fix is [safe](rules.md#safe-unsafe-none) if kwfix can prove all that it needs. Each need that it cannot prove is one of
the guesses below, and the report names it. If you know that a guess holds for your code, accept it:

\`\`\`sh
kwfix --assume key-as-written,plain-format src/   # or assume = ["key-as-written"] in [tool.kwfix]
\`\`\`

That applies exactly the fixes that rest on no other guess. A fix that kwfix sees to be wrong stays refused.
`;

test("the page of the assumptions is made from their table", async () => {
  const diff = (before, after) =>
    before
      .split("\n")
      .map((line, at) => (line === after.split("\n")[at] ? ` ${line}` : `-${line}\n+${after.split("\n")[at]}`));
  const sections = ASSUMPTIONS.map(({ name, summary, example: { before, after } }) => {
    return `## ${name}\n\n${summary}\n\n\`\`\`diff\n${diff(before, after).join("\n")}\n\`\`\`\n`;
  });
  await expect([INTRODUCTION, ...sections].join("\n")).toMatchFileSnapshot("../../docs/assumptions.md");
});

const OPT_IN = { "known-template": ["explicit-fields"], "plain-format": ["f-string"] };

test.each(ASSUMPTIONS)("the example of $name rests on that guess alone", async ({ name, example }) => {
  const rules = OPT_IN[name] ?? DEFAULT_RULES;
  expect((await fixSource(example.before, { rules })).text).not.toBe(example.after);
  expect((await fixSource(example.before, { rules, assume: [name] })).text).toBe(example.after);
});
