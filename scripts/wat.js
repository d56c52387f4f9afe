// Lets a bundler import a WebAssembly text file, as the bytes of its binary form.
import { readFileSync } from "node:fs";
import loadWabt from "wabt";

async function asModule(path) {
  const parsed = (await loadWabt()).parseWat(path, readFileSync(path, "utf8"));
  parsed.validate();
  return `export default new Uint8Array([${parsed.toBinary({}).buffer}]);`;
}

export const watForEsbuild = {
  name: "wat",
  setup: (build) => build.onLoad({ filter: /\.wat$/ }, async ({ path }) => ({ contents: await asModule(path) })),
};

export const watForVite = { name: "wat", load: (id) => (id.endsWith(".wat") ? asModule(id) : undefined) };
