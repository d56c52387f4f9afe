import { remembered } from "../../../util/collections.js";
import type { Token, TokenRange } from "../../lexical/token.js";
import { findWord } from "../scan.js";
import type { ScannedSource } from "../scanned-source.js";
import type { UnpackingCall } from "../unpacking-call.js";
import { isBeforeWalrus, placesThatMayGive } from "./bindings-search.js";
import { comprehensionBinding, comprehensionTargetsOf } from "./comprehensions.js";
import { checkExpression } from "./expression-search.js";
import { checkOccurrence } from "./occurrence-search.js";
import { type Goal, needsCutSteps, type Path, type Search, shortened } from "./question.js";
import { valueAfter } from "./target-search.js";

// Each use of a name looks at all the places that may give it a value. Past this many, parsing is cheaper.
const MAX_PLACES = 1000;

/** `base` is the offset in the source of the code whose tokens these are. */
interface Question {
  readonly expression: TokenRange;
  readonly path: Path;
  readonly base: number;
}

/**
 * Looks for anything from which a certain kind of key could get to a `**`. It follows names to the statements that may
 * give them a value, without regard to order. Unless the goal is thorough, it stops at attributes, indexes and the results
 * of functions other than builtins.
 */
export class KeySearch implements Search {
  private readonly pending: Question[] = [];
  private readonly places = new Map<string, readonly number[]>();
  /** The questions that have been asked, and have not led to a yes. */
  private readonly asked = new Set<string>();
  private readonly declaringFunctions = new Map<number, boolean>();
  /** That of the tokens which are being read. */
  private base = 0;

  constructor(
    readonly source: ScannedSource,
    readonly goal: Goal = {},
  ) {}

  /** Whether a mapping that the call unpacks may have such a key. */
  mayUnpack(call: UnpackingCall): boolean {
    if (call.unpacksOnlyLocals) return false;
    const { namedMapping: named, site } = call;
    if (named && !named.text.endsWith("environb")) {
      return !named.text.includes(".") && this.mayName(named.text, named.start, ["key"]);
    }
    this.base = site.open;
    for (const { first, last } of call.mappings) this.enqueue({ first: first.next, last }, ["key"]);
    return this.answer(false);
  }

  /** Whether the name at the offset `use` may have such a value at `path`. */
  mayName(name: string, use: number, path: Path): boolean {
    return this.answer(this.followAt(name, use, path));
  }

  /** Whether an expression, whose offsets count from `base`, may have such a value at `path`. */
  mayHave(expression: TokenRange, base: number, path: Path): boolean {
    this.base = base;
    this.enqueue(expression, path);
    return this.answer(false);
  }

  enqueue(expression: TokenRange | undefined, path: Path): void {
    if (!expression || expression.first.start > expression.last.start) return;
    this.pending.push({ expression, path: shortened(path), base: this.base });
  }

  follow(name: Token, path: Path): boolean {
    const targets = comprehensionTargetsOf(name);
    if (targets.length > 0) return targets.some((target) => this.checkOnce(target, path));
    const { base } = this;
    const found = this.followAt(name.text, base + name.start, path);
    this.base = base;
    return found;
  }

  enqueueResults(name: string, path: Path): void {
    if (!this.isNew(`${name}()`, path)) return;
    const { source } = this;
    for (const definition of source.offsetsAfter("def", name)) {
      const body = source.lines.functionAt(definition) ?? { start: definition, end: source.bytes.length };
      for (const { token, base } of findWord("return", body).flatMap((at) => source.wordAt(at) ?? [])) {
        if (token.next.kind !== "newline") this.pending.push({ expression: valueAfter(token, []), path, base });
      }
    }
  }

  /** Works through the pending questions, unless the answer is already yes. */
  private answer(isFound: boolean): boolean {
    let found = isFound;
    for (let question; !found && (question = this.pending.pop());) {
      this.base = question.base;
      found = needsCutSteps(question.path) || checkExpression(this, question.expression, question.path);
    }
    this.pending.length = 0;
    // After a yes, some questions are open. And the wanted texts may be others for the next call.
    if (found || this.goal.wantsText) this.asked.clear();
    return found || this.source.hasGivenUp;
  }

  private followAt(name: string, use: number, path: Path): boolean {
    const countsText = this.goal.wantsText !== undefined;
    const places = remembered(this.places, name, () => placesThatMayGive(this.source, name, countsText));
    if (places.length > MAX_PLACES) return true;
    return places.some((place) => this.reaches(place, name, use) && this.checkPlace(place, use, path));
  }

  /** What a function does to a name counts only inside it, unless it declares the name to be another scope's. */
  private reaches(place: number, name: string, use: number): boolean {
    const { bytes, lines } = this.source;
    const around = lines.functionAt(place);
    if (!around || (around.start <= use && use < around.end)) return true;
    // A walrus in a parameter's default binds its name outside the function.
    if (isBeforeWalrus(bytes, place + name.length)) return true;
    const declares = (): boolean => ["global", "nonlocal"].some((word) => findWord(word, around).length > 0);
    return remembered(this.declaringFunctions, around.start, declares);
  }

  private checkPlace(place: number, use: number, path: Path): boolean {
    const word = this.source.wordAt(place);
    if (word?.token.kind !== "name") return false;
    const { token: name, base } = word;
    const scope = comprehensionBinding(name);
    if (scope && (use < base + scope.start || use > base + scope.partner.start)) return false;
    this.base = base;
    return this.checkOnce(name, path);
  }

  private checkOnce(name: Token, path: Path): boolean {
    return this.isNew(this.base + name.start, path) && checkOccurrence(this, name, path);
  }

  private isNew(subject: number | string, path: Path): boolean {
    const { size } = this.asked;
    return this.asked.add(`${subject} ${path.join()}`).size > size;
  }
}
