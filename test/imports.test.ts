// ESLint keeps imports pointing down the layers. This keeps circles out of each layer.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const SRC = fileURLToPath(new URL("../src", import.meta.url));
// An expression holds expressions, so the files that evaluate them call each other.
const MAY_BE_IN_A_CIRCLE = /^python\/semantics\/evaluator\//;

function importsOf(file: string): string[] {
  const text = readFileSync(join(SRC, file), "utf8");
  // In the analysis, a helper may name the type of the class that calls it.
  const counted = file.startsWith("python/") ? text.replace(/^import type [^;]*;/gm, "") : text;
  const names = ts.preProcessFile(counted).importedFiles.map(({ fileName }) => fileName);
  return names.filter((name) => name.startsWith(".")).map((name) => join(dirname(file), name.replace(/js$/, "ts")));
}

test("no file imports itself by way of others", () => {
  const files = readdirSync(SRC, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".ts"));
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  const isInCircle = (file: string) => {
    const reached = new Set(imports.get(file));
    for (const next of reached) for (const further of imports.get(next) ?? []) reached.add(further);
    return reached.has(file);
  };
  const circled = files.filter(isInCircle);
  expect(circled).toContain("python/semantics/evaluator/expressions.ts");
  expect(circled.filter((file) => !MAY_BE_IN_A_CIRCLE.test(file))).toEqual([]);
});
