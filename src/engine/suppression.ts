import type { Lines } from "../python/lines.js";
import { firstIndexWhere, type Span } from "../python/span.js";
import type { RuleName } from "./types.js";

const MARK = "kwfix:";

interface Directive {
  readonly line: number;
  readonly isForFile: boolean;
  /** Absent for every rule. */
  readonly rules: readonly string[] | undefined;
}

/** `# kwfix: ignore`, `# kwfix: ignore[a, b]` and `# kwfix: ignore-file`, also after another comment on the line. */
export class Suppressions {
  private readonly forFile: readonly Directive[];
  private readonly forLines: readonly Directive[];

  constructor(
    source: string,
    comments: readonly Span[],
    private readonly lines: Lines,
  ) {
    const directives = (source.includes(MARK) ? comments : []).flatMap(({ start, end }) =>
      source
        .slice(start, end)
        .split("#")
        .flatMap((part) => readDirective(part.trim(), lines.lineOf(start)) ?? []),
    );
    this.forFile = directives.filter(({ isForFile }) => isForFile);
    this.forLines = directives.filter(({ isForFile }) => !isForFile);
  }

  silences(rule: RuleName, { start, end }: Span): boolean {
    const from = (first: number): number => firstIndexWhere(this.forLines, ({ line }) => line >= first);
    const near = this.forLines.slice(from(this.lines.lineOf(start)), from(this.lines.lineOf(end) + 1));
    return [...this.forFile, ...near].some(({ rules }) => rules?.includes(rule) ?? true);
  }
}

/** For a source that cannot be tokenized, where only a line of its own is taken for a comment. */
export function silencesWholeFile(source: string): boolean {
  return source.split(/[\r\n]/).some((line) => {
    const [code, ...comments] = line.split("#");
    const directives = code?.trim() === "" ? comments.map((comment) => readDirective(comment.trim(), 0)) : [];
    return directives.some((directive) => directive?.isForFile && !directive.rules);
  });
}

function readDirective(comment: string, line: number): Directive | undefined {
  if (!comment.startsWith(MARK)) return undefined;
  const text = comment.slice(MARK.length).trimStart();
  const word = ["ignore-file", "ignore"].find((it) => text.startsWith(it));
  const rest = text.slice(word?.length);
  if (word === undefined || /^[\w-]/.test(rest)) return undefined;
  const list = rest.trimStart().startsWith("[") ? rest.slice(rest.indexOf("[") + 1).split("]")[0] : undefined;
  return { line, isForFile: word === "ignore-file", rules: list?.split(",").map((name) => name.trim()) };
}
