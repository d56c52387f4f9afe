// Installs what is missing and builds what is stale. Prints only to stderr, as stdout may be a diff.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isBuilt, ROOT } from "./build-stamp.js";

// An install from git runs only this script, perhaps with --global and without devDependencies.
const INSTALL = "install --global=false --include=dev --ignore-scripts --no-save --no-audit --no-fund".split(" ");

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const isInstalled = (name) => existsSync(join(ROOT, "node_modules", name, "package.json"));

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  // On Windows, npm is a script that only a shell can start.
  run("npm", INSTALL, { shell: process.platform === "win32" });
}
if (!isBuilt()) run(process.execPath, ["scripts/build.js"]);

function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ["ignore", 2, 2], ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}
