import { type CodeBlock, codeBlocksOf, hasPrompt, sessionsIn } from "./code-blocks.js";
import { indentOf, isBlank, type TextLine, widthOf } from "./text-lines.js";

// Indentation, and the markers of the list items that start on this line.
const LIST_MARKERS = /^[ \t]*(?:(?:[-*+\u2022\u2023\u2043]|\(?(?:\d+|#|[a-z]|[ivxlcdm]+)[.)])[ \t]+)*/i;
const DIRECTIVE = /^\.\.[ \t]+([\w.:+-]+?) ?::(?:[ \t]+(\S*)|$)/;
// Footnotes, targets and substitutions start like a comment too.
const COMMENT = /^\.\.(?:[ \t]+(?![[_|\s])|[ \t]*$)/;
const OPTION = /^[ \t]*:[\w-]+:/;
const CODE_DIRECTIVES = new Set(["code", "code-block", "sourcecode"]);

/** Follows only what decides whether a line is code: directives, comments, literal blocks and indentation. */
export function blocksInRestructuredText(lines: readonly TextLine[]): CodeBlock[] {
  const blocks: CodeBlock[][] = [];
  let highlighted = "";
  let proseStart = 0;
  // doctest runs a session wherever it stands.
  const endProse = (end: number): void => {
    const sessions = sessionsIn(lines.slice(proseStart, end));
    blocks.push(sessions.map((examples) => ({ kind: "session", language: "", examples })));
  };

  for (let at = 0; at < lines.length;) {
    const line = lines[at++] as TextLine;
    if (hasPrompt(line)) {
      at = endOfParagraph(lines, at);
      continue;
    }
    const markers = LIST_MARKERS.exec(line.text)?.[0] ?? "";
    const text = line.text.slice(markers.length).trimEnd();
    const [, directive, argument] = DIRECTIVE.exec(text) ?? [];
    const name = directive?.toLowerCase();
    const isFollowedByBlank = lines[at] !== undefined && isBlank(lines[at] as TextLine);
    const takeBody = (language: string, content: (body: TextLine[]) => TextLine[] = (body) => body): void => {
      endProse(at);
      const end = endOfIndented(lines, at, widthOf(markers));
      blocks.push(codeBlocksOf(language, content(lines.slice(at, end))));
      proseStart = at = end;
    };

    if (name === "highlight") highlighted = argument ?? "";
    else if (name !== undefined) {
      if (CODE_DIRECTIVES.has(name)) takeBody(argument || highlighted, afterOptions);
    } else if (COMMENT.test(text)) {
      // An empty comment takes in no indented text.
      if (text !== ".." || !isFollowedByBlank) takeBody("");
    } else if (text.endsWith("::") && isFollowedByBlank && !text.startsWith("..") && !/^:{3,}$/.test(text)) {
      takeBody(highlighted);
    }
  }
  endProse(lines.length);
  return blocks.flat();
}

function endOfParagraph(lines: readonly TextLine[], start: number): number {
  let at = start;
  while (at < lines.length && !isBlank(lines[at] as TextLine)) at++;
  return at;
}

function endOfIndented(lines: readonly TextLine[], start: number, outerIndent: number): number {
  let at = start;
  for (let line = lines[at]; line && (isBlank(line) || indentOf(line) > outerIndent); line = lines[at]) at++;
  return at;
}

function afterOptions(body: TextLine[]): TextLine[] {
  return OPTION.test(body[0]?.text ?? "") ? body.slice(endOfParagraph(body, 0)) : body;
}
