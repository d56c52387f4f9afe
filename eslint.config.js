import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// Top to bottom: a layer may import only those after it.
const LAYERS = ["cli", "batch", "report", "files", "engine", "transforms", "python"];
const WITHOUT_IO = ["engine", "transforms", "python"];

const layerRules = LAYERS.map((layer, index) => {
  const above = LAYERS.slice(0, index).map((name) => `**/${name}/**`);
  const io = WITHOUT_IO.includes(layer) ? ["node:fs", "node:fs/*", "node:child_process"] : [];
  const group = [...above, ...io, "../index.js"];
  return {
    files: [`src/${layer}/**`],
    rules: { "no-restricted-imports": ["error", { patterns: [{ group, message: "See docs/architecture.md." }] }] },
  };
});

export default defineConfig(
  { ignores: ["dist", "fixtures"] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ["src/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    // TypeScript takes all of AssemblyScript's integer types for `number`.
    files: ["src/python/prefilter/scanner/*.ts"],
    rules: {
      "@typescript-eslint/no-unnecessary-type-assertion": "off",
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
    },
  },
  layerRules,
);
