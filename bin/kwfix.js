#!/usr/bin/env node
// CommonJS, by the package.json beside it: see scripts/build.js.
// eslint-disable-next-line @typescript-eslint/no-require-imports
require("../dist/cli.cjs").main(process.argv.slice(2));
