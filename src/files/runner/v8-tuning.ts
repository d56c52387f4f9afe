// These change while V8 may be compiling in the background, so each must be a budget. It aborts the process if a flag
// such as --max-inlined-bytecode-size changes its verdict on a function halfway.
const COMMON_FLAGS = [
  // A run is over before most optimised code pays for itself, so V8 is told to inline little.
  "--max-inlined-bytecode-size-cumulative=120",
  // Tokens outlive a small young generation, and are then copied again and again.
  "--semi-space-growth-factor=16",
  // V8 starts to optimise the grammar during its first parse, and the process cannot exit until that is done, which
  // doubles the time of a small job. A hundred times the usual budget has the effect of --liftoff-only there, but
  // still lets a job that turns out long be optimised.
  "--wasm-tiering-budget=200000000",
];

// How much of a function must run before V8 optimises it. Many threads leave the compiler no core of its own, and each
// has its code compiled again.
const BUDGETS = { "one thread": 150_000, "many threads": 300_000 };

let budget = 0;

/**
 * Call it before anything is parsed, but no sooner than that: the prefilter's scanner should be optimised at once, and
 * under changed flags a thread starts without the code caches. The budget never shrinks.
 */
export function tuneV8For(load: keyof typeof BUDGETS): void {
  if (BUDGETS[load] <= budget) return;
  budget = BUDGETS[load];
  // Later versions do not know this flag, and would complain.
  const ofNode20 = process.versions.node.startsWith("20.") ? [`--interrupt-budget=${budget}`] : [];
  // Many threads leave no core to the collector's helpers, for which each collection would wait.
  const ofLoad = load === "many threads" ? ["--no-parallel-scavenge"] : [];
  process.getBuiltinModule("node:v8").setFlagsFromString([...COMMON_FLAGS, ...ofNode20, ...ofLoad].join(" "));
}
