// Makes a bundled package wait with its loading until its one function is first called.
import { relative } from "node:path";
import { ROOT } from "./build-stamp.js";

// yargs imports these, but only the help calls them. Loading them compiles large Unicode expressions, which
// would make a run on one file take over a quarter longer.
const DEFERRED = /^(string-width|wrap-ansi)$/;

export const deferredForEsbuild = {
  name: "deferred",
  setup(build) {
    build.onResolve({ filter: DEFERRED, namespace: "file" }, async ({ path, kind, resolveDir }) => {
      // In another namespace, so that this callback is not asked again.
      const real = await build.resolve(path, { kind, resolveDir, namespace: "deferred" });
      return { path: `./${relative(ROOT, real.path)}`, namespace: "deferred" };
    });
    build.onLoad({ filter: /^/, namespace: "deferred" }, ({ path }) => ({
      contents: `export default (...args) => require(${JSON.stringify(path)}).default(...args);`,
      resolveDir: ROOT,
    }));
  },
};
