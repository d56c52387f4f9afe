import { wordSet } from "../../util/collections.js";
import { type SourceFault, syntaxFault } from "../text/faults.js";
import { type BadName, faultInArguments, type Group, holdsKeywordOrStar, readGroup } from "../lexical/groups.js";
import { isBytes, isStringStart } from "../lexical/string-literals.js";
import { directlyInside, following, holdsFor, isKeyword, type Token } from "../lexical/token.js";
import { CONSTANT_WORDS, normalised } from "../language/words.js";

/** What an expression could be as a target. */
export type Form =
  | "single" // `a`, `a.b`, `a[0]`
  | "list" // `a, [b, c]`
  | "list with star" // `a, *b`
  | "starred" // `*b`
  | "starred value" // `*f()`
  | "value";

type ItemRule = "expression" | "namedExpression" | "arithmetic";

const BINARY = wordSet("+ - * / // % @ ** << >> & | ^");
const COMPARISONS = wordSet("< > == != <> <= >=");
const PREFIX_SIGNS = wordSet("( [ { - + ~ * ...");
const PREFIX_WORDS: ReadonlySet<string> = new Set([...CONSTANT_WORDS, "not", "lambda", "await"]);
// `1__0` and `1_.5`, but not `0x_f`.
const STRAY_UNDERSCORE = /^0[xob].*_(?![\da-f])|^(?!0[xob]).*(?:\D_|_(?!\d))/i;

/**
 * Steps over the expressions of any Python from 2.7 to 3.15, and throws a `SourceFault` at the first token that fits
 * none. It builds nothing, so operators need no precedence. Methods are named for the rules of Python's grammar.
 */
export class ExpressionChecker {
  /** In the order of the source, without the calls that have neither a keyword nor a star. */
  readonly groups: Group[] = [];
  /** Whether it met a form that only Python 2 accepts. `print >>f` and `except A, B:` compile on 3.14. */
  hasPython2Form = false;
  /** By their first token. The rules report these, so any name will do there. */
  private readonly badNames = new Map<Token, BadName>();

  constructor(protected at: Token) {}

  protected fault(cause = "invalid syntax", token = this.at): SourceFault {
    // Such as a no-break space or a curly quote, which may also cut the next word in two.
    const stray = [this.at, this.at.next].find(({ kind, text }) => kind === "operator" && /[^ -~]/.test(text));
    if (stray) return syntaxFault(`invalid character ${codePointName(stray.text)}`, stray.start);
    return syntaxFault(cause, token.start);
  }

  /** Steps over the `(` of a group, and notes its invalid names. */
  protected openGroup(role: Group["role"]): void {
    const open = this.at;
    this.expect("(");
    if (role !== "parameters" && !holdsKeywordOrStar(open)) return;
    const group = readGroup(open, role);
    this.groups.push(group);
    for (const name of group.badNames) this.badNames.set(name.tokens[0] ?? name.item.first, name);
    const fault = role === "arguments" && group.badNames.length === 0 && faultInArguments(group.items);
    if (fault) throw fault;
  }

  /** Steps over this sign or keyword, if it is next. */
  protected accept(text: string): boolean {
    if (this.at.text !== text || this.at.kind === "name") return false;
    this.at = this.at.next;
    return true;
  }

  protected expect(text: string): void {
    if (!this.accept(text)) throw this.fault();
  }

  protected name(): void {
    if (this.at.kind !== "name" && this.at.kind !== "backticks") throw this.fault();
    this.at = this.at.next;
  }

  /** Items with commas between them, and perhaps one at the end, up to the bracket `closer` and past it. */
  protected itemsUntil(closer: Token, item: () => unknown): void {
    while (this.at !== closer) {
      item();
      if (this.at !== closer) this.expect(",");
    }
    this.at = closer.next;
  }

  protected get startsExpression(): boolean {
    const { kind, text } = this.at;
    if (kind === "operator") return PREFIX_SIGNS.has(text);
    return kind === "keyword" ? PREFIX_WORDS.has(text) : kind !== "newline" && kind !== "field-end";
  }

