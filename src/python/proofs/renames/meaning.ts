// What one place that has the word stands for.
import type { PythonFile } from "../../semantics/index.js";
import type { Span } from "../../text/span.js";
import type { Node } from "../../syntax/nodes.js";
import type { Guess, Refuted } from "../verdict.js";
import type { Declaration } from "./declarations.js";

export interface Located extends Span {
  readonly file: PythonFile;
}

export function located(file: PythonFile, { start, end }: Span): Located {
  return { file, start, end };
}

export class Meaning {
  readonly declarations: Declaration[] = [];
  /** Why it only may mean those. */
  readonly guesses: Guess[] = [];
  /** What else gets the same keyword or key, as clauses. */
  readonly others: string[] = [];
  /** The places that must keep its spelling, as `kwargs["size"]` must that of `size=`. */
  readonly ties: string[] = [];
  /** Where a new name is in use on the keyword's way. */
  readonly taken: (Located & { readonly name: string })[] = [];
  /** Whether the best guess is that it means none of them. */
  stays = false;
  /** Why a rename that has this place cannot be made. */
  refutation: Refuted | undefined = undefined;
  /** Whether it goes to a callee that has no name, as the `action` of `def retry(action)` has not. */
  isOpen = false;
  /** Whether a `getattr` with a computed name stands beside that callee, so that it may be any method. */
  isLookedUp = false;
  /** Whether places in other files may be tied to it. */
  isShared = false;

  constructor(declarations: readonly Declaration[] = [], guess?: Guess) {
    this.declarations.push(...declarations);
    if (guess) this.guesses.push(guess);
  }

  add(other: Meaning): this {
    const addNew = <T>(own: T[], more: readonly T[]): void => void own.push(...more.filter((it) => !own.includes(it)));
    addNew(this.declarations, other.declarations);
    addNew(this.guesses, other.guesses);
    addNew(this.others, other.others);
    addNew(this.ties, other.ties);
    addNew(this.taken, other.taken);
    this.refutation ??= other.refutation;
    this.isOpen ||= other.isOpen;
    this.isLookedUp ||= other.isLookedUp;
    this.isShared ||= other.isShared;
    return this;
  }
}

/** A place with the word. */
export interface Site extends Located {
  readonly kind: "variable" | "attribute" | "keyword" | "import" | "string";
  readonly node?: Node;
  readonly meaning: Meaning;
  readonly isDefinition?: boolean;
  /** Whether it is a keyword or a key, to which others can be tied. */
  readonly isKey?: boolean;
  /** What stands around the new name, where it is added and replaces nothing. */
  readonly affixes?: readonly [before: string, after: string];
}

/** The same for a node in each parse of its file. */
export function tieTo({ id, syntax }: PythonFile, node: Node): string {
  // The blocks of a document share an id.
  return `${id} ${syntax.source.length} ${node.start}`;
}

/** For a place that cannot be renamed, and may mean the declarations all the same. */
export function doubtAt(
  { file, start, end }: Located,
  declarations: readonly Declaration[],
  verdict: Guess | Refuted,
): Site {
  const meaning = new Meaning(declarations, verdict.kind === "assumed" ? verdict : undefined);
  if (verdict.kind === "refuted") meaning.refutation = verdict;
  meaning.stays = true;
  return { file, start, end, kind: "string", meaning };
}
