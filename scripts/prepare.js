// Installs what is missing and builds what is stale. Prints only to stderr, as stdout may be a diff.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { isBuilt, ROOT } from "./build-stamp.js";

// What only the tests and the linters need. `--all` installs these too.
const CHECKERS = ["@eslint/js", "ajv", "eslint", "fast-check", "globals", "prettier", "typescript-eslint", "vitest"];
// An install from git runs only this script, perhaps with --global and without devDependencies.
const FLAGS = "--global=false --include=dev --ignore-scripts --no-save --no-audit --no-fund".split(" ");

const readJson = (name) => JSON.parse(readFileSync(join(ROOT, name), "utf8"));
const { name: packageName, dependencies, devDependencies } = readJson("package.json");
const isInstalled = (name) => existsSync(join(ROOT, "node_modules", name, "package.json"));

const missing = Object.keys({ ...dependencies, ...devDependencies }).filter((name) => !isInstalled(name));
const isNeeded = (name) => process.argv.includes("--all") || !(CHECKERS.includes(name) || name.startsWith("@types/"));

if (missing.some(isNeeded)) {
  // With --no-save, `uninstall` installs all that the lockfile has but these, and changes no file.
  const needless = missing.filter((name) => !isNeeded(name));
  const args = [needless.length > 0 ? "uninstall" : "install", ...FLAGS, ...needless];
  // npm names itself here, and so does the wheel's build, which may have none on PATH.
  const npm = process.env.npm_execpath;
  if (npm?.endsWith("npm-cli.js")) run(process.execPath, [npm, ...args]);
  // On Windows, npm is a script that only a shell can start.
  else run("npm", args, { shell: process.platform === "win32" });
}
if (!isBuilt()) run(process.execPath, ["scripts/build.js"]);
if (process.env.npm_config_global === "true" && basename(ROOT).startsWith("git-clone")) undoGlobalLink();

/**
 * During `npm install --global GIT_URL`, npm replaces the folder it is filling with a link to its temporary clone, and
 * then deletes the clone. This puts back a real folder with the dependencies, for npm to unpack the package into.
 */
function undoGlobalLink() {
  const prefix = process.env.npm_config_global_prefix ?? "";
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", packageName);
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync(ROOT)) return;
  unlinkSync(folder);
  for (const [path, { dev, optional }] of Object.entries(readJson("package-lock.json").packages)) {
    if (path !== "" && !dev && !optional) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  }
}

function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ["ignore", 2, 2], ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}
