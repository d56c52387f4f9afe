import { pastLineEnd } from "../text/lines.js";
import { endOfMatch, matchAt } from "../text/patterns.js";
import type { Span } from "../text/span.js";
import { combined, effectsOfCode, linesFor, statementsFor, UNKNOWN, wordsIn, type Effects } from "./cell-effects.js";
import { effectsOfCellMagic, effectsOfLineMagic, hasOwnScope, hasPythonBody, isLineMagic } from "./magics.js";
import { readStatement } from "./lexemes.js";

/** Python to take the place of a stretch that only IPython understands. */
export interface StandIn extends Span {
  readonly text: string;
}

/** A cell that is Python once its stand-ins are in place, unless it has a syntax error. */
export interface PythonCell {
  readonly kind: "python";
  /** Whole lines of Python to go before and after the cell. */
  readonly before: string;
  readonly after: string;
  readonly standIns: readonly StandIn[];
  /** `false` if it seems to leave a string or a bracket open, which would swallow the cells after it. */
  readonly isBalanced: boolean;
}

export interface SkippedCell {
  readonly kind: "skipped";
  /** Whole lines of Python that make unknown what the cell may bind. */
  readonly standIn: string;
}

/** The first line of a cell magic. */
interface Header extends Span {
  readonly name: string;
  readonly args: string;
}

interface Body {
  readonly standIns: readonly StandIn[];
  /** Those of the stand-ins. */
  readonly effects: Effects;
  readonly isBalanced: boolean;
  readonly hasCellMagic: boolean;
}

