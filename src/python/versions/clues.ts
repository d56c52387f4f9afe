import { isBefore, type ProjectPython, type Release } from "../language/releases.js";
import { isAscii } from "../language/words.js";
import { bindsAfterComma, Signs } from "./python2-signs.js";
import { hasPython3Syntax } from "./python3-syntax.js";
import { bodyOf, isBytes, partsOf } from "../lexical/string-literals.js";
import { findHeader, isKeyword, type LogicalLine, type Token, type Tokens } from "../lexical/token.js";
import type { Syntax } from "../syntax/syntax.js";

/** What a source says about the versions of Python that run it. */
export interface VersionClues {
  /** Also true if neither version accepts the syntax. */
  readonly isPython2Only: boolean;
  /** Whether the syntax or a target rules Python 2 out. */
  readonly isPython3Only: boolean;
  /** A reason to suspect Python 2, as a noun phrase, if both versions accept the syntax. */
  readonly sign: string | undefined;
  readonly hasUnicodeLiterals: boolean;
}

/** For a project that has left Python 2, where signs do not count. */
export const NO_CLUES: VersionClues = {
  isPython2Only: false,
  isPython3Only: true,
  sign: undefined,
  hasUnicodeLiterals: false,
};

/** From this version on, `except A, B:` catches two classes. */
const UNBRACKETED_EXCEPT: Release = [3, 14];

/** The result keeps no token alive. The project's sign counts if the source has none of its own. */
export function cluesIn(syntax: Syntax, project: ProjectPython = {}, isNotebook = false): VersionClues {
  const target = project.oldest?.[0] === 3 ? project.oldest : undefined;
  const isRefused =
    syntax.isPython2Only ||
    (target !== undefined && isBefore(target, UNBRACKETED_EXCEPT) && hasCommaInExcept(syntax)) ||
    // A slip such as `"C:\Users"` in one cell does not keep Python 3 from running the others.
    (!isNotebook && needsLeniency(syntax.source, syntax.tokens));
  if (target && !isRefused) return NO_CLUES;

  const { first: sign = project.sign, futures } = new Signs(syntax);
  const none = { ...NO_CLUES, isPython3Only: false, hasUnicodeLiterals: futures.has("unicode_literals") };
  if (syntax.isPython2Only) return { ...none, isPython2Only: true };
  // Beside an f-string, `"C:\Users"` is a mistake in Python 3, and `except A, B:` is Python 3.14.
  if (hasPython3Syntax(syntax, futures)) return { ...none, isPython3Only: true };
  return isRefused ? { ...none, isPython2Only: true } : { ...none, sign };
}

function hasCommaInExcept(syntax: Syntax): boolean {
  const words = syntax.tokens.words.get("except") ?? [];
  return words.some((word) => isKeyword(word, "except") && !syntax.isInBadName(word) && bindsAfterComma(word));
}

const ESCAPE = /\\(?:u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|N\{[^}]+\}|[^])/g;
const CUT_SHORT: readonly string[] = ["\\u", "\\U", "\\N"];

/** What Python 2 lets pass and Python 3 refuses, although the grammar of both allows it. */
function needsLeniency(source: string, { strings, lines, words }: Tokens): boolean {
  return (
    strings.some((token) => token.kind === "string" && isByteStringOnly(token)) ||
    (words.get("import") ?? []).some((keyword) => keyword.next.text === "*" && isInsideDefinition(keyword, lines)) ||
    (source.includes("\t") && dependsOnTabWidth(source, lines))
  );
}

/** `"C:\Users"`, `b"é"` and `"a" b"c"`, which take every plain string for bytes. */
function isByteStringOnly(string: Token): boolean {
  const { text, next } = string;
  if (next.kind === "string" && isBytes(next) !== isBytes(string)) return true;
  if (isBytes(string)) return !isAscii(text);
  if (!text.includes("\\") || partsOf(string).prefix !== "") return false;
  return (bodyOf(string).match(ESCAPE) ?? []).some((escape) => CUT_SHORT.includes(escape));
}

/** For `from m import *` in a function or a class. */
function isInsideDefinition(token: Token, lines: readonly LogicalLine[]): boolean {
  return findHeader(token, lines, (first) => isKeyword(first, "def") || isKeyword(first, "class")) !== undefined;
}

/** Python 3's TabError: the blocks differ if a tab is one column wide, and not eight. */
function dependsOnTabWidth(source: string, lines: readonly LogicalLine[]): boolean {
  const blocks: { indent: number; characters: number }[] = [];
  return lines.some(({ first, indent }) => {
    let characters = 0;
    while (indent > 0 && /[ \t]/.test(source.charAt(first.start - characters - 1))) characters++;
    while (indent < (blocks.at(-1)?.indent ?? 0)) blocks.pop();
    const block = blocks.at(-1) ?? { indent: 0, characters: 0 };
    if (indent === block.indent) return characters !== block.characters;
    blocks.push({ indent, characters });
    return characters <= block.characters;
  });
}
