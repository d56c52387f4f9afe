// tree-sitter-python accepts `x = **y`, `x = y as z` and `def g(a=1, b)`, so it cannot verify a fix.
import { wordSet } from "../../util/collections.js";
import { SourceFault } from "../text/faults.js";
import { isStringStart } from "../lexical/string-literals.js";
import { directlyInside, isKeyword, type Token } from "../lexical/token.js";
import { ExpressionChecker } from "./check-expression.js";
import type { Segment } from "./outline.js";

const AUGMENTED = wordSet("+= -= *= /= //= %= @= **= <<= >>= &= |= ^=");

/**
 * Throws a `SourceFault` for a segment that no Python from 2.7 to 3.15 accepts, but for the invalid names of its groups.
 * What depends on other statements is not checked, such as a `return` outside a function.
 */
export function checkSegments(segments: readonly Segment[]): Pick<ExpressionChecker, "groups" | "hasPython2Form"> {
  if (!segments[0]) return { groups: [], hasPython2Form: false };
  const checker = new StatementChecker(segments[0].first);
  for (const segment of segments) checker.check(segment);
  return checker;
}

class StatementChecker extends ExpressionChecker {
  check({ first, last, keyword }: Segment): void {
    this.at = first;
    try {
      if (keyword === "") this.simpleStatement();
      else this.header(keyword);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new SourceFault("an expression is nested too deeply", first.start);
    }
    if (this.at !== last.next) throw this.fault();
  }

  private simpleStatement(): unknown {
    this.accept("lazy");
    const first = this.at;
    this.at = first.next;
    switch (first.kind === "keyword" ? first.text : "") {
      case "pass":
      case "break":
      case "continue":
        return;
      case "return":
        return this.startsExpression && this.starExpressions();
      case "raise":
        if (!this.startsExpression) return;
        // Python 2 has `raise Error, "text", traceback`.
        if (this.expressions(3) > 1) return (this.hasPython2Form = true);
        return this.accept("from") && this.expression();
      case "assert":
        return this.expressions(2);
      case "del":
        if (["single", "list"].includes(this.starExpressions())) return;
        throw this.fault("this expression cannot be deleted", first.next);
      case "global":
      case "nonlocal":
        return this.separated(",", () => this.name());
      case "import":
        return this.separated(",", () => this.alias(true));
      case "from":
        return this.importFrom();
      case "type":
        this.nameWithTypeParameters();
        this.expect("=");
        return this.expression();
      case "print":
      case "exec":
        this.hasPython2Form = true;
        return this.starExpressions();
      default:
        this.at = first;
        return this.assignment();
    }
  }

  private separated(separator: string, item: () => unknown): void {
    do item();
    while (this.accept(separator));
  }

  /** At most so many, with commas between them. Returns their number. */
  private expressions(most: number): number {
    let count = 0;
    do this.expression();
    while (++count < most && this.accept(","));
    return count;
  }

  private assignment(): void {
    let first = this.at;
    let form = this.yieldOrExpressions();
    const sign = this.at.text;
    if (sign === ":" || AUGMENTED.has(sign)) {
      if (form !== "single") throw this.fault(`'${sign}' needs a single target`, first);
      this.expect(sign);
      if (sign === ":") this.expression();
      if (sign !== ":" || this.accept("=")) this.yieldOrExpressions();
      return;
    }
    while (this.accept("=")) {
      this.requireTarget(form, first);
      first = this.at;
      form = this.yieldOrExpressions();
    }
  }

  private dottedName(): void {
    this.separated(".", () => this.name());
  }

  private alias(isDotted: boolean): void {
    if (isDotted) this.dottedName();
    else this.name();
    if (this.accept("as")) this.name();
  }

  private importFrom(): void {
    const first = this.at;
    while (this.accept(".") || this.accept("..."));
    if (this.at === first || !isKeyword(this.at, "import")) this.dottedName();
    this.expect("import");
    const open = this.at;
    if (open.next !== open.partner && this.accept("(")) this.itemsUntil(open.partner, () => this.alias(false));
    else if (!this.accept("*")) this.separated(",", () => this.alias(false));
  }

