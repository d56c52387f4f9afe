// Tells whether dist was built from the sources as they are now.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

const STAMP = join(ROOT, "dist", ".stamp");
const INPUTS = [
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "bin/bundle.js",
  "scripts/build.js",
  "scripts/code-cache.js",
  "scripts/declarations.js",
  "scripts/scanner-plugin.js",
];

/** Includes the version of Node, for which the code cache is made. */
function fingerprint() {
  const sources = readdirSync(join(ROOT, "src"), { recursive: true }).map((name) => join("src", name));
  const hash = createHash("sha256").update(process.version);
  for (const name of [...INPUTS, ...sources.sort()]) {
    const path = join(ROOT, name);
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(`${name}\0`).update(readFileSync(path));
  }
  return hash.digest("hex");
}

export function isBuilt() {
  return existsSync(STAMP) && readFileSync(STAMP, "utf8") === fingerprint();
}

/** The fingerprint is taken first, so that an edit during the build leads to another. */
export async function recordBuild(build) {
  const before = fingerprint();
  await build();
  writeFileSync(STAMP, before);
}
