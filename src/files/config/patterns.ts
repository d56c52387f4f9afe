import { isAbsolute, parse } from "node:path";
import ignore, { type Ignore } from "ignore";
import { childPath, pathWithin, withSlashes } from "../disk/paths.js";
import { PatternIndex } from "./pattern-index.js";

// `ignore` remembers every answer, so a matcher is renewed now and then to keep memory flat.
const ANSWERS_PER_MATCHER = 2000;
// `ignore` tries every pattern on every path. From here on, it is cheaper to pick those that could match.
const LINES_WORTH_AN_INDEX = 500;

/** Gives a matcher that is right for this path, or none if no pattern can match it. */
type MatcherSource = (path: string) => Ignore | undefined;

function matcherOf(patterns: readonly (string | Ignore)[], ignoreCase = false): Ignore {
  return ignore({ ignoreCase, allowRelativePaths: true }).add(patterns);
}

function matchersFor(lines: readonly string[], ignoreCase = false): MatcherSource {
  if (lines.length < LINES_WORTH_AN_INDEX || ignoreCase) {
    let matcher = matcherOf(lines, ignoreCase);
    let answers = 0;
    return () => (++answers % ANSWERS_PER_MATCHER === 0 ? (matcher = matcherOf([matcher])) : matcher);
  }
  const index = new PatternIndex(lines);
  const compiled: (Ignore | undefined)[] = lines.map(() => undefined);
  return (path) => {
    const candidates = index.candidatesFor(path).map((at) => (compiled[at] ??= matcherOf(lines.slice(at, at + 1))));
    return candidates.length > 0 ? matcherOf(candidates) : undefined;
  };
}

/** Gitignore-style patterns, relative to a folder. Paths are absolute. */
export class Patterns {
  private readonly prefix: string;

  private constructor(
    private readonly base: string,
    private readonly matcherFor: MatcherSource,
    /** Takes the place of `base` for a path outside it. */
    private readonly otherBase = base,
  ) {
    this.prefix = childPath(base, "");
  }

  static fromLines(base: string, lines: readonly string[]): Patterns {
    return new Patterns(base, matchersFor(lines));
  }

  /**
   * Also takes the forms that a shell completes: `./a`, and an absolute path under `base`. On Windows case does not
   * count, and `src\Pkg` is a path, so a backslash escapes only `[`, `]`, `!`, `#` and a space.
   */
  static fromOption(base: string, patterns: readonly string[], otherBase = base): Patterns {
    const isWindows = process.platform === "win32";
    const lines = patterns.map((given) => {
      const pattern = isWindows ? given.replace(/\\(?![[\]!# ])/g, "/") : given;
      if (pattern.startsWith("./")) return pattern.slice(1);
      const within = isAbsolute(given) ? pathWithin(base, given) : undefined;
      return within ? `/${within}` : pattern;
    });
    return new Patterns(base, matchersFor(lines, isWindows), otherBase);
  }

  /** `true` if the last matching pattern excludes the path, `false` if it is a negation, else nothing. */
  verdict(path: string, isFolder: boolean): boolean | undefined {
    const way = this.wayTo(path);
    if (way === "") return undefined;
    const { ignored, unignored } = this.matcherFor(way)?.test(isFolder ? `${way}/` : way) ?? {};
    return ignored || (unignored ? false : undefined);
  }

  /** The patterns for what is in a folder that is visited even if they match it or a parent. */
  inside(folder: string): Patterns {
    if (!this.verdict(folder, true)) return this;
    const names = this.wayTo(folder)
      .replace(/[\\*?[\]]/g, "\\$&")
      .split("/");
    const negations = matcherOf(names.map((_, index) => `!/${names.slice(0, index + 1).join("/")}/`));
    return new Patterns(this.base, (path) => matcherOf([this.matcherFor(path) ?? "", negations]), this.otherBase);
  }

  /** A path outside both bases counts from the top of the file system, where patterns without a slash still match. */
  private wayTo(path: string): string {
    if (path === this.base) return "";
    if (path.startsWith(this.prefix)) return withSlashes(path.slice(this.prefix.length));
    return pathWithin(this.otherBase, path) ?? withSlashes(path.slice(parse(path).root.length));
  }
}

/** The verdict of the last list that has one. */
export function lastVerdict(lists: readonly Patterns[], path: string, isFolder: boolean): boolean | undefined {
  for (let index = lists.length - 1; index >= 0; index--) {
    const verdict = lists[index]?.verdict(path, isFolder);
    if (verdict !== undefined) return verdict;
  }
  return undefined;
}