  /** What stands right of `=`. */
  protected yieldOrExpressions(): Form {
    if (!this.accept("yield")) return this.starExpressions();
    if (this.accept("from")) this.expression();
    else if (this.startsExpression) this.starExpressions();
    return "value";
  }

  /** `a` or `a, *b`. Each item without a star is a `rule`. */
  protected starExpressions(rule: ItemRule = "expression"): Form {
    const first = this.at;
    const form = this.starOr(rule);
    if (this.at.text === ",") return this.restOfList(form, rule);
    if (first.text === "*") throw this.fault("a starred expression needs a list or a tuple around it", first);
    return form;
  }

  private starOr(rule: ItemRule): Form {
    if (!this.accept("*")) return this[rule]();
    return this.arithmetic() === "value" ? "starred value" : "starred";
  }

  private restOfList(first: Form, rule: ItemRule): Form {
    let list: Form = "list";
    let stars = 0;
    for (let item = first; ; item = this.starOr(rule)) {
      if (item === "value" || item === "starred value" || (item === "starred" && ++stars > 1)) list = "value";
      else if (list === "list" && (item === "starred" || item === "list with star")) list = "list with star";
      if (!this.accept(",") || !this.startsExpression) return list;
    }
  }

  protected namedExpression(): Form {
    if (this.at.next.text !== ":=") return this.expression();
    this.name();
    this.expect(":=");
    this.expression();
    return "value";
  }

  /** A loop, since `a if b else c if d else ...` can be longer than the stack is deep. */
  protected expression(): Form {
    // Most are one name, as the arguments of `f(a, b)` are.
    const { kind, next } = this.at;
    if (kind === "name" && (next.text === "," || next.text === ")")) {
      this.at = next;
      return "single";
    }
    const form = this.unconditional();
    if (!isKeyword(this.at, "if")) return form;
    while (this.accept("if")) {
      this.disjunction();
      this.expect("else");
      this.unconditional();
    }
    return "value";
  }

  /** An expression that leaves an `if` after it alone, as the parts of a comprehension must. */
  private unconditional(): Form {
    if (!isKeyword(this.at, "lambda")) return this.disjunction();
    while (this.accept("lambda")) this.parameters(":");
    this.disjunction();
    return "value";
  }

  private disjunction(): Form {
    for (let isFirst = true; ; isFirst = false) {
      let isPlain = isFirst;
      while (this.accept("not")) isPlain = false;
      const form = this.arithmetic();
      for (; this.acceptComparison(); isPlain = false) this.arithmetic();
      if (!this.accept("and") && !this.accept("or")) return isPlain ? form : "value";
    }
  }

  private acceptComparison(): boolean {
    const { kind, text, next } = this.at;
    if (kind !== "keyword") return COMPARISONS.has(text) && this.accept(text);
    const hasTwoWords = (text === "is" && isKeyword(next, "not")) || (text === "not" && isKeyword(next, "in"));
    if (hasTwoWords) this.at = next.next;
    return hasTwoWords || this.accept("in") || this.accept("is");
  }

  /** Operands with the operators that bind tighter than a comparison. */
  protected arithmetic(): Form {
    for (let isFirst = true; ; isFirst = false) {
      const first = this.at;
      if (first.kind !== "name") this.prefixes();
      const isPlain = isFirst && this.at === first;
      const form = this.primary();
      if (!BINARY.has(this.at.text)) return isPlain ? form : "value";
      this.at = this.at.next;
    }
  }

  private prefixes(): void {
    // Up to Python 3.6, `await - 1` is a difference.
    do while (this.accept("-") || this.accept("+") || this.accept("~"));
    while (this.accept("await") && (this.at.text === "-" || this.at.text === "+"));
  }

  private primary(): Form {
    let form = this.atom();
    for (let open = this.at; open.kind === "operator"; open = this.at) {
      if (this.accept(".")) this.name();
      else if (open.text === "(") this.arguments();
      else if (this.accept("[")) this.slices(open.partner);
      else break;
      form = open.text === "(" ? "value" : "single";
    }
    return form;
  }

