import compiled from "kwfix:scanner";
import type { Span } from "../span.js";
import { hasFields, RESERVED_WORDS, STRING_PREFIXES } from "../words.js";

/** The parentheses of a call that has a `**` argument. */
export interface UnpackingSite {
  readonly open: number;
  readonly firstStars: number;
  readonly close: number;
}

/** A logical line with a dict key, or a store by subscript, that is not plainly a string. */
export interface DoubtfulLine extends Span {
  /** The names that may get such a key stand before this offset. */
  readonly headEnd: number;
}

export interface Scan {
  hasOddKeyword: boolean;
  hasOddAttribute: boolean;
  /** The scan met something that it cannot judge, such as a name that is not ASCII. */
  isOpaque: boolean;
  readonly unpackingSites: UnpackingSite[];
  readonly doubtfulLines: DoubtfulLine[];
}

const LANDMARKS = ["line", "def", "string", "template", "comment", "bracket"] as const;

/** Told of the first byte of each logical line, and of each string, comment and opening bracket. */
export type Trace = (kind: (typeof LANDMARKS)[number], start: number, end: number) => void;

/** The exports of scanner/main.ts. */
interface Scanner {
  readonly memory: WebAssembly.Memory;
  readonly SOURCE: WebAssembly.Global<"i32">;
  readonly PADDING: WebAssembly.Global<"i32">;
  setLength(length: number): void;
  learnReservedWord(): void;
  learnPrefix(hasFields: boolean, isBytes: boolean, isRaw: boolean): void;
  scan(wantsLandmarks: boolean): void;
}

const PAGE_BYTES = 65536;

let scanner: Scanner | undefined;
// One scan runs at a time, and the scanner reports to these.
let found: Scan;
let currentTrace: Trace | undefined;

/** One pass over the bytes of a source that follows strings, comments and brackets, and notes what looks odd. */
export function scan(bytes: Uint8Array, trace?: Trace): Scan {
  scanner ??= startScanner();
  found = { hasOddKeyword: false, hasOddAttribute: false, isOpaque: false, unpackingSites: [], doubtfulLines: [] };
  currentTrace = trace;
  load(scanner, bytes);
  scanner.scan(trace !== undefined);
  return found;
}

function startScanner(): Scanner {
  const host = {
    onUnpacking: (open: number, firstStars: number, close: number) =>
      found.unpackingSites.push({ open, firstStars, close }),
    onDoubtfulLine: (start: number, end: number, headEnd: number) => found.doubtfulLines.push({ start, end, headEnd }),
    onOddKeyword: () => (found.hasOddKeyword = true),
    onOddAttribute: () => (found.hasOddAttribute = true),
    onOpaque: () => (found.isOpaque = true),
    onLandmark: (kind: number, start: number, end: number) => currentTrace?.(LANDMARKS[kind] ?? "line", start, end),
  };
  const started = new WebAssembly.Instance(new WebAssembly.Module(compiled), { host }).exports as unknown as Scanner;
  for (const word of RESERVED_WORDS) {
    load(started, Buffer.from(word));
    started.learnReservedWord();
  }
  for (const prefix of STRING_PREFIXES) {
    load(started, Buffer.from(prefix));
    started.learnPrefix(hasFields(prefix), prefix.includes("b"), prefix.includes("r"));
  }
  return started;
}

function load(into: Scanner, bytes: Uint8Array): void {
  const start = into.SOURCE.value;
  const size = bytes.length + into.PADDING.value;
  const missing = start + size - into.memory.buffer.byteLength;
  if (missing > 0) into.memory.grow(Math.ceil(missing / PAGE_BYTES));
  new Uint8Array(into.memory.buffer, start, size).fill(0, bytes.length).set(bytes);
  into.setLength(bytes.length);
}
