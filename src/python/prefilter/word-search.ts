// Nearly every file holds `class` or `from`, as a keyword or in prose. A rename needs only those where it may be more.
import { endsOperand, following, type Token } from "../lexical/token.js";
import { TAKERS_OF_NAMES } from "../proofs/renames/strings.js";
import { entriesFor, keywordsInExamples } from "../syntax/docstrings.js";
import type { ScannedSource } from "./scanned-source.js";

// A word may start after an escape, as in `"\nclass"`.
const INSIDE_WORD = /(?<=\w)(?<!\\\w)/y;
const WORD = /\w/y;
const BEFORE_WORD = / [\w.]/y;
const BEFORE_END_OF_TARGET = /[\s\\]*([,:)\]]|in\b|[^\w\s.([]{0,2}=)/y;
const ASSIGNMENT = /^(?![=!<>]=$)\W*=$/;
const CLASS = /class\b/y;
const STAR_IMPORT = /import[\s\\]*\*/y;

/**
 * Whether `proofs/renames` may find a place for this reserved word in a source that binds no such name: in a string,
 * in `class__isnull=`, or as a name that a star import brings.
 */
export function mayReferTo(source: ScannedSource, word: string): boolean {
  const { text } = source;
  for (let at = text.indexOf(word); at >= 0; at = text.indexOf(word, at)) {
    const start = at;
    at += word.length;
    if (source.has(INSIDE_WORD, start)) continue;
    if (text.startsWith("__", at)) return true;
    if (source.has(WORD, at)) continue;
    const line = source.lineAt(start);
    // `class Job`, `from . import jobs`, or the prose of a docstring.
    if (source.has(BEFORE_WORD, at) && (line.start === start || source.isInDocstring(start))) continue;

    const tokens = source.tokensIn(line);
    if (!tokens || tokens.some((it) => it.kind === "string" && mayName(it, word, tokens))) return true;
    const isInCode = tokens.some((it) => it.text === word);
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
    for (let it = outer; it.kind !== "newline"; it = following(it)) if (ASSIGNMENT.test(it.text)) return true;
    for (let it = outer; it.kind !== "newline"; it = it.previous) if (["for", "as"].includes(it.text)) return true;
    return false;
  };
  const mayEndTarget = (at: number): boolean => source.has(BEFORE_END_OF_TARGET, at + name.length);
  const words = source.offsetsOf(name).flatMap((at) => (mayEndTarget(at) && source.wordAt(at)) || []);
  return words.some((it) => it.previous.text === "." && mayBeTarget(it)) || source.hasGivenUp;
}

/**
 * Whether the code may mean a function or class of this name that a module of the project defines. Most files that hold
 * `tag` have a variable of their own. One that `isGlobal` is only an attribute of a module, or of an unknown callee.
 */
export function mayUseCallable(source: ScannedSource, name: string, isGlobal: boolean): boolean {
  const imports = source.offsetsOf("import").map((at) => source.lineAt(at).start);
  const isImported = (at: number): boolean => imports.includes(source.lineAt(at).start);
  const mayUse = (at: number): boolean => {
    const token = source.wordAt(at);
    if (!token) return false;
    const { previous, next } = token;
    const { start, end } = source.lineAt(at);
    if (isImported(at) || source.has(CLASS, start)) return true;
    if (previous.text === "def") return !isGlobal;
    if (next.text === "=") return false;
    if (previous.text !== ".") return hasStarImport(source);
    const hasMapping = ["**", "kwargs"].some((text) => source.text.slice(start, end).includes(text));
    return !isGlobal || hasMapping || source.offsetsOf(previous.previous.text).some(isImported);
  };
  return source.offsetsOf(name).some(mayUse) || source.hasGivenUp;
}

function hasStarImport(source: ScannedSource): boolean {
  return source.offsetsOf("import").some((at) => source.has(STAR_IMPORT, at));
}
