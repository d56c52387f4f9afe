// Bundles the command and the library into dist.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { recordBuild, ROOT } from "./build-stamp.js";

const DIST = join(ROOT, "dist");
const LIBRARY = "src/index.ts";
const hasLibrary = existsSync(join(ROOT, LIBRARY));

await recordBuild(async () => {
  const { metafile, outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: { cli: "src/cli/main.ts", worker: "src/files/worker.ts", ...(hasLibrary && { index: LIBRARY }) },
    outdir: DIST,
    bundle: true,
    // What is imported with import() stays in a file of its own, which most runs never load.
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20.19",
    mainFields: ["module", "main"],
    // These find their .wasm files beside themselves.
    external: ["web-tree-sitter", "tree-sitter-python"],
    // Bundled CommonJS packages require Node's own modules.
    banner: { js: "const require = (name) => process.getBuiltinModule(name);" },
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  rmSync(DIST, { recursive: true, force: true });
  mkdirSync(DIST);
  for (const { path, contents } of outputFiles) writeFileSync(path, contents);
  writeFileSync(join(DIST, "THIRD-PARTY-LICENSES.txt"), licencesOf(Object.keys(metafile.inputs)));
  if (hasLibrary) emitDeclarations();
});

function licencesOf(inputs) {
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
  const sections = [...folders].sort().map((folder) => {
    const read = (name) => readFileSync(join(ROOT, folder, name), "utf8");
    const { name, version, license } = JSON.parse(read("package.json"));
    const texts = readdirSync(join(ROOT, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    if (texts.length === 0) throw new Error(`${name} is bundled but has no licence file`);
    return `${name} ${version} (${license})\n\n${texts.map(read).join("\n").trim()}\n`;
  });
  return sections.join(`\n${"-".repeat(80)}\n\n`);
}

// `npm run lint` checks the types; doing it here too would triple the time of a build.
function emitDeclarations() {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const flags = ["--project", "tsconfig.build.json", "--emitDeclarationOnly", "--noCheck"];
  execFileSync(process.execPath, [tsc, ...flags], { cwd: ROOT, stdio: ["ignore", 2, 2] });
}