  private header(keyword: string): unknown {
    this.accept("async");
    if (keyword !== "for") this.expect(keyword);
    switch (keyword) {
      case "@":
      case "if":
      case "elif":
      case "while":
        return this.namedExpression();
      case "for":
        this.loopTargets();
        return this.starExpressions();
      case "except":
        return this.handler();
      case "with":
        return this.withItems();
      case "def":
        this.nameWithTypeParameters();
        this.openGroup("parameters");
        this.parameters(")");
        return this.accept("->") && this.expression();
      case "class":
        this.nameWithTypeParameters();
        return this.at.text === "(" && this.arguments();
      case "match":
        return this.starExpressions("namedExpression");
      case "case":
        do this.sequencePatternItem();
        while (this.accept(",") && this.startsExpression);
        return this.accept("if") && this.namedExpression();
      default:
        return;
    }
  }

  /** `except A, B:` is Python 2's `as`, and Python 3.14's tuple. */
  private handler(): void {
    if (!this.accept("*") && !this.startsExpression) return;
    this.expression();
    if (isKeyword(this.at, "as")) {
      // `except E as (a, b):` and `except E as self.error:`
      this.hasPython2Form ||= this.at.next.next.text !== ":";
      this.asTarget();
    } else while (this.accept(",") && this.startsExpression) this.expression();
  }

  private withItems(): void {
    const item = (): void => {
      this.expression();
      if (isKeyword(this.at, "as")) this.asTarget();
    };
    const open = this.at;
    const isEnclosed = open.text === "(" && directlyInside(open).some((token) => isKeyword(token, "as"));
    if (isEnclosed && this.accept("(")) this.itemsUntil(open.partner, item);
    else this.separated(",", item);
  }

  private asTarget(): void {
    this.expect("as");
    const first = this.at;
    this.requireTarget(this.arithmetic(), first);
  }

  /** `name[T: Bound = Default, *Ts, **P]` */
  private nameWithTypeParameters(): void {
    this.name();
    const open = this.at;
    if (open.next === open.partner || !this.accept("[")) return;
    this.itemsUntil(open.partner, () => {
      const isTuple = this.accept("*");
      const isPlain = !isTuple && !this.accept("**");
      this.name();
      if (isPlain && this.accept(":")) this.expression();
      if (!this.accept("=")) return;
      if (isTuple) this.accept("*");
      this.expression();
    });
  }

  private sequencePatternItem(): void {
    if (this.accept("*")) this.name();
    else this.pattern();
  }

  private pattern(): void {
    this.separated("|", () => this.closedPattern());
    if (this.accept("as")) this.name();
  }

  private closedPattern(): void {
    const { partner } = this.at;
    if (this.accept("(") || this.accept("[")) return this.itemsUntil(partner, () => this.sequencePatternItem());
    if (this.accept("{")) return this.itemsUntil(partner, () => this.mappingPatternItem(partner));
    const isNamed = this.at.kind === "name";
    this.valuePattern();
    const closer = this.at.partner;
    if (!isNamed || this.at.text !== "(") return;
    this.openGroup("pattern");
    this.itemsUntil(closer, () => {
      this.acceptKeyword();
      this.pattern();
    });
  }

  /** `a.b`, `"a"`, `None` or `-1 + 2j`. */
  private valuePattern(): unknown {
    if (this.at.kind === "name") return this.dottedName();
    if (isStringStart(this.at) || this.at.kind === "keyword") return this.atom();
    const acceptSign = (): boolean => this.accept("-") || this.accept("+");
    acceptSign();
    this.number();
    return acceptSign() && this.number();
  }

  private number(): void {
    if (this.at.kind !== "number") throw this.fault();
    this.atom();
  }

  private mappingPatternItem(closer: Token): void {
    if (this.accept("**")) {
      this.name();
      this.accept(",");
      if (this.at !== closer) throw this.fault();
    } else {
      if (this.at.kind === "name" && this.at.next.text !== ".") throw this.fault();
      this.valuePattern();
      this.expect(":");
      this.pattern();
    }
  }
}
