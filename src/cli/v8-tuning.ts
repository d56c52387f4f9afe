const MAX_FILES_OF_SMALL_JOB = 500;

// V8 starts to optimise the grammar during its first parse, and the process cannot exit until that is done, which
// doubles the time of a small job. A hundred times the usual budget has the effect of --liftoff-only there, but still
// lets a job that turns out long be optimised.
const SMALL_JOB_FLAG = "--wasm-tiering-budget=200000000";

// Each rare path that V8 inlines into the prefilter's loop makes it throw that loop away and compile it again, in every
// thread. Inlining only tiny functions takes a fifth off a large tree.
const LARGE_JOB_FLAG = "--max-inlined-bytecode-size=30";

let isTuned = false;

/** Only the first call counts. It must come before anything is parsed, and before a worker starts. */
export function tuneV8For(filesFound: number): void {
  if (isTuned) return;
  isTuned = true;
  const flag = filesFound < MAX_FILES_OF_SMALL_JOB ? SMALL_JOB_FLAG : LARGE_JOB_FLAG;
  process.getBuiltinModule("node:v8").setFlagsFromString(flag);
}
