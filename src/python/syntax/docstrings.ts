// The places at which a docstring names a parameter: its entry, and its keyword in an example.
import type { Token } from "../lexical/token.js";
import type { Span } from "../text/span.js";

const FIELD = /^(?:\w*["']+)?\s*[:@](?:param|parameter|arg|argument|key|keyword|kwarg|type) (?:[^:]* )?(?=\w+\s*:)/;
const SECTION = /^(?:Args|Arguments|Params|Parameters|Kwargs|Keyword (?:Args|Arguments)|Other Parameters)(:?)$/i;

/** Where the entry of this parameter names it, in the style of Sphinx, Google or NumPy. Prose is left out. */
export function entriesFor({ text, start }: Token, name: string): Span[] {
  const found: number[] = [];
  const lines = [...text.matchAll(/^.*$/gm)].filter(([line]) => line.trim() !== "");
  // The indentation of the entries of the section of parameters that is open.
  let section: number | undefined;
  for (const [at, { 0: line, index }] of lines.entries()) {
    const next = lines[at + 1]?.[0] ?? "";
    const isUnderlined = /^\s*-{3,}\s*$/.test(next);
    const header = SECTION.exec(line.replace(/^\w*("""|''')/, "").trim());
    const field = FIELD.exec(line)?.[0].length;
    if (header && (isUnderlined || header[1])) section = indentOf(next);
    else if (isUnderlined || indentOf(line) < (section ?? 0)) section = undefined;
    else if (field !== undefined && /^\w+/.exec(line.slice(field))?.[0] === name) found.push(index + field);
    else if (indentOf(line) === section) {
      // `size (int): ...`, `size, depth : int`, or `size` alone
      const names = /^\s*\w+(?:, *\w+)*(?=\s*(?:[(:]|$))/.exec(line)?.[0] ?? "";
      for (const word of names.matchAll(/\w+/g)) if (word[0] === name) found.push(index + word.index);
    }
  }
  return found.map((offset) => ({ start: start + offset, end: start + offset + name.length }));
}

/** Each `name=` in a `>>>` example, with the last name of what is called. */
export function keywordsInExamples({ text, start }: Token, name: string): (Span & { readonly callee: string })[] {
  const found = [];
  for (const { 0: example, index } of text.matchAll(/>>> .*(?:\r?\n\s*\.\.\. .*)*/g)) {
    const callees: string[] = [];
    for (const { 0: part, 1: word = "", index: offset } of example.matchAll(/(\w*)[([{]|[)\]}]|(\w+) ?=(?!=)/g)) {
      if (/[([{]$/.test(part)) callees.push(word);
      else if (!part.endsWith("=")) callees.pop();
      else if (part.slice(0, -1).trim() === name) {
        const at = start + index + offset;
        found.push({ start: at, end: at + name.length, callee: callees.at(-1) ?? "" });
      }
    }
  }
  return found;
}

function indentOf(line: string): number {
  return line.length - line.trimStart().length;
}
