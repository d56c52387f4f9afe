// What one place that has the word stands for.
import type { PythonFile } from "../../semantics/index.js";
import type { Node } from "../../syntax/nodes.js";
import type { Span } from "../../text/span.js";
import { assumed, type Guess, type Refuted } from "../verdict.js";
import type { Declaration } from "./declarations.js";

export interface Located extends Span {
  readonly file: PythonFile;
}

export function located(file: PythonFile, { start, end }: Span): Located {
  return { file, start, end };
}

export interface Meaning {
  readonly declarations: readonly Declaration[];
  /** Why it only may mean those. */
  readonly guesses: readonly Guess[];
  /** What else gets the same keyword or key, as clauses. */
  readonly others: readonly string[];
  /** The places that must keep its spelling, as `kwargs["size"]` must that of `size=`. */
  readonly ties: readonly string[];
  /** Where a new name is in use on the keyword's way. */
  readonly taken: readonly (Located & { readonly name: string })[];
  /** Why a rename that has this place cannot be made. */
  readonly refutation?: Refuted;
  /** Whether it goes to a callee without a name, such as the `action` of `def retry(action)`. */
  readonly isOpen?: boolean;
  /** Whether `getattr(client, verb)` stands beside that callee, so that it may be any method. */
  readonly isLookedUp?: boolean;
  /** Whether places in other files may be tied to it. */
  readonly isShared?: boolean;
}

export function meaningOf(declarations: readonly Declaration[] = [], guess?: Guess): Meaning {
  return { declarations, guesses: guess ? [guess] : [], others: [], ties: [], taken: [] };
}

export function union(...parts: readonly Partial<Meaning>[]): Meaning {
  const all = <T>(pick: (part: Partial<Meaning>) => readonly T[] | undefined): T[] => [
    ...new Set(parts.flatMap((it) => pick(it) ?? [])),
  ];
  return {
    declarations: all((it) => it.declarations),
    guesses: all((it) => it.guesses),
    others: all((it) => it.others),
    ties: all((it) => it.ties),
    taken: all((it) => it.taken),
    refutation: parts.find((it) => it.refutation)?.refutation,
    isOpen: parts.some((it) => it.isOpen),
    isLookedUp: parts.some((it) => it.isLookedUp),
    isShared: parts.some((it) => it.isShared),
  };
}

/** For a string that is taken to name the declarations. */
export function guessed(declarations: readonly Declaration[], reason: string): Meaning {
  return meaningOf(declarations, assumed("no-reflection", reason));
}

/** A place with the word. */
export interface Site extends Located {
  readonly kind: "variable" | "attribute" | "keyword" | "import" | "string";
  readonly node?: Node;
  readonly meaning: Meaning;
  readonly isDefinition?: boolean;
  /** Whether the best guess is that it means none of those declarations. */
  readonly stays?: boolean;
  /** For a keyword or a key: that by which others are tied to it. */
  readonly tie?: string;
  /** What stands around the new name, where it is added and replaces nothing. */
  readonly affixes?: readonly [before: string, after: string];
}

export function stringSite(file: PythonFile, span: Span, meaning: Meaning, node?: Node): Site {
  return { ...located(file, span), kind: "string", meaning, node };
}

/** The same for a node in each parse of its file. */
export function tieTo({ id, syntax }: PythonFile, node: Node): string {
  // The blocks of a document share an id.
  return `${id} ${syntax.source.length} ${node.start}`;
}

/** A place that stays as it is, and may mean the declarations all the same. A text is the reason for `no-reflection`. */
export function doubtAt(file: PythonFile, at: Span, of: readonly Declaration[], why: string | Guess | Refuted): Site {
  const verdict = typeof why === "string" ? assumed("no-reflection", why) : why;
  const meaning = verdict.kind === "assumed" ? meaningOf(of, verdict) : { ...meaningOf(of), refutation: verdict };
  return { ...stringSite(file, at, meaning), stays: true };
}
