import { partsOf, valueOf } from "../lexical/string-literals.js";
import { startingIn } from "../span.js";
import { isTuple, piecesOf, plainPiecesOf } from "../syntax/literals.js";
import { lastName, type Node } from "../syntax/node.js";
import type { Syntax } from "../syntax/syntax.js";
import { hasPositionalField } from "../syntax/templates.js";
import { type Binding, decoratorNamesOf, valueOfWalrus } from "./bindings.js";
import { annotatedKinds, instanceKinds } from "./classes.js";
import { Fixpoint } from "./fixpoint.js";
import { mayReadOuter } from "./flow.js";
import * as is from "./kinds.js";
import { type Origin, type Origins, shortName } from "./origins.js";
import { isClass, type Scopes } from "./scopes.js";

const MAX_DEPTH = 250;

const KINDS_BY_TYPE: ReadonlyMap<string, is.Kinds> = new Map([
  ["none", is.NONE],
  ["dictionary", is.DICT],
  ["dictionary_comprehension", is.DICT],
  ..."true false list set tuple expression_list list_comprehension set_comprehension lambda not_operator"
    .split(" ")
    .map((type) => [type, is.OTHER_BUILTIN] as const),
]);

/** Tells what an expression may hold, from one file and without regard to the order of statements. */
export class Inference {
  private readonly fixpoint = new Fixpoint();
  private depth = 0;
  private markup: boolean | undefined;
  private definedGettextNames: readonly string[] | undefined;

  constructor(
    private readonly syntax: Syntax,
    private readonly scopes: Scopes,
    private readonly origins: Origins,
  ) {}

  kindsOf(expression: Node): is.Kinds {
    return this.fixpoint.read(expression, () => this.evaluate(expression)) || is.UNKNOWN;
  }

  kindsOfName(name: string, place: Node): is.Kinds {
    return this.fixpoint.read({}, () => this.ofName(name, place)) || is.UNKNOWN;
  }

  /** A dict whose `update` is the builtin one, or takes a mapping in the same way. */
  isDict(expression: Node): boolean {
    return is.isOnlyOrNone(this.kindsOf(expression), is.ANY_DICT);
  }

  private evaluate(expression: Node | undefined): is.Kinds {
    if (!expression || this.depth > MAX_DEPTH) return is.UNKNOWN;
    this.depth++;
    const kinds = this.ofNode(expression.bare);
    this.depth--;
    return kinds;
  }

  private ofNode(node: Node): is.Kinds {
    const [first, second, third] = node.children;
    switch (node.type) {
      case "identifier":
        return this.ofName(node.name ?? "", node);
      case "string":
      case "concatenated_string":
        return this.ofString(node);
      case "integer":
      case "float":
        return node.text.toLowerCase().endsWith("j") ? is.OTHER_BUILTIN : node.type === "float" ? is.FLOAT : is.INT;
      case "unary_operator":
        return keeping(this.evaluate(first), is.NUMBER);
      case "conditional_expression":
        return first?.type === "named_expression" ? is.UNKNOWN : this.evaluate(first) | this.evaluate(third);
      case "boolean_operator":
        return this.evaluate(first) | this.evaluate(second);
      case "named_expression":
        return this.evaluate(valueOfWalrus(this.syntax, node));
      case "binary_operator":
        return this.ofChain(node);
      case "subscript":
        return keeping(this.evaluate(first) & ~is.POSITIONAL, is.STR);
      case "call":
        return first ? this.ofCall(first) | this.fieldsPassedThrough(first, second?.children[0]) : is.UNKNOWN;
      default:
        return KINDS_BY_TYPE.get(node.type) ?? is.UNKNOWN;
    }
  }

  private ofString(node: Node): is.Kinds {
    const plain = plainPiecesOf(this.syntax, node);
    if (plain) return hasPositionalField(valueOf(plain)) ? is.TEXT : is.STR;
    const prefixes = (piecesOf(this.syntax, node) ?? []).map((piece) => partsOf(piece).prefix).join("");
    return prefixes.includes("b") || prefixes.includes("t") ? is.OTHER_BUILTIN : is.STR;
  }