  protected atom(): Form {
    const token = this.at;
    const { kind, text } = token;
    if (isStringStart(token)) return this.strings();
    this.at = token.next;
    if (kind === "name" || kind === "backticks") return "single";
    if (kind === "number" && !(text.includes("_") && STRAY_UNDERSCORE.test(text))) return "value";
    // Python 2 has `del True`.
    if (CONSTANT_WORDS.has(text)) return "single";
    if (text === "...") return "value";
    if (text === "(" || text === "[" || text === "{") return this.display(token);
    this.at = token;
    throw this.fault();
  }

  private strings(): Form {
    const first = this.at;
    let hasFields = false;
    for (let piece = first; isStringStart(piece); piece = this.at = following(piece)) {
      if (piece.kind === "string") continue;
      hasFields = true;
      for (const field of directlyInside(piece)) {
        this.at = field.next;
        if (this.at === field.partner) throw this.fault();
        this.display(field);
      }
    }
    // Python 2 can join bytes and text, but has no f-strings.
    for (let piece = first; hasFields && piece !== this.at; piece = following(piece)) {
      if (isBytes(piece)) throw this.fault("bytes are joined to an f-string", piece);
    }
    return "value";
  }

  /** What a bracket or an f-string's field holds, and its closer. */
  private display(open: Token): Form {
    const form = this.at === open.partner ? "list" : open.text === "{" ? this.dictOrSet() : this.sequence(open);
    if (this.at !== open.partner) throw this.fault();
    this.at = this.at.next;
    return open.text === "{" ? "value" : form;
  }

  private sequence(open: Token): Form {
    const first = this.at;
    if (open.text !== "[" && isKeyword(first, "yield")) return this.yieldOrExpressions();
    const form = this.element("*");
    if (this.comprehension()) return "value";
    if (open.text === "[" || this.at.text === ",") return this.restOfList(form, "namedExpression");
    if (first.text === "*") throw this.fault("a starred expression needs a list or a tuple around it", first);
    return form;
  }

  /** The first item of a display. */
  private element(stars: "*" | "**"): Form {
    const { parent } = this.at;
    if (!this.accept(stars)) return this.namedExpression();
    // Python 3.15 has `(*a or b for a in c)` and `{**a or b for a in c}`, but no such list or set.
    const takesAny = (stars === "**" || parent?.text === "(") && parent !== undefined && holdsFor(parent);
    return (takesAny ? this.expression() : this.arithmetic()) === "value" ? "starred value" : "starred";
  }

  private dictOrSet(): Form {
    const { text, next } = this.at;
    this.element(text === "**" ? "**" : "*");
    const hasKey = text !== "*" && text !== "**" && next.text !== ":=" && this.accept(":");
    if (hasKey) this.expression();
    if (this.comprehension()) return "value";
    if (!hasKey && text !== "**") return this.restOfList("value", "namedExpression");
    while (this.accept(",") && this.at.text !== "}") {
      if (this.accept("**")) this.arithmetic();
      else {
        this.expression();
        this.expect(":");
        this.expression();
      }
    }
    return "value";
  }

  /** The `for` and `if` clauses, if there are any. */
  private comprehension(): boolean {
    const first = this.at;
    while (this.accept("async") || isKeyword(this.at, "for")) {
      this.loopTargets();
      // Python 2 has `[n for n in 1, 2]` and `[f for f in lambda: 1, lambda: 2]`.
      if (first.parent?.text === "[") {
        this.unconditional();
        this.hasPython2Form ||= this.at.text === ",";
        while (this.accept(",") && this.startsExpression) this.unconditional();
      } else this.disjunction();
      while (this.accept("if")) this.unconditional();
    }
    return this.at !== first;
  }

  /** `for a, b in` */
  protected loopTargets(): void {
    this.expect("for");
    const first = this.at;
    this.requireTarget(this.starExpressions("arithmetic"), first);
    this.expect("in");
  }

