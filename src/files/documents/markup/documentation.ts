import { isUtf8 } from "node:buffer";
import { combined, type Effects, effectsOfCode, linesFor } from "../../../python/ipython/cell-effects.js";
import { readCell, skipCell } from "../../../python/ipython/read-cell.js";
import { BUILTIN_NAMES } from "../../../python/language/builtins.js";
import { isBareKeyword, READERS_MODULE } from "../../../python/language/words.js";
import type { FileError } from "../../disk/errors.js";
import { firstLineOfBadUtf8, wideEncoding } from "../bytes.js";
import { codeCell, type CodeCell, joinCells, leftAlone, standIn } from "../cells.js";
import type { Document } from "../document.js";
import type { Markup } from "../file-kinds.js";
import { isGenerated } from "../generated.js";
import { BlockSource } from "./block-source.js";
import type { CodeBlock, Example } from "./code-blocks.js";
import { blocksInRestructuredText } from "./restructured-text.js";
import { isBlank, splitLines, type TextLine } from "./text-lines.js";

const LEADING_COMMENTS: Readonly<Record<Markup, RegExp>> = {
  markdown: /^(?:---\n[^]*?\n---\n)?(?:\s*<!--[^]*?-->)*/,
  restructuredText: /^\s*(?:\.\.(?!.*::).*\n(?:[ \t].*\n|\n)*)*/,
};
const MAX_HEADER_LINES = 50;

/** A document for each block of Python in Markdown or reStructuredText. */
export async function openDocumentation(markup: Markup, bytes: Buffer): Promise<Document[]> {
  const { utf8, undecodable } = await asUtf8(bytes);
  // Most pages have no Python, and so need no parser.
  if (!/>>>|py|code-cell/i.test(utf8.toString("latin1"))) return [];
  const lines = splitLines(utf8);
  const blocks =
    markup === "markdown" ? (await import("./markdown.js")).blocksInMarkdown(lines) : blocksInRestructuredText(lines);
  const failing = failingOnPurpose(blocks.flatMap((block) => (block.kind === "session" ? block.examples : [])));
  const terminator = lines[0]?.terminator || "\n";
  const isFromTool = hasGeneratedHeader(markup, lines);

  const read = blocks.map((block) => {
    const cells = cellsOf(block, failing, terminator);
    return { block, cells, effects: combined(cells.map(({ source }) => effectsOfCode(source.text))) };
  });
  const { bound, bindsAnyName } = combined(read.map(({ effects }) => effects));
  const page = { names: new Set(bound), bindsAnyName };

  return read.map(({ block, cells, effects }) => {
    const preceding = standIn((cells[0] as CodeCell).source, precedingCode(effects, page));
    return joinCells([preceding, ...cells], (document) => ({
      ...document,
      undecodable,
      isGenerated: isFromTool,
      python2Sign: block.language.endsWith("2") ? "the block's language" : undefined,
    }));
  });
}

async function asUtf8(bytes: Buffer): Promise<{ utf8: Buffer; undecodable?: FileError }> {
  const wide = wideEncoding(bytes);
  if (wide) {
    const { decode } = await import("../legacy-encodings.js");
    return { utf8: Buffer.from(decode(bytes, wide)), undecodable: { message: `is ${wide}; save it as UTF-8` } };
  }
  if (isUtf8(bytes)) return { utf8: bytes };
  const message = "is not valid UTF-8; save it as UTF-8";
  return { utf8: bytes, undecodable: { message, line: firstLineOfBadUtf8(bytes) } };
}

function hasGeneratedHeader(markup: Markup, lines: readonly TextLine[]): boolean {
  const start = lines.slice(0, MAX_HEADER_LINES).map(({ text }) => `${text}\n`);
  const header = LEADING_COMMENTS[markup].exec(start.join(""))?.[0] ?? "";
  return isGenerated(Buffer.from(header.replace(/^(?:\.\.)?/gm, "#")));
}

function cellsOf(block: CodeBlock, failing: ReadonlySet<Example>, terminator: string): CodeCell[] {
  if (block.kind === "code") {
    const prefixes = block.lines.filter((line) => !isBlank(line)).map(({ prefix }) => prefix);
    const longest = prefixes.reduce((best, prefix) => (prefix.length > best.length ? prefix : best));
    const source = new BlockSource(block.lines, longest, terminator);
    return [codeCell(source, readCell(source.text))];
  }
  return block.examples.map((example) => {
    const source = new BlockSource(example.lines, example.continuation, terminator);
    if (failing.has(example)) return leftAlone(source);
    // An indented example is the rest of one before it, under the wrong prompt.
    return codeCell(source, /^[ \t]+[^\s#]/.test(source.text) ? skipCell(source.text) : readCell(source.text));
  });
}

/** A name that a block does not bind may come from another block, or be left to the reader. */
function precedingCode(own: Effects, page: { names: ReadonlySet<string>; bindsAnyName?: boolean }): string {
  const ownNames = new Set(own.bound);
  const bound = own.used?.filter((name) => page.names.has(name) && !ownNames.has(name) && !BUILTIN_NAMES.has(name));
  return `from ${READERS_MODULE} import *\n${linesFor({ bound, bindsAnyName: page.bindsAnyName })}`;
}

/**
 * The examples that show an exception, which a fix might take away. A TypeError is what a bad keyword raises, so the
 * functions and classes that lead to one count too.
 */
function failingOnPurpose(examples: readonly Example[]): Set<Example> {
  const failing = new Set<Example>();
  const involved = new Set<string>();
  for (const example of examples.toReversed()) {
    if (example.exception.length > 0) failing.add(example);
    const raises = example.exception.some((line) => line.includes("TypeError"));
    if (!raises && involved.size === 0) continue;
    const { bound = [], used = [] } = effectsOfCode(example.lines.map(({ text }) => text).join("\n"));
    // `>>> def f(): g(**{1: 2})` is involved if a later `>>> f()` shows the TypeError.
    if (!raises && !bound.some((name) => involved.has(name))) continue;
    if (used.some((word) => word === "def" || word === "lambda")) failing.add(example);
    for (const name of used) if (isBareKeyword(name)) involved.add(name);
  }
  return failing;
}