  /** `a + b + c + ...` nests to the left, deeper than the stack would allow. */
  private ofChain(last: Node): is.Kinds {
    const operations: Node[] = [];
    let left: Node | undefined = last;
    for (; left?.type === "binary_operator"; left = left.children[0]) operations.push(left);
    return operations.reduceRight((kinds, operation) => this.ofOperation(kinds, operation), this.evaluate(left));
  }

  private ofOperation(left: is.Kinds, operation: Node): is.Kinds {
    const operator = this.syntax.operatorOf(operation).replace("=", "");
    if (operator === "%" && !(left & is.NUMBER)) return keeping(left, is.TEXT);
    const right = this.evaluate(operation.children.at(-1));
    if ((left | right) & is.DEFAULTING && "|&+-".includes(operator)) return is.DEFAULTING | is.UNKNOWN;
    if (operator === "|") return keeping(left | right, is.DICT);
    if (!["+", "-", "*", "//", "%"].includes(operator)) return is.UNKNOWN;

    let kinds = keeping(left & ~is.NUMBER, is.TEXT);
    if (left & is.NUMBER) kinds |= keeping(right, operator === "*" ? is.NUMBER | is.TEXT : is.NUMBER);
    if (left & is.NUMBER && right & is.NUMBER) kinds |= left & is.NUMBER;
    if (left & is.STR && operator === "+") {
      // The right side's `__radd__` goes first if its class is a subclass of `str`.
      kinds |= right & (is.POSITIONAL | is.INSTANCE);
      if (right & is.UNKNOWN && this.importsMarkup) kinds |= is.UNKNOWN;
    }
    return kinds;
  }

  private get importsMarkup(): boolean {
    return (this.markup ??= is.MARKUP_MODULES.flatMap((module) => this.syntax.occurrencesOf(module)).some(
      (token) => this.syntax.nodeAt(token).parent?.type === "dotted_name",
    ));
  }

  private ofCall(callee: Node): is.Kinds {
    const method = callee.type === "attribute" ? (lastName(callee) ?? "") : "";
    const receiver = callee.field("object");
    if (is.GETTEXT_NAMES.has(method)) return this.ownGettextNames.includes(method) ? is.UNKNOWN : is.STR;
    if (is.STR_METHODS_GIVING_STR.has(method)) {
      const lost = is.STR_METHODS_CHANGING_FIELDS.includes(method) ? is.POSITIONAL : 0;
      return keeping(this.evaluate(receiver) & ~lost, is.TEXT);
    }
    if (method === "copy") return keeping(this.evaluate(receiver), is.ANY_DICT);
    if (callee.name === "_" && this.isTranslator(callee)) return is.STR;
    return this.origins.of(callee).reduce<is.Kinds>((kinds, origin) => kinds | this.resultOf(origin), 0);
  }

  private fieldsPassedThrough(callee: Node, text: Node | undefined): is.Kinds {
    const keepsFields =
      this.origins.is(callee, ...is.FUNCTIONS_KEEPING_FIELDS) || (callee.name === "_" && this.isTranslator(callee));
    return keepsFields ? this.evaluate(text) & is.POSITIONAL : 0;
  }

  private get ownGettextNames(): readonly string[] {
    const isDefined = (name: string): boolean =>
      this.syntax.occurrencesOf(name).some(({ previous }) => previous.is("def"));
    return (this.definedGettextNames ??= [...is.GETTEXT_NAMES].filter(isDefined));
  }

  /** `_` is gettext by convention when it is installed as a builtin, or taken from a module or a catalogue. */
  private isTranslator(underscore: Node): boolean {
    return (this.scopes.variableOf(underscore)?.bindings ?? []).every((binding) => {
      if (binding.kind === "import") return shortName(binding.source) === "_";
      return binding.kind === "assignment" && is.GETTEXT_NAMES.has(lastName(binding.value) ?? "");
    });
  }