  protected requireTarget(form: Form, first: Token): void {
    if (form === "value") throw this.fault("this expression cannot be assigned to", first);
  }

  private slices(closer: Token): void {
    if (this.at === closer) throw this.fault();
    this.itemsUntil(closer, () => this.slice());
  }

  private slice(): void {
    if (this.accept("*")) return void this.expression();
    if (this.at.next.text === ":=") return void this.namedExpression();
    if (this.at.text !== ":") this.expression();
    for (let colons = 0; colons < 2 && this.accept(":"); colons++) if (this.startsExpression) this.expression();
  }

  /** With their parentheses. */
  protected arguments(): void {
    const open = this.at;
    this.openGroup("arguments");
    this.itemsUntil(open.partner, () => this.argument(open));
  }

  private argument(open: Token): void {
    const first = this.at;
    // The rule reports `f(=)`, `f(=a=1)` and `f(=a for a in b)`.
    if (this.accept("=") && !this.startsExpression) return;
    if (this.acceptKeyword()) return void this.expression();
    if (first.text.startsWith("*") && first.next.text.startsWith("*"))
      throw this.fault("an argument has too many stars");
    if (this.accept("**")) return void this.expression();
    // Python 2 has `print (yield)`.
    if (isKeyword(first, "yield") && open.previous.text === "print") this.yieldOrExpressions();
    else if (this.accept("*")) this.expression();
    else this.namedExpression();
    const isAlone = first.previous === open;
    // Up to Python 3.6, a comma may follow.
    if (this.comprehension() && !(isAlone && (this.at.text === "," ? this.at.next : this.at) === open.partner)) {
      throw this.fault("a generator among other arguments needs parentheses", first);
    }
  }

  /** `name=`, valid or not. */
  protected acceptKeyword(): boolean {
    const { kind, next } = this.at;
    const equals = kind === "name" && next.text === "=" ? next : this.badNames.get(this.at)?.item.equals;
    if (equals) this.at = equals.next;
    return equals !== undefined;
  }

  /** Those of a lambda or a `def`, and the `closer`. */
  protected parameters(closer: ":" | ")"): void {
    const names = new Set<string>();
    let hasDefault = false;
    let hasSlash = false;
    let star: Token | undefined;
    while (!this.accept(closer)) {
      const first = this.at;
      if (this.accept("/")) {
        if (hasSlash || star || first.previous.text !== ",") throw this.fault("this '/' is out of place", first);
        hasSlash = true;
      } else if (this.accept("*")) {
        if (star) throw this.fault("a second '*' among the parameters", first);
        star = first;
        if (this.at.text !== ",") this.parameter(names, closer);
        else if ([closer, "**"].includes(this.at.next.text))
          throw this.fault("a bare '*' needs a name after it", first);
      } else if (this.accept("**")) {
        this.parameter(names, closer);
        this.accept(",");
        if (this.at.text !== closer) throw this.fault("the ** parameter must be last, and have no default", first);
      } else {
        this.parameter(names, closer);
        if (this.accept("=")) {
          hasDefault = true;
          this.expression();
        } else if (hasDefault && !star) throw this.fault("a parameter without a default follows one with", first);
      }
      if (this.at.text !== closer) this.expect(",");
    }
  }

  private parameter(names: Set<string>, closer: ":" | ")"): void {
    const first = this.at;
    const last = this.badNames.get(first)?.tokens.at(-1);
    // `def f(a, (b, c)):`
    if (first.text === "(" && !first.previous.text.startsWith("*")) {
      this.hasPython2Form = true;
      return this.requireTarget(this.atom(), first);
    }
    if (last) this.at = following(last);
    else this.name();
    if (first.next === this.at && first.kind === "name") {
      const name = normalised(first.text);
      if (names.has(name)) throw this.fault(`the parameter '${name}' is declared twice`, first);
      names.add(name);
    }
    if (closer === ":" || !this.accept(":")) return;
    // `*args: *Types`
    if (first.previous.text === "*" && this.accept("*")) this.arithmetic();
    else this.expression();
  }
}

function codePointName(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}
