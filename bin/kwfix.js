#!/usr/bin/env node
// CommonJS, by the package.json beside it: see scripts/build.js. The syntax is old, so that any Node gets to the check.
const { existsSync } = require("fs");
const { dirname, join } = require("path");

function stop(message) {
  console.error(`error: ${message}`);
  process.exit(2);
}

const [major, minor] = process.versions.node.split(".").map(Number);
// Node 21, and 22 before 22.3, are newer but lack this function.
if (major < 20 || (major === 20 && minor < 19) || !process.getBuiltinModule) {
  stop(`kwfix needs Node 20.19, or 22.3 or later, and ${process.execPath} is ${process.versions.node}`);
}
const root = dirname(__dirname);
if (!existsSync(join(root, "dist", "cli.cjs"))) stop(`kwfix is not built; run \`npm install\` in ${root}`);

const args = process.argv.slice(2);
require("./bundle.js")
  .load(args[0] === "batch" ? "worker" : "main")
  .exports.main(args);
