import { existsSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

// Top to bottom: a layer may import only those after it, and so may a folder among those of its layer.
const LAYERS = ["cli", "server", "batch", "report", "files", "engine", "transforms", "python", "util"];
const FOLDERS = {
  files: ["runner", "program", "discovery", "config", "project", "documents", "disk"],
  python: [
    "ipython",
    "prefilter",
    "proofs",
    "semantics",
    "versions",
    "stdlib",
    "syntax",
    "lexical",
    "language",
    "text",
  ],
  "python/semantics": ["queries", "signatures", "evaluator", "flow", "binding"],
};
const WITHOUT_IO = ["engine", "transforms", "python", "util"];

const before = (names, name) => names.slice(0, names.indexOf(name)).map((above) => `**/${above}/**`);
const forbidding = (folder, group) => ({
  files: [`src/${folder}/**`],
  rules: { "no-restricted-imports": ["error", { patterns: [{ group, message: "See docs/architecture.md." }] }] },
});

/** A later entry replaces an earlier one's patterns, so each folder repeats those of the folder around it. */
function rulesFor(folder, group) {
  const inner = FOLDERS[folder] ?? [];
  return [
    forbidding(folder, group),
    ...inner.flatMap((it) => rulesFor(`${folder}/${it}`, [...group, ...before(inner, it)])),
  ];
}

const layerRules = LAYERS.flatMap((layer) =>
  rulesFor(layer, [
    ...before(LAYERS, layer),
    ...(WITHOUT_IO.includes(layer) ? ["node:fs", "node:fs/*", "node:child_process"] : []),
    // Rules see the semantics and the proofs only through their indexes, which do not offer `PROVED`.
    ...(layer === "transforms" ? ["**/semantics/*/*", "**/proofs/*", "!**/proofs/index.js"] : []),
    ...(layer === "python" || layer === "transforms" ? [] : ["**/proofs/verdict.js"]),
    "../index.js",
  ]),
);

export default defineConfig(
  { ignores: ["dist", "fixtures"] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    // The extension has types only once its own packages are installed, as they are in CI.
    files: ["src/**/*.ts", ...(existsSync("editors/vscode/node_modules") ? ["editors/vscode/src/*.ts"] : [])],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "no-restricted-syntax": [
        "error",
        {
          selector: "CallExpression:matches([callee.name='realpathSync'], [callee.property.name='realpathSync'])",
          message: "Use realpathSync.native. The two differ on Windows short names.",
        },
      ],
    },
  },
  {
    files: ["src/transforms/**/*.ts"],
    ignores: ["src/transforms/rule.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: [
            // Any cast could pass for a verdict, as `{} as never` does.
            ":matches(TSAsExpression, TSTypeAssertion):not([typeAnnotation.typeName.name='const'])",
            "ObjectExpression > Property[key.name='guesses']",
            "ObjectExpression > Property[value.value='proved']",
          ].join(", "),
          message: "A rule asks src/python/proofs for verdicts, and hands them to `fix`. It uses no cast.",
        },
      ],
    },
  },
  {
    // TypeScript takes all of AssemblyScript's integer types for `number`.
    files: ["src/python/prefilter/scanner/*.ts"],
    rules: {
      "@typescript-eslint/no-unnecessary-type-assertion": "off",
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
    },
  },
  { files: ["bin/*.js"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  layerRules,
);
