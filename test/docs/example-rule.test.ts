import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ESLint } from "eslint";
import typescript from "typescript-eslint";
import { expect, test, vi } from "vitest";
import { Project } from "../support/command.js";

const ROOT = join(import.meta.dirname, "../..");
const RULES_FOLDER = join(ROOT, "src/transforms");
const EXAMPLE = readFileSync(join(ROOT, "CONTRIBUTING.md"), "utf8").split("```ts\n")[1].split("```")[0];
const PROOF = 'isExactly(python, last.value, "dict")';

test("the rule in CONTRIBUTING.md has a safe fix", async () => {
  const project = new Project({ "rule.ts": EXAMPLE.replaceAll(' from ".', ` from "${RULES_FOLDER}/.`) });
  const { emptyUnpacking } = await import(project.path("rule.ts"));
  const { ALL_RULES } = await import("../../src/transforms/all.js");
  vi.doMock("../../src/transforms/all.js", () => ({ ALL_RULES: [...ALL_RULES, emptyUnpacking] }));
  const { fixSource } = await import("../../src/index.js");

  const { before, after } = emptyUnpacking.example;
  const result = await fixSource(before, { rules: [emptyUnpacking.name] });
  expect(result).toMatchObject({ text: after, findings: [{ fix: "safe" }] });
});

test("ESLint takes that rule, and refuses one that makes its own proof", async () => {
  const eslint = new ESLint({ cwd: ROOT, overrideConfig: typescript.configs.disableTypeChecked });
  const refusalsOf = async (source: string) => {
    const [{ messages }] = await eslint.lintText(source, { filePath: join(RULES_FOLDER, "example.ts") });
    return messages.filter(({ ruleId, fatal }) => fatal || ruleId.startsWith("no-restricted"));
  };
  expect(await refusalsOf(EXAMPLE)).toEqual([]);
  for (const source of [
    `import { PROVED } from "../python/proofs/verdict.js";\n${EXAMPLE.replace(PROOF, "PROVED")}`,
    EXAMPLE.replace(PROOF, '{ kind: "proved" }'),
    EXAMPLE.replace(PROOF, "{} as Verdict"),
    EXAMPLE.replace(PROOF, "{} as never"),
    EXAMPLE.replace(/return fix\(.*/, 'return { ...problem, fix: { title: "", edits: [], guesses: [] } };'),
  ]) {
    expect(await refusalsOf(source), source).toMatchObject([{ message: expect.stringMatching(/proofs|architecture/) }]);
  }
}, 60_000);
