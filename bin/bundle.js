// Loads the command's bundle with V8's code cache, which spares a small run most of its compiling.
// The build writes the cache, and a run only reads it. Without one that fits, the bundle is compiled as usual.
const { readFileSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { Script } = require("node:vm");

const BUNDLE = join(__dirname, "..", "dist", "cli.cjs");

/** A worker or a batch has a long job, so their cache holds more functions than a small run would want to read. */
const cacheOf = (role) => `${BUNDLE}.${role}.${process.version}-${process.platform}-${process.arch}.cache`;

/**
 * V8 checks only the length of the source, and crashes on damaged data. So the file holds the source that it was made
 * from, and then the data twice. Comparing takes less time than loading a module that has a checksum.
 */
function readCache(file, source) {
  try {
    const stored = readFileSync(file);
    const middle = (source.length + stored.length) / 2;
    const data = stored.subarray(source.length, middle);
    return source.equals(stored.subarray(0, source.length)) && data.equals(stored.subarray(middle)) ? data : undefined;
  } catch {
    return undefined;
  }
}

exports.load = (role = "main") => {
  const source = readFileSync(BUNDLE);
  // The bundle is ASCII.
  const script = new Script(`(function (module, require, __filename, __dirname) {${source.toString("latin1")}\n})`, {
    filename: BUNDLE,
    cachedData: readCache(cacheOf(role), source),
  });
  const module = { exports: {} };
  script.runInThisContext()(module, require, BUNDLE, dirname(BUNDLE));
  return {
    exports: module.exports,
    usedCache: script.cachedDataRejected === false,
    /** Stores the functions that have run so far. */
    saveCache: () => {
      const data = script.createCachedData();
      writeFileSync(cacheOf(role), Buffer.concat([source, data, data]));
    },
  };
};
