import type { Token } from "../../python/lexical/token.js";
import { refuted } from "../../python/proofs/index.js";
import { areAll, type PythonFile } from "../../python/semantics/index.js";
import { between } from "../../python/text/span.js";
import type { Attribute, Delete, Expression, Node } from "../../python/syntax/nodes.js";
import { withParentheses } from "../../python/syntax/tree.js";
import { insert, remove, replace, type Rewrite, surround, together, wordAt } from "../editing/edit.js";

/** An attribute whose name, `token`, cannot follow a dot. */
export interface Access {
  readonly attribute: Attribute;
  readonly token: Token;
  /** The name as a string literal. */
  readonly literal: string;
}

const IN_PLACE_FUNCTIONS: Readonly<Record<string, string>> = {
  ...{ "+=": "iadd", "-=": "isub", "*=": "imul", "/=": "itruediv", "//=": "ifloordiv", "%=": "imod", "**=": "ipow" },
  ...{ "@=": "imatmul", "&=": "iand", "|=": "ior", "^=": "ixor", "<<=": "ilshift", ">>=": "irshift" },
};

export function asLookup(python: PythonFile, access: Access): Rewrite {
  let head: Expression = access.attribute;
  while (head.parent.kind === "Attribute" || head.parent.kind === "Call") head = head.parent;
  const isDecorator = "decorators" in head.parent && head.parent.decorators.includes(head);
  if (head !== access.attribute && isDecorator) {
    return refuted("before Python 3.9 a decorator cannot go on after getattr(...), so put that in a variable");
  }
  return asCall(python, access, "getattr", ")");
}

export function asDeletion(python: PythonFile, access: Access, statement: Delete): Rewrite {
  const { attribute } = access;
  if (attribute.parent !== statement || statement.targets.length > 1 || attribute.end !== statement.end) {
    return refuted("delete it with delattr, in a statement of its own");
  }
  return together([remove({ start: statement.start, end: attribute.start })], asCall(python, access, "delattr", ")"));
}

export function asStore(python: PythonFile, access: Access, store: Node): Rewrite {
  const { layout } = python;
  const { attribute, token } = access;
  const isSimple = store.kind === "AugAssign" || (store.kind === "Assign" && store.targets.length === 1);
  if (!isSimple || attribute.parent !== store || attribute.parentheses) {
    return refuted("set it with setattr, in a statement of its own");
  }
  const [target, value] = [attribute.value, store.value];
  const sign = token.next;
  const isAugmented = store.kind === "AugAssign";
  if (isAugmented && target.kind !== "Name") {
    return refuted("setattr would evaluate the object twice, so put it in a variable first");
  }
  const update = isAugmented ? inPlaceCall(python, access, sign.text) : "";
  if (update === undefined) return refuted("use getattr and setattr by hand");

  const whole = between(sign.next, store);
  const isBareTuple = value.kind === "Tuple" && sign.next.partner.end !== store.end;
  const needsParentheses = isBareTuple || (value.kind === "Yield" && !value.parentheses);
  return together(asCall(python, access, "setattr", ""), [
    replace({ start: token.end, end: layout.pastSpaces(sign.end) }, `, ${update}`),
    ...(needsParentheses ? surround(whole, "(", ")") : []),
    insert(whole.end, isAugmented ? "))" : ")"),
  ]);
}

export function importsOperator(python: PythonFile, place: Node): boolean {
  const variable = python.scopes.lookup("operator", place);
  return (
    variable !== undefined &&
    python.isCertainlyBound(variable, place) &&
    areAll(python.valuesOfName("operator", place), (value) => value.kind === "module" && value.name === "operator")
  );
}

/** `a.x += v` may change the old value in place, which `a.x + v` would not. */
function inPlaceCall(python: PythonFile, { attribute, literal }: Access, sign: string): string | undefined {
  const { layout, syntax, version } = python;
  // What `/` means in Python 2 depends on a future import.
  if (!python.hasBuiltins(attribute, "getattr", "__import__") || (version.mustRunOn27 && sign === "/="))
    return undefined;
  const module = importsOperator(python, attribute)
    ? "operator"
    : `__import__(${layout.stringAt(attribute, "operator")})`;
  return `${module}.${IN_PLACE_FUNCTIONS[sign]}(getattr(${syntax.textOf(attribute.value)}, ${literal}), `;
}

function asCall(python: PythonFile, { attribute, token, literal }: Access, builtin: string, closing: string): Rewrite {
  const { layout, syntax } = python;
  if (!python.hasBuiltins(attribute, builtin)) {
    return refuted(`${builtin} is rebound here, so rename that or use the builtins module`);
  }
  const opening = insert(
    attribute.start,
    builtin === "getattr" ? wordAt(syntax, attribute, "getattr(") : `${builtin}(`,
  );
  const rest = { start: withParentheses(attribute.value).end, end: token.end };
  if (layout.isOnOneLine(rest)) return [opening, replace(rest, `, ${literal}${closing}`)];
  return [opening, insert(rest.start, ","), remove(token.previous), replace(token, literal + closing)];
}