  private resultOf(origin: Origin): is.Kinds {
    if (is.GETTEXT_NAMES.has(shortName(origin) ?? "")) return is.STR;
    if (typeof origin !== "object" || isClass(origin)) return instanceKinds(this.origins, origin);
    return this.fixpoint.read(origin, () => this.returnedBy(origin));
  }

  private returnedBy(definition: Node): is.Kinds {
    const own = (keyword: string): Node[] =>
      startingIn(this.syntax.occurrencesOf(keyword), definition)
        .map((token) => this.syntax.nodeAt(token))
        .filter((node) => node.type.startsWith(keyword) && this.scopes.scopeOf(node) === definition);
    const isPlain = this.syntax.firstToken(definition).is("def") && decoratorNamesOf(definition).length === 0;
    if (!isPlain || own("yield").length > 0) return is.UNKNOWN;
    const values = own("return").map(({ children: [value] }) => (value ? this.evaluate(value) : is.NONE));
    const fallsOffTheEnd = definition.children.at(-1)?.children.at(-1)?.type !== "return_statement";
    return values.reduce((all, kinds) => all | kinds, fallsOffTheEnd ? is.NONE : 0);
  }

  private ofName(name: string, place: Node): is.Kinds {
    const variable = this.scopes.lookup(name, place);
    if (!variable || this.scopes.mayBeOverwritten(variable)) return is.UNKNOWN;
    if (mayReadOuter(variable, place)) return is.UNKNOWN;
    return this.fixpoint.read(variable, () =>
      variable.bindings.reduce((all, binding) => all | this.fixpoint.read(binding, () => this.ofBinding(binding)), 0),
    );
  }

  private ofBinding(binding: Binding): is.Kinds {
    switch (binding.kind) {
      case "assignment":
      case "walrus":
        return this.evaluate(binding.value);
      case "augmented":
        return this.ofOperation(this.evaluate(binding.name), binding.node);
      case "loop":
        return this.ofItems(binding.iterable?.bare);
      case "parameter":
        return this.ofParameter(binding.parameter, binding.owner);
      case "import":
        return binding.isModule ? is.INSTANCE : is.UNKNOWN;
      case "definition":
        return decoratorNamesOf(binding.node).length === 0 ? is.INSTANCE : is.UNKNOWN;
      case "annotation":
      case "deletion":
        return 0;
      default:
        return is.UNKNOWN;
    }
  }

  private ofItems(iterable: Node | undefined): is.Kinds {
    if (iterable && (isTuple(iterable) || iterable.type === "list")) {
      const isStarred = (item: Node): boolean => this.syntax.starsBefore(item) === "*";
      return iterable.children.reduce((all, item) => all | (isStarred(item) ? is.UNKNOWN : this.evaluate(item)), 0);
    }
    return this.origins.isBuiltin(iterable?.field("function"), "range") ? is.INT : is.UNKNOWN;
  }

  private ofParameter(parameter: Node, owner: Node): is.Kinds {
    const stars = this.syntax.starsBefore(parameter);
    if (stars) return stars === "**" ? is.DICT : is.OTHER_BUILTIN;
    const annotation = parameter.field("type");
    if (!annotation) return isReceiver(this.scopes, parameter, owner) ? is.INSTANCE : is.UNKNOWN;
    const fallback = parameter.field("value");
    return (
      annotatedKinds(this.syntax, this.origins, annotation) | (fallback ? this.evaluate(fallback) & ~is.UNKNOWN : 0)
    );
  }
}

/** Whether `parameter` is the `self` or `cls` of a method. */
export function isReceiver(scopes: Scopes, parameter: Node, owner: Node): boolean {
  const isMethod = isClass(scopes.scopeOf(owner)) && !decoratorNamesOf(owner).includes("staticmethod");
  return isMethod && parameter.parent?.children[0] === parameter;
}

/** For an operation that gives the `kept` kinds back. On `None` it raises, and on the rest it gives anything. */
function keeping(kinds: is.Kinds, kept: is.Kinds): is.Kinds {
  return (kinds & kept) | (kinds & ~kept & ~is.NONE ? is.UNKNOWN : 0);
}
