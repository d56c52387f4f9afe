// With more files, workers start at once, and a changed flag would make each compile Node's own code anew.
const MAX_FILES_OF_SMALL_JOB = 500;
// About a hundred times V8's default.
const TIERING_BUDGET = 200_000_000;

/**
 * V8 starts to optimise the grammar during its first parse, and the process cannot exit until that is done, which
 * doubles the time of a small job. A larger budget has the effect of `--liftoff-only` there, but still lets a job that
 * turns out long be optimised. Call before anything is parsed.
 */
export function tuneV8For(files: number): void {
  if (files >= MAX_FILES_OF_SMALL_JOB) return;
  process.getBuiltinModule("node:v8").setFlagsFromString(`--wasm-tiering-budget=${TIERING_BUDGET}`);
}
