import type { Token, TokenRange } from "../../lexical/token.js";
import { firstIndexWhere } from "../../span.js";
import { tokensOf } from "../closer-look.js";
import type { LogicalLines } from "../logical-lines.js";
import type { UnpackingCall } from "../unpacking-call.js";
import { MAX_SEARCHES, type WordSearch } from "../word-search.js";
import { isBeforeWalrus, isInDocstring, isKeywordOnOwnLine, placesThatMayGive } from "./bindings-search.js";
import { comprehensionBinding, comprehensionTargetsOf } from "./comprehensions.js";
import { checkExpression } from "./expression-search.js";
import { checkOccurrence } from "./occurrence-search.js";
import { needsLostSteps, type Path, type Search, shortened } from "./question.js";

/** `base` is the offset in the source of the code whose tokens these are. */
interface Question {
  readonly expression: TokenRange;
  readonly path: Path;
  readonly base: number;
}

/**
 * Looks for anything from which a key that is no string could reach a `**`. It follows names to the statements that
 * may give them a value, without regard to order, and stops at what the evaluator calls indirect: attributes, indexes
 * and the results of other functions.
 */
export class KeySearch implements Search {
  private readonly pending: Question[] = [];
  private readonly places = new Map<string, readonly number[]>();
  private readonly followed = new Set<string>();
  private readonly statements = new Map<number, readonly Token[] | undefined>();
  private readonly declaringFunctions = new Map<number, boolean>();
  /** That of the tokens which are being read. */
  private base = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly lines: LogicalLines,
    private readonly words: WordSearch,
  ) {}

  mayUnpackNonString(call: UnpackingCall): boolean {
    if (!this.search(call)) return false;
    // The questions that were asked on the way are open, and another call may lead to them too.
    this.pending.length = 0;
    this.followed.clear();
    return true;
  }

  private search(call: UnpackingCall): boolean {
    if (call.unpacksOnlyLocals) return false;
    const { namedMapping, site } = call;
    this.base = site.open;
    if (!namedMapping || namedMapping.text.endsWith("environb")) {
      for (const { first, last } of call.mappings) this.ask({ first: first.next, last }, "k");
    } else if (!namedMapping.text.includes(".") && this.followAt(namedMapping.text, namedMapping.start, "k")) {
      return true;
    }
    for (let question = this.pending.pop(); question; question = this.pending.pop()) {
      this.base = question.base;
      if (needsLostSteps(question.path) || checkExpression(this, question.expression, question.path)) return true;
    }
    return false;
  }

  ask(expression: TokenRange | undefined, path: Path): false {
    if (expression && expression.first.start <= expression.last.start) {
      this.pending.push({ expression, path: shortened(path), base: this.base });
    }
    return false;
  }

  follow(name: Token, path: Path): boolean {
    const targets = comprehensionTargetsOf(name);
    if (targets.length > 0) return targets.some((target) => this.checkOnce(target, path));
    const { base } = this;
    const found = this.followAt(name.text, base + name.start, path);
    this.base = base;
    return found;
  }

  mentions(text: string): boolean {
    return this.words.includes(text);
  }

  mayDefineClass(name: string): boolean {
    return this.words.mayDefineClass(name);
  }

  private followAt(name: string, use: number, path: Path): boolean {
    let places = this.places.get(name);
    if (!places) this.places.set(name, (places = this.placesOf(name, use)));
    if (this.places.size > MAX_SEARCHES || places.length > 5 * MAX_SEARCHES) return true;
    return places.some((place) => this.reaches(place, name, use) && this.checkPlace(place, use, path));
  }

  private placesOf(name: string, use: number): number[] {
    const { bytes, lines } = this;
    return placesThatMayGive(bytes, use, use + name.length).filter((place) => {
      const { start } = lines.at(place);
      return !isInDocstring(bytes, start, place) && !isKeywordOnOwnLine(bytes, start, place, place + name.length);
    });
  }

  /** What a function does to a name counts only inside it, unless it declares the name to be another scope's. */
  private reaches(place: number, name: string, use: number): boolean {
    const around = this.lines.functionAt(place);
    if (!around || (around.start <= use && use < around.end)) return true;
    // A walrus in a parameter's default binds its name outside the function.
    if (isBeforeWalrus(this.bytes, place + name.length)) return true;
    let declares = this.declaringFunctions.get(around.start);
    if (declares === undefined) {
      const code = this.bytes.toString("latin1", around.start, around.end);
      this.declaringFunctions.set(around.start, (declares = code.includes("global") || code.includes("nonlocal")));
    }
    return declares;
  }

  private checkPlace(place: number, use: number, path: Path): boolean {
    const { start, end } = this.lines.at(place);
    if (!this.statements.has(start)) this.statements.set(start, tokensOf(this.bytes, start, end));
    const tokens = this.statements.get(start);
    if (!tokens) return true;
    const name = tokens[firstIndexWhere(tokens, (token) => token.start >= place - start)];
    if (name?.start !== place - start || name.kind !== "name") return false;
    const scope = comprehensionBinding(name);
    if (scope && (use < start + scope.start || use > start + scope.partner.start)) return false;
    this.base = start;
    return this.checkOnce(name, path);
  }

  private checkOnce(name: Token, path: Path): boolean {
    const question = `${this.base + name.start} ${path}`;
    if (this.followed.has(question)) return false;
    this.followed.add(question);
    return checkOccurrence(this, name, path);
  }
}
