export type WorkerKind = "thread" | "subprocess";

// Any heap in which kwfix starts has room for this.
const ALWAYS_SMALL_BYTES = 16 * 1024;
// The main thread takes no signal while it works. Only a file that is all fixes takes it near a second at this size.
const MAX_BYTES_ON_MAIN_THREAD = 64 * 1024;
// Even the prefilter could take a second over a larger file.
const MAX_BYTES_IN_PROCESS = 2 * 2 ** 20;
// Several times what a file that is all fixes needs.
const HEAP_BYTES_PER_SOURCE_BYTE = 2000;

// A notebook's outputs are only passed over, which takes no heap and little time.
const OUTPUT_BYTES_PER_SOURCE_BYTE = 256;

let knownHeapLimit: number | undefined;

export function heapLimit(): number {
  return (knownHeapLimit ??= process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit);
}

/** What a notebook of this size counts for beside its code. Nothing if it is too large to look into on any thread. */
export function weightOfOutputs(size: number): number | undefined {
  const weight = Math.ceil(size / OUTPUT_BYTES_PER_SOURCE_BYTE);
  return workerNeededFor(weight) ? undefined : weight;
}

/** Who must take a file of this many bytes: nothing if any thread may, the main one too. */
export function workerNeededFor(size: number): WorkerKind | undefined {
  if (size <= ALWAYS_SMALL_BYTES) return undefined;
  if (size > MAX_BYTES_IN_PROCESS || size * HEAP_BYTES_PER_SOURCE_BYTE > heapLimit()) return "subprocess";
  return size > MAX_BYTES_ON_MAIN_THREAD ? "thread" : undefined;
}
