import compiled from "kwfix:scanner";
import type { Span } from "../text/span.js";
import { hasFields, RESERVED_WORDS, STRING_PREFIXES } from "../language/words.js";

/** The parentheses of a call that has a `**` argument. */
export interface UnpackingSite {
  readonly open: number;
  readonly firstStars: number;
  readonly close: number;
}

export interface Scan {
  hasOddKeyword: boolean;
  hasOddAttribute: boolean;
  hasReservedName: boolean;
  /** A closing bracket has no partner, so the scan may have taken the arguments of a call for something else. */
  hasStrayCloser: boolean;
  hasExecCall: boolean;
  /** The scan met something that it cannot judge, such as a name that is not ASCII. */
  isOpaque: boolean;
  readonly unpackingSites: UnpackingSite[];
  /** Where each `locals()` and `vars()` starts. */
  readonly localsCalls: number[];
  /** Where each logical line starts, and then the length. The next scan overwrites it. */
  lines: Int32Array;
}

const LANDMARKS = ["string", "template", "comment", "bracket"] as const;

/** Told of each string, comment and opening bracket. */
export type Trace = (kind: (typeof LANDMARKS)[number], start: number, end: number) => void;

interface Mark {
  readonly index: number;
  readonly bits: number;
}

/** The exports of scanner/scanner-main.ts. */
interface Scanner {
  readonly memory: WebAssembly.Memory;
  readonly SOURCE: WebAssembly.Global<"i32">;
  readonly PADDING: WebAssembly.Global<"i32">;
  readonly TEXT: WebAssembly.Global<"i32">;
  readonly MAX_TEXT_LENGTH: WebAssembly.Global<"i32">;
  setLength(length: number): void;
  learnReservedWord(): void;
  learnPrefix(hasFields: boolean, isRaw: boolean): void;
  scan(lines: number, wantsLandmarks: boolean): number;
  find(size: number, isWholeWord: boolean, from: number, end: number): number;
  fillWordFilter(filter: number, slots: number): void;
}

const PAGE_BYTES = 65536;
const NO_LINES = new Int32Array();

let scanner: Scanner | undefined;
let textRoom = new Uint8Array();
// One scan runs at a time, and the scanner reports to these.
let found: Scan;
let currentTrace: Trace | undefined;
let marks: Mark[];

/** One pass over the bytes of a source that follows strings, comments and brackets, and notes what looks odd. */
export function scan(bytes: Uint8Array, trace?: Trace): Scan {
  scanner ??= startScanner();
  found = {
    hasOddKeyword: false,
    hasOddAttribute: false,
    hasReservedName: false,
    hasStrayCloser: false,
    hasExecCall: false,
    isOpaque: false,
    unpackingSites: [],
    localsCalls: [],
    lines: NO_LINES,
  };
  currentTrace = trace;
  // Each entry of the table of lines takes four bytes, and each line two bytes of the source or more.
  const table = load(scanner, bytes, 2 * (bytes.length + scanner.PADDING.value));
  const end = scanner.scan(table, trace !== undefined);
  found.lines = new Int32Array(scanner.memory.buffer, table, (end - table) / 4);
  return found;
}

/** The Bloom filter of the words of a source, which the next scan overwrites. */
export function fillWordFilter(bytes: Uint8Array, slots: number): Int32Array {
  scanner ??= startScanner();
  const filter = load(scanner, bytes, 4 * slots);
  scanner.fillWordFilter(filter, slots);
  return new Int32Array(scanner.memory.buffer, filter, slots);
}

/** What a text sets in any filter: `bits` in the slot at `index`, modulo the number of slots. */
export function marksOf(text: string): Mark[] {
  marks = [];
  fillWordFilter(Buffer.from(text), 0);
  return marks;
}

/** Makes this the source that was scanned last, without the scan. */
export function searchIn(bytes: Uint8Array): void {
  load((scanner ??= startScanner()), bytes);
}

/** Whether the source that was scanned last has this ASCII text within `span`. Several times faster than `Buffer.includes`. */
export function findText(text: string, { start, end }: Span): boolean {
  return scanner !== undefined && scanner.find(loadText(scanner, text), false, start, end) >= 0;
}

/** The offsets, within `span` of the source that was scanned last, at which `word` stands whole. */
export function findWord(word: string, { start, end }: Span): number[] {
  const offsets: number[] = [];
  if (!scanner || word === "") return offsets;
  const size = loadText(scanner, word);
  for (let at = start; (at = scanner.find(size, size === word.length, at, end)) >= 0; at += size) offsets.push(at);
  return offsets;
}

/** Returns how much of the text fits. A search for the start of a longer one finds more, but misses nothing. */
function loadText(into: Scanner, text: string): number {
  // The view is empty once the memory has grown.
  if (textRoom.length === 0) textRoom = new Uint8Array(into.memory.buffer, into.TEXT.value, into.MAX_TEXT_LENGTH.value);
  const size = Math.min(text.length, textRoom.length);
  for (let index = 0; index < size; index++) textRoom[index] = text.charCodeAt(index);
  return size;
}

function startScanner(): Scanner {
  const host = {
    onUnpacking: (open: number, firstStars: number, close: number) =>
      found.unpackingSites.push({ open, firstStars, close }),
    onLocals: (start: number) => found.localsCalls.push(start),
    onOddKeyword: () => (found.hasOddKeyword = true),
    onOddAttribute: () => (found.hasOddAttribute = true),
    onReservedName: () => (found.hasReservedName = true),
    onExec: () => (found.hasExecCall = true),
    onStrayCloser: () => (found.hasStrayCloser = true),
    onOpaque: () => (found.isOpaque = true),
    onMark: (index: number, bits: number) => marks.push({ index, bits }),
    onLandmark: (kind: number, start: number, end: number) => currentTrace?.(LANDMARKS[kind] ?? "bracket", start, end),
  };
  const started = new WebAssembly.Instance(new WebAssembly.Module(compiled), { host }).exports as unknown as Scanner;
  for (const word of RESERVED_WORDS) {
    load(started, Buffer.from(word));
    started.learnReservedWord();
  }
  for (const prefix of STRING_PREFIXES) {
    load(started, Buffer.from(prefix));
    started.learnPrefix(hasFields(prefix), prefix.includes("r"));
  }
  return started;
}

/** Returns the address of `room` free bytes. */
function load(into: Scanner, bytes: Uint8Array, room = 0): number {
  const start = into.SOURCE.value;
  const size = bytes.length + into.PADDING.value;
  const table = (start + size + 3) & ~3;
  const missing = table + room - into.memory.buffer.byteLength;
  if (missing > 0) into.memory.grow(Math.ceil(missing / PAGE_BYTES));
  new Uint8Array(into.memory.buffer, start, size).fill(0, bytes.length).set(bytes);
  into.setLength(bytes.length);
  return table;
}
