const MAX_FILES_OF_SMALL_JOB = 500;

// V8 starts to optimise the grammar during its first parse, and the process cannot exit until that is done, which
// doubles the time of a small job. A hundred times the usual budget has the effect of --liftoff-only there, but still
// lets a job that turns out long be optimised.
const SMALL_JOB_FLAGS = ["--wasm-tiering-budget=200000000"];

// Over a large tree, V8 spends a quarter of the run optimising code that is only warm, and does so again in each thread.
const LARGE_JOB_FLAGS = [
  "--no-turbo-inlining",
  "--wasm-tiering-budget=20000000",
  // Later versions do not know this one, and would complain.
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=600000"] : []),
];

let isTuned = false;

/** Only the first call counts. It must come before anything is parsed, and before a worker starts. */
export function tuneV8For(filesFound: number): void {
  if (isTuned) return;
  isTuned = true;
  const flags = filesFound < MAX_FILES_OF_SMALL_JOB ? SMALL_JOB_FLAGS : LARGE_JOB_FLAGS;
  process.getBuiltinModule("node:v8").setFlagsFromString(flags.join(" "));
}
