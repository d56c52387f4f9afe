import MarkdownIt, { type StateBlock, type Token } from "markdown-it";
import { parseYaml, valueAt } from "../data.js";
import { commentOptionsOf, hasPython2Kernel, isPython, optionsSayRaises } from "../jupyter.js";
import { codeBlocksOf, type CodeBlock } from "./code-blocks.js";
import { blocksInRestructuredText } from "./restructured-text.js";
import { advance, type TextLine } from "./text-lines.js";

// `python`, `py title="a.py"`, `python,ignore`, Pandoc's `{.python}` and Quarto's `{python}`.
const LANGUAGE = /^[{\s.]*([\w+#-]*)/;
// MyST, as in `{code-block} python`.
const DIRECTIVE = /^\{([\w:-]+)\}\s*(\S*)/;
const CODE_DIRECTIVES = new Set(["code", "code-block", "code-cell", "sourcecode"]);
const LITERAL_DIRECTIVES = new Set([...CODE_DIRECTIVES, "doctest", "eval-rst"]);
const COLON_FENCE = /^(:{3,})\s*(.*)/;
// Jupytext's `python tags=["raises-exception"]`, and knitr's `{python, error=TRUE}`.
const RAISES_IN_INFO = /\btags=.*["']raises-exception["']|[\s,]error ?= ?(?:TRUE|T)\b/;
// The admonitions and tabs of MkDocs, whose indented content CommonMark would take for a literal block.
const ADMONITION = /^(?:!!!|\?\?\?\+?|===[+!]*) +\S/;
const CODE_INDENT = 4;
const MAX_NESTED_DIRECTIVES = 20;

const parser = new MarkdownIt({ html: true });
parser.core.ruler.enableOnly(["normalize", "block"]);
parser.block.ruler.before("fence", "admonition", readAdmonition, { alt: ["paragraph"] });
parser.block.ruler.before("fence", "colon_fence", readColonFence, { alt: ["paragraph", "blockquote", "list"] });

export function blocksInMarkdown(page: readonly TextLine[]): CodeBlock[] {
  let kernel: string | undefined;
  const blocksIn = (lines: readonly TextLine[], depth: number): CodeBlock[] =>
    parser.parse(textOf(lines), {}).flatMap((token) => {
      if (token.type !== "fence" && token.type !== "code_block") return [];
      const content = contentOf(token, lines);
      const info = token.info.trim();
      if (RAISES_IN_INFO.test(info)) return [];
      const [, directive, argument = ""] = DIRECTIVE.exec(info) ?? [];
      if (directive === undefined || directive === "python")
        return blocksOfCell(LANGUAGE.exec(info)?.[1] ?? "", content);
      if (CODE_DIRECTIVES.has(directive)) {
        const { header, body } = splitHeader(content);
        if (optionsSayRaises(header)) return [];
        return blocksOfCell(argument || (directive === "code-cell" ? (kernel ??= kernelLanguageOf(page)) : ""), body);
      }
      if (directive === "doctest") return codeBlocksOf(directive, content);
      if (directive === "eval-rst") return blocksInRestructuredText(content);
      return depth < MAX_NESTED_DIRECTIVES ? blocksIn(content, depth + 1) : [];
    });
  return blocksIn(page, 0);
}

function blocksOfCell(language: string, content: readonly TextLine[]): CodeBlock[] {
  return optionsSayRaises(commentOptionsOf(textOf(content))) ? [] : codeBlocksOf(language, content);
}

/** The language of a `{code-cell}` that names none. The front matter need only name a kernel, or may leave it out. */
function kernelLanguageOf(page: readonly TextLine[]): string {
  const metadata = parseYaml(splitHeader(page).header);
  if (hasPython2Kernel(metadata)) return "python2";
  const kernel = valueAt(metadata, "kernelspec");
  return isPython(valueAt(kernel, "language") ?? valueAt(kernel, "name")) ? "python" : "other";
}

function textOf(lines: readonly TextLine[]): string {
  return lines.map(({ text }) => `${text}\n`).join("");
}

/** Each line of a token's content is the end of a line of the file, but for the spaces that stand for part of a tab. */
function contentOf({ type, map, content }: Token, lines: readonly TextLine[]): TextLine[] {
  const start = (map?.[0] ?? 0) + Number(type === "fence");
  const texts = content.split("\n").slice(0, -1);
  return lines.slice(start, start + texts.length).map((line, index) => {
    const text = texts[index] ?? "";
    let length = 0;
    while (length < text.length && isSame(text.at(-1 - length), line.text.at(-1 - length))) length++;
    const hasSplitTab = length < text.length;
    return advance(line, Math.max(0, line.text.length - length - Number(hasSplitTab)));
  });
}

/** CommonMark replaces a zero byte. */
function isSame(parsed: string | undefined, original: string | undefined): boolean {
  return parsed === original || original === "\0";
}

/** The YAML that opens a page or a MyST directive: between two `---`, or as `:name: value` lines. */
function splitHeader(lines: readonly TextLine[]): { header: string; body: TextLine[] } {
  const isRule = (line: TextLine | undefined): boolean => line?.text.trimEnd() === "---";
  if (isRule(lines[0])) {
    const end = lines.findIndex((line, at) => at > 0 && isRule(line));
    return { header: textOf(lines.slice(1, Math.max(end, 1))), body: lines.slice(end + 1) };
  }
  const end = lines.findIndex(({ text }) => !text.trimStart().startsWith(":"));
  const options = lines.slice(0, end < 0 ? undefined : end);
  return { header: textOf(options).replace(/^[ \t]*:/gm, ""), body: lines.slice(options.length) };
}

/**
 * MyST's `:::{code-cell}`, which ends at as many colons or more. Any other `:::` holds Markdown, and may be Pandoc's or
 * have no end, so its content is read as a part of the page.
 */
function readColonFence(state: StateBlock, line: number, endLine: number, isOnlyAsked: boolean): boolean {
  const [, colons, info = ""] = COLON_FENCE.exec(textAt(state, line)) ?? [];
  if (colons === undefined || !LITERAL_DIRECTIVES.has(DIRECTIVE.exec(info)?.[1] ?? "")) return false;
  if (isOnlyAsked) return true;
  const indentAt = (at: number): number => (state.sCount[at] ?? 0) - state.blkIndent;
  const isOutside = (at: number): boolean => at >= endLine || (indentAt(at) < 0 && !state.isEmpty(at));
  const closes = (at: number): boolean =>
    indentAt(at) < CODE_INDENT && textAt(state, at).startsWith(colons) && /^:+\s*$/.test(textAt(state, at));
  let end = line + 1;
  while (!isOutside(end) && !closes(end)) end++;
  state.line = isOutside(end) ? end : end + 1;
  const content = state.getLines(line + 1, end, state.sCount[line] ?? 0, true);
  Object.assign(state.push("fence", "code", 0), { info, content, map: [line, state.line] });
  return true;
}

function readAdmonition(state: StateBlock, line: number, endLine: number, isOnlyAsked: boolean): boolean {
  if (!ADMONITION.test(textAt(state, line))) return false;
  if (isOnlyAsked) return true;
  const outerIndent = state.blkIndent;
  state.blkIndent = (state.sCount[line] ?? 0) + CODE_INDENT;
  state.line = line + 1;
  // Opening a token counts towards the parser's limit on nesting.
  state.push("admonition_open", "div", 1);
  state.md.block.tokenize(state, line + 1, endLine);
  state.push("admonition_close", "div", -1);
  state.blkIndent = outerIndent;
  return true;
}

/** Without its indentation. */
function textAt(state: StateBlock, line: number): string {
  return state.src.slice((state.bMarks[line] ?? 0) + (state.tShift[line] ?? 0), state.eMarks[line]);
}