// IPython, too, tells its own lines from Python by how they start or end.
const ESCAPES = new Set("%!?,;/");
const INDENT = /[ \t\f]*/y;
// With the lines that a backslash joins to it.
const COMMAND = /(?:[^\r\n\\]+|\\(?:\r\n?|\n)?)*/y;
const BLANKS_AND_COMMENT = /\s*(?:#[^\r\n]*)?/y;
const CELL_MAGIC = /%%(?!\w+\?)(\S*)([^\r\n]*)/y;
const LINE_MAGIC = /^%\s*(\S*)(.*)/s;
const PROMPT = /^[ \t]*(?:>>>|In \[\d+\]:|\.{3,}:?)(?: |$)/gm;
const FIRST_PROMPT = />>>|In \[\d+\]: /y;
const WORD_AND_REST = /^(\w+)((?:[ \t].*)?)$/;
// With these, `time` or `config` is a variable of the notebook, which hides the magic.
const CONTINUES_EXPRESSION = /^\s*(?:[=,:([]|[-+*/%@&|^<>!]+=|[-+*/%@&|^<>]+\s+\S|(?:and|or|not|in|is|if)\s)/;

/** Reads a notebook cell as IPython does. */
export function readCell(text: string): PythonCell | SkippedCell {
  const { headers, foreign, start } = readHeaders(text);
  if (foreign) return skipCell(text);
  const body = readBody(text, start);
  if (body.hasCellMagic || endOfMatch(FIRST_PROMPT, text, start) !== undefined) return skipCell(text);

  const captured = headers.filter(({ name }) => name === "capture").map(effectsOfHeader);
  const setUp = headers.filter(({ name }) => name !== "capture").map(effectsOfHeader);
  const lost = headers.some(({ name }) => hasOwnScope(name)) ? [effectsOfText(text)] : [];
  // IPython runs a cell that is indented. In plain Python, that takes a block to be in.
  const isIndented = start < text.length && (text[start - 1] === " " || text[start - 1] === "\t");
  return {
    kind: "python",
    before: linesFor(combined(setUp)) + (isIndented ? "if 1:\n" : ""),
    after: linesFor(combined([...captured, ...lost])),
    standIns: [...headers.map(({ start, end }) => ({ start, end, text: "" })), ...body.standIns],
    isBalanced: body.isBalanced,
  };
}

/** For a cell that is not Python, or does not parse. */
export function skipCell(text: string): SkippedCell {
  // A comment may say that the notebook is generated, or is to be ignored.
  const comments = readHeaders(text).foreign ? [] : commentsOf(text);
  return { kind: "skipped", standIn: comments.join("") + linesFor(effectsOfText(text)) };
}

/** `start` is where the code after the headers starts. Only the last header can have a body that is not Python. */
function readHeaders(text: string): { headers: Header[]; foreign?: Header; start: number } {
  const headers: Header[] = [];
  for (let start = startOfCode(text, 0); ; start = startOfCode(text, start)) {
    const [line, name = "", args = ""] = matchAt(CELL_MAGIC, text, start) ?? [];
    if (line === undefined) return { headers, start };
    const header = { start, end: (start += line.length), name, args };
    if (!hasPythonBody(name)) return { headers, foreign: header, start };
    headers.push(header);
  }
}

function startOfCode(text: string, start: number): number {
  for (let at = start; ;) {
    const end = endOfMatch(BLANKS_AND_COMMENT, text, at) ?? at;
    if (end === at) return at;
    at = end;
  }
}

function readBody(text: string, from: number): Body {
  const standIns: StandIn[] = [];
  const all: Effects[] = [];
  let isBalanced = true;
  let hasCellMagic = false;
  const replace = (start: number, end: number, effects: Effects, value?: string): number => {
    const statements = [value, statementsFor(effects)].filter(Boolean);
    standIns.push({ start, end, text: statements.join("; ") || "pass" });
    all.push(effects);
    return end;
  };
  const replaceCommand = (start: number, value?: string): number => {
    const end = endOfMatch(COMMAND, text, start) ?? start;
    return replace(start, end, effectsOfCommand(text.slice(start, end)), value);
  };
  const readLine = (start: number): number => {
    if (ESCAPES.has(text.charAt(start))) {
      hasCellMagic ||= endOfMatch(CELL_MAGIC, text, start) !== undefined;
      return replaceCommand(start);
    }
    const statement = readStatement(text, start);
    const last = statement.lexemes.at(-1);
    isBalanced &&= statement.isBalanced;
    if (statement.assignsMagic) return replaceCommand(statement.end, UNKNOWN);
    const asksForHelp = last?.text === "?" && text.slice(last.end, statement.end).trim() === "";
    return asksForHelp && statement.isBalanced ? replace(start, statement.end, {}) : statement.end;
  };

  const automagic = automagicIn(text.slice(from).trimEnd());
  if (automagic) replace(from, text.trimEnd().length, automagic);
  else for (let at = from; at < text.length;) at = pastLineEnd(text, readLine(endOfMatch(INDENT, text, at) ?? at));
  return { standIns, effects: combined(all), isBalanced, hasCellMagic };
}

/** IPython takes `pip install x` for `%pip install x`, but only in a cell of one line. */
function automagicIn(code: string): Effects | undefined {
  const [, name = "", rest = ""] = WORD_AND_REST.exec(code) ?? [];
  return isLineMagic(name) && !CONTINUES_EXPRESSION.test(rest) ? effectsOfLineMagic(name, rest) : undefined;
}

function effectsOfCommand(command: string): Effects {
  if (command.startsWith("!") || command.startsWith("?") || /^%+\w+\?/.test(command)) return {};
  const [, name, args = ""] = LINE_MAGIC.exec(command) ?? [];
  // The other escapes make a call: `/f a b` is `f(a, b)`.
  return name === undefined ? effectsOfCode(command) : effectsOfLineMagic(name, args.replace(/\\(?:\r\n?|\n)/g, " "));
}

function effectsOfHeader({ name, args }: Header): Effects {
  return name === "capture" ? { bound: args.split(/\s+/) } : effectsOfLineMagic(name, args);
}

function effectsOfText(text: string): Effects {
  const { headers, foreign, start } = readHeaders(text);
  const known = foreign && effectsOfCellMagic(foreign.name, foreign.args);
  const ofBody = known ?? effectsOfBody(text.slice(start).replace(PROMPT, ""));
  const ofArgs = foreign && !known ? { bound: wordsIn(foreign.args) } : {};
  return combined([...headers.map(effectsOfHeader), ofArgs, ofBody]);
}

function effectsOfBody(code: string): Effects {
  const read = (text: string): Effects & { isBalanced: boolean } => {
    const { standIns, effects, isBalanced } = readBody(text, 0);
    const python = standIns.map(({ end }, index) => text.slice(end, standIns[index + 1]?.start));
    return { ...combined([effects, ...[text.slice(0, standIns[0]?.start), ...python].map(effectsOfCode)]), isBalanced };
  };
  const whole = read(code);
  // A string or a bracket that is left open hides the lines after it.
  return whole.isBalanced ? whole : combined([whole, ...code.split(/[\r\n]/).map(read)]);
}

/** The lines that hold only a comment, with `pass` in the place of the first code. */
function commentsOf(text: string): string[] {
  const start = startOfCode(text, 0);
  const comments = (part: string): string[] => (part.match(/^[ \t]*#[^\r\n]*/gm) ?? []).map((line) => `${line}\n`);
  return [...comments(text.slice(0, start)), "pass\n", ...comments(text.slice(start))];
}
