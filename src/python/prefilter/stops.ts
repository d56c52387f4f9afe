import kernel from "./mark-bytes.wat";

interface Kernel {
  readonly memory: WebAssembly.Memory;
  readonly mark: (set: number, at: number, end: number, bits: number) => void;
}

const { memory, mark } = new WebAssembly.Instance(new WebAssembly.Module(kernel)).exports as unknown as Kernel;

// The kernel's memory holds the sets, then the source and its padding, then a bitmap for each set.
const BYTES_PER_SET = 16;
const MAX_SETS = 16;
const SOURCE = BYTES_PER_SET * MAX_SETS;
const PAGE = 65536;
const NOT_ASCII = 0xff;

let heap = new Uint8Array(memory.buffer);
let words = new Int32Array(memory.buffer);
let setCount = 0;
const firstWordOf = new Int32Array(MAX_SETS);

/** A set of ASCII characters to search for with `nextStop`. Every byte that is not ASCII is a stop as well. */
export function stopsAt(characters: string): number {
  if (setCount === MAX_SETS) throw new RangeError("too many sets of stops");
  for (const code of Buffer.from(characters)) {
    const row = setCount * BYTES_PER_SET + (code & 15);
    heap[row] = (heap[row] as number) | (1 << (code >> 4));
  }
  return setCount++;
}

/** Makes `bytes` the source that `nextStop` searches. */
export function markStops(bytes: Uint8Array): void {
  const wordCount = (bytes.length >> 5) + 2;
  const end = SOURCE + 32 * wordCount;
  const missing = end + 4 * wordCount * setCount - heap.length;
  if (missing > 0) {
    memory.grow(Math.ceil(missing / PAGE));
    heap = new Uint8Array(memory.buffer);
    words = new Int32Array(memory.buffer);
  }
  heap.set(bytes, SOURCE);
  heap.fill(NOT_ASCII, SOURCE + bytes.length, end);
  for (let set = 0; set < setCount; set++) {
    const bits = end + 4 * wordCount * set;
    mark(set * BYTES_PER_SET, SOURCE, end, bits);
    firstWordOf[set] = bits >> 2;
  }
}

/** The offset of the first stop from `from` on. The 32 offsets after the source are stops too. */
export function nextStop(set: number, from: number): number {
  const bitmap = words;
  let index = (firstWordOf[set] as number) + (from >> 5);
  let start = from;
  let bits = (bitmap[index] as number) >> (from & 31);
  while (bits === 0) {
    bits = bitmap[++index] as number;
    start = (start | 31) + 1;
  }
  return start + 31 - Math.clz32(bits & -bits);
}
