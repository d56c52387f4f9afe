// Packs the extension with the built command into kwfix.vsix, or into the file that the argument names.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";
import { ROOT } from "../../scripts/build-stamp.js";

const HERE = import.meta.dirname;
// A code cache fits only the Node that made it, which is not the editor's.
const NOT_LOADED = /\.(cache|map|[cm]?ts)$/;

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));
const stage = mkdtempSync(join(tmpdir(), "kwfix-vsix-"));
try {
  copy(HERE, ["README.md"], stage);
  copy(ROOT, ["LICENSE"], stage);
  copy(ROOT, ["package.json", "bin", "dist", ...packagesOf(ROOT)], join(stage, "server"));
  copy(HERE, packagesOf(HERE), join(stage, "client"));
  const manifest = { ...readJson(HERE, "package.json"), version: readJson(ROOT, "package.json").version };
  writeFileSync(join(stage, "package.json"), JSON.stringify({ ...manifest, files: ["client", "server", "LICENSE"] }));
  await build({
    entryPoints: [join(HERE, "src/extension.ts")],
    outfile: join(stage, manifest.main),
    bundle: true,
    packages: "external",
    platform: "node",
  });
  const packagePath = resolve(process.argv[2] ?? join(ROOT, "kwfix.vsix"));
  await createVSIX({ cwd: stage, packagePath, dependencies: false, allowMissingRepository: true });
} finally {
  rmSync(stage, { recursive: true });
}

/** The folders of those that are loaded at run time. Each has its licence in it. */
function packagesOf(project) {
  const { packages } = readJson(project, "package-lock.json");
  return Object.keys(packages).filter((path) => path !== "" && !packages[path].dev && !packages[path].optional);
}

function copy(from, names, to) {
  const filter = (path) => !NOT_LOADED.test(path);
  for (const name of names) cpSync(join(from, name), join(to, name), { recursive: true, dereference: true, filter });
}
