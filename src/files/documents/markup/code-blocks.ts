import { advance, isBlank, leadingSpace, type TextLine, trimmed } from "./text-lines.js";

// Pygments' names, and those of GitHub and of MyST's cells.
const PYTHON = /^(?:i?python[23]?|py[23i]?)$/;
const MAY_HOLD_SESSIONS =
  /^(?:|pycon3?|python-(?:console|repl)|doctest|default|none|text|txt|plain(?:text)?|console|shell(?:-session)?|sh|bash)$/;

const FIRST_PROMPT = /^[ \t]*>>>(?:[ \t]|$)/;
const NEXT_PROMPT = /^[ \t]*\.\.\.(?:[ \t]|$)/;
// doctest wants the header, which a pasted SyntaxError does not have.
const EXCEPTION = /^[ \t]*(?:Traceback \(|[\w.]*(?:Error|Exception)(?::|$))/;

/** One statement of an interactive session. */
export interface Example {
  /** With the prompts in their prefixes. */
  readonly lines: readonly TextLine[];
  /** What starts a line that continues it. */
  readonly continuation: string;
  /** The lines of its output that name an exception. */
  readonly exception: readonly string[];
}

/** Python in documentation that shares one scope. */
export type CodeBlock = { readonly language: string } & (
  | { readonly kind: "code"; readonly lines: readonly TextLine[] }
  | { readonly kind: "session"; readonly examples: readonly Example[] }
);

/** What a literal block holds. `marked` is the language that it is marked with, if any. */
export function codeBlocksOf(marked: string, content: readonly TextLine[]): CodeBlock[] {
  const language = marked.toLowerCase();
  const isPython = PYTHON.test(language);
  if (!isPython && !MAY_HOLD_SESSIONS.test(language)) return [];
  if (content.every(isBlank)) return [];
  if (isPython && !isSession(content)) return [{ kind: "code", language, lines: trimmed(content) }];
  const examples = sessionsIn(content).flat();
  return examples.length > 0 ? [{ kind: "session", language, examples }] : [];
}

/** Python's banner may come before the first prompt. After triple quotes, a prompt is a docstring's. */
function isSession(content: readonly TextLine[]): boolean {
  const first = content.find((line) => hasPrompt(line) || line.text.includes('"""') || line.text.includes("'''"));
  return first !== undefined && hasPrompt(first);
}

export function hasPrompt({ text }: TextLine): boolean {
  return FIRST_PROMPT.test(text);
}

/** The examples as doctest finds them. Text that is no example's output starts a new session. */
export function sessionsIn(lines: readonly TextLine[]): Example[][] {
  const sessions: Example[][] = [];
  let session: Example[] | undefined;
  let at = 0;
  const takeWhile = (test: (line: TextLine) => boolean): TextLine[] => {
    const start = at;
    while (at < lines.length && test(lines[at] as TextLine)) at++;
    return lines.slice(start, at);
  };

  for (let first = lines[at++]; first; first = lines[at++]) {
    if (!hasPrompt(first)) {
      if (!isBlank(first)) session = undefined;
      continue;
    }
    const indent = leadingSpace(first);
    const source = [first, ...takeWhile(({ text }) => NEXT_PROMPT.test(text))];
    const output = takeWhile((line) => !isBlank(line) && !hasPrompt(line));
    if (!session) sessions.push((session = []));
    session.push({
      lines: source.map((line) => advance(line, leadingSpace(line).length + ">>> ".length)),
      continuation: `${first.prefix}${indent}... `,
      exception: output.map(({ text }) => text).filter((text) => EXCEPTION.test(text)),
    });
  }
  return sessions;
}
