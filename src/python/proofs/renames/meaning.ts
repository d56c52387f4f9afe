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
  /** Whether the best guess is that it means none of the declarations. */
  stays = false;
  /** Why a rename that has this place cannot be made. */
  refutation: Refuted | undefined = undefined;
  /** Whether it goes to a callee without a name, such as the `action` of `def retry(action)`. */
  isOpen = false;
  /** Whether `getattr(client, verb)` stands beside that callee, so that it may be any method. */
  isLookedUp = false;
  /** Whether places in other files may be tied to it. */
  isShared = false;

  constructor(declarations: readonly Declaration[] = [], guess?: Guess) {
    this.declarations.push(...declarations);
    if (guess) this.guesses.push(guess);
  }

  add(...others: readonly Meaning[]): this {
    const addNew = <T>(own: T[], more: readonly T[]): void => void own.push(...more.filter((it) => !own.includes(it)));
    for (const other of others) {
      addNew(this.declarations, other.declarations);
      addNew(this.guesses, other.guesses);
      addNew(this.others, other.others);
      addNew(this.ties, other.ties);
      addNew(this.taken, other.taken);
      this.refutation ??= other.refutation;
      this.isOpen ||= other.isOpen;
      this.isLookedUp ||= other.isLookedUp;
      this.isShared ||= other.isShared;
    }
    return this;
  }
}

/** For a string that is taken to name the declarations. */
export function guessed(declarations: readonly Declaration[], reason: string): Meaning {
  return new Meaning(declarations, assumed("no-reflection", reason));
}

/** A place with the word. */
export interface Site extends Located {
  readonly kind: "variable" | "attribute" | "keyword" | "import" | "string";
  readonly node?: Node;
  readonly meaning: Meaning;
  readonly isDefinition?: boolean;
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
  const meaning = new Meaning(of, verdict.kind === "assumed" ? verdict : undefined);
  if (verdict.kind === "refuted") meaning.refutation = verdict;
  meaning.stays = true;
  return stringSite(file, at, meaning);
}
