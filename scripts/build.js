// Bundles the command and the library into dist.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";
import { recordBuild, ROOT } from "./build-stamp.js";
import { writeCodeCache } from "./code-cache.js";
import { libraryDeclarations } from "./declarations.js";
import { scannerForEsbuild } from "./scanner-plugin.js";

const DIST = join(ROOT, "dist");
const STDLIB = join(ROOT, "src/python/stdlib");
const WASM_FILES = ["web-tree-sitter", "tree-sitter-python"].map((name) => `node_modules/${name}/${name}.wasm`);

const SHARED = {
  absWorkingDir: ROOT,
  outdir: DIST,
  bundle: true,
  platform: "node",
  target: "node20.19",
  mainFields: ["module", "main"],
  // They are large, and few runs load them.
  external: ["iconv-lite", "markdown-it"],
  define: { WASM_IS_BESIDE_BUNDLE: "true" },
  // tree-sitter's loader has one, for a feature that no grammar uses.
  logOverride: { "direct-eval": "silent" },
  // Less to read at each start, and without comments V8 keeps it in one byte a character.
  minifyWhitespace: true,
  // It puts the value of a constant in place of its name.
  minifySyntax: true,
  lineLimit: 200,
  plugins: [scannerForEsbuild],
  metafile: true,
  write: false,
  logLevel: "warning",
};

// CommonJS, because starting Node's ES module loader takes a tenth of a small run, and again in each worker.
const COMMAND = {
  // The server is a bundle of its own, so that no other run has to read it.
  entryPoints: { cli: "src/cli/main.ts", server: "src/server/server.ts" },
  format: "cjs",
  outExtension: { ".js": ".cjs" },
  // Its ES module declares a `require` of its own, which would hide the one that takes the place of `import()`.
  alias: { "web-tree-sitter": "./node_modules/web-tree-sitter/web-tree-sitter.cjs" },
  // It saves a small run a twentieth of its time. `KEEP_NAMES=1 npm run build` keeps them, for profiles and stack traces.
  minifyIdentifiers: !process.env.KEEP_NAMES,
  supported: { "dynamic-import": false },
  define: { ...SHARED.define, "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
};

// It keeps its names, for the stack traces of its users.
const LIBRARY = { entryPoints: ["src/index.ts"], format: "esm" };

await recordBuild(async () => {
  const results = await Promise.all([COMMAND, LIBRARY].map((options) => build({ ...SHARED, ...options })));
  rmSync(DIST, { recursive: true, force: true });
  mkdirSync(DIST);
  for (const { path, contents } of results.flatMap((result) => result.outputFiles)) writeFileSync(path, contents);
  for (const file of WASM_FILES) writeFileSync(join(DIST, basename(file)), readFileSync(join(ROOT, file)));
  writeFileSync(join(DIST, "stdlib.txt"), readFileSync(join(STDLIB, "stdlib.txt")));
  const inputs = [...WASM_FILES, ...results.flatMap((result) => Object.keys(result.metafile.inputs))];
  writeFileSync(join(DIST, "THIRD-PARTY-LICENSES.txt"), licencesOf(inputs));
  writeFileSync(join(DIST, "index.d.ts"), libraryDeclarations());
  await writeCodeCache();
});

function licencesOf(inputs) {
  const folders = new Set(
    inputs.flatMap((input) => /^node_modules\/(?:.*node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(input) ?? []),
  );
  const sections = [...folders].sort().map((folder) => {
    const read = (name) => readFileSync(join(ROOT, folder, name), "utf8");
    const { name, version, license } = JSON.parse(read("package.json"));
    const texts = readdirSync(join(ROOT, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (texts.length === 0) throw new Error(`${name} is bundled but has no licence file`);
    return `${name} ${version} (${license})\n\n${texts.map(read).join("\n").trim()}\n`;
  });
  sections.push(readFileSync(join(STDLIB, "NOTICE.txt"), "utf8"));
  return sections.join(`\n${"-".repeat(80)}\n\n`);
}
