// Nearly every file holds `class` or `from`, as a keyword or in prose. A rename needs only those where it may be more.
import { directlyInside, endsOperand, following, isAssignmentSign, type Token } from "../lexical/token.js";
import { TAKERS_OF_NAMES } from "../proofs/renames/strings.js";
import { mayFollowTarget } from "../semantics/binding/bindings.js";
import { entriesFor, keywordsInExamples } from "../syntax/docstrings.js";
import * as b from "./bytes.js";
import { tokensOf } from "./closer-look.js";
import type { ScannedSource } from "./scanned-source.js";

const GOES_ON = b.byteSet("([.");

/**
 * Whether `proofs/renames` may find a place for this reserved word in a source that binds no such name: in a string,
 * in `class__isnull=`, or as a name that a star import brings.
 */
export function mayReferTo(source: ScannedSource, word: string): boolean {
  const { bytes, lines } = source;
  for (let at = bytes.indexOf(word); at >= 0; at = bytes.indexOf(word, at)) {
    const start = at;
    at += word.length;
    if (b.WORD[b.byteAt(bytes, start - 1)] && bytes[start - 2] !== b.BACKSLASH) continue;
    if (b.WORD[b.byteAt(bytes, at)]) {
      if (bytes.toString("latin1", at, at + 2) === "__") return true;
      continue;
    }
    const line = lines.at(start);
    // `class Job`, `from . import jobs`, or the prose of a docstring.
    const isBeforeWord = bytes[at] === b.SPACE && b.DOTTED[b.byteAt(bytes, at + 1)];
    if (isBeforeWord && (line.start === start || source.isInDocstring(start))) continue;

    const tokens = tokensOf(bytes, line.start, line.end);
    if (!tokens || tokens.some((it) => it.kind === "string" && mayName(it, word, tokens))) return true;
    const isInCode = tokens.some(({ text }) => text === word);
    if (isInCode && hasStarImport(source)) return true;
    at = Math.max(at, line.end);
  }
  return false;
}

function mayName(token: Token, word: string, statement: readonly Token[]): boolean {
  const { text, previous, next } = token;
  if (!text.includes(word)) return false;
  if (previous.kind === "newline" && next.kind === "newline")
    return entriesFor(token, word).length + keywordsInExamples(token, word).length > 0;
  if (!text.match(/\\.|\w+/g)?.includes(word)) return false;
  const shapes = [
    // `"{class}"`, `"{0.class}"`, `"%(class)s"`, `"/<int:class>"`
    String.raw`[{.]${word}[}.[!:]|%\(${word}\)|[<:]${word}>`,
    // `"class"`, `"jobs/class.py"`, `"run = jobs.class:main"`
    String.raw`^(\S*|[^=]*=\s*\S*)["'.:/\\]${word}["'.:/\\]\S*$`,
  ];
  // `@parametrize("size, class", ...)`, `"size class".split()`, `namedtuple("Job", "size class")`
  const takesNames = (it: Token): boolean =>
    ["@", "split", "namedtuple", "NamedTuple", ...TAKERS_OF_NAMES].includes(it.text);
  return shapes.some((it) => new RegExp(it).test(text)) || statement.some(takesNames);
}

/** `job.name = x`, `job.name: str = x`, `job.name, rest = pair` or `with open(path) as job.name` */
export function mayStoreAttribute(source: ScannedSource, name: string): boolean {
  const mayBeTarget = (token: Token): boolean => {
    let outer = token;
    for (; outer.parent; outer = outer.parent) if (endsOperand(outer.parent.previous)) return false;
    for (let it = outer; it.kind !== "newline"; it = following(it)) if (isAssignmentSign(it)) return true;
    for (let it = outer; it.kind !== "newline"; it = it.previous) if (["for", "as"].includes(it.text)) return true;
    return false;
  };
  const { bytes } = source;
  // Most uses go on with a call, an index or another attribute, and need no tokens.
  const mayEndTarget = (at: number): boolean => !GOES_ON[b.byteAt(bytes, at + name.length)];
  const words = source.offsetsOf(name).flatMap((at) => (mayEndTarget(at) && source.wordAt(at)?.token) || []);
  return (
    words.some((it) => it.previous.text === "." && mayFollowTarget(it.next) && mayBeTarget(it)) || source.hasGivenUp
  );
}

/** Whether a call of this name has more than literals as arguments. Not so `lock("disk", wait=True)`. */
export function mayGiveObject(source: ScannedSource, callee: string): boolean {
  const isOpen = (it: Token): boolean => it.partner !== it || (it.kind === "name" && it.next.text !== "=");
  const opens = source.offsetsOf(callee).flatMap((at) => source.wordAt(at)?.token.next ?? []);
  return opens.some((it) => it.text === "(" && directlyInside(it).some(isOpen)) || source.hasGivenUp;
}

/**
 * Whether the code may mean a function or class of this name that a module of the project defines. Most files that hold
 * `tag` have a variable of their own. One that `isGlobal` is only an attribute of a module, or of an unknown callee.
 */
export function mayUseCallable(source: ScannedSource, name: string, isGlobal: boolean): boolean {
  const { bytes, lines } = source;
  const imports = source.offsetsOf("import").map((at) => lines.at(at).start);
  const isImported = (at: number): boolean => imports.includes(lines.at(at).start);
  const mayUse = (at: number): boolean => {
    const token = source.wordAt(at)?.token;
    if (!token) return false;
    const { previous, next } = token;
    const { start, end } = lines.at(at);
    if (isImported(at) || b.isWordAt(bytes, start, "class")) return true;
    if (previous.text === "def") return !isGlobal;
    if (next.text === "=") return false;
    if (previous.text !== ".") return hasStarImport(source);
    const hasMapping = ["**", "kwargs"].some((text) => bytes.subarray(start, end).includes(text));
    return !isGlobal || hasMapping || source.offsetsOf(previous.previous.text).some(isImported);
  };
  return source.offsetsOf(name).some(mayUse) || source.hasGivenUp;
}

function hasStarImport(source: ScannedSource): boolean {
  const { bytes } = source;
  return source.offsetsOf("import").some((at) => bytes[b.skip(bytes, at + "import".length, b.BLANKS)] === b.STAR);
}
