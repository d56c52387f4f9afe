import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "./python-file.js";
import {
  ANY_STR,
  asDeclaredAs,
  type DictValue,
  isNone,
  type Lazy,
  type Scalar,
  type StrValue,
  unknown,
  type Value,
  type Values,
} from "./values.js";
import { combined, dictWith, keysOf, withKeys } from "./dicts.js";
import { afterPercent, concatenated, padded } from "./strings.js";
import { ANY_KEYS, unionOf } from "./union.js";

const NUMBERS: readonly Scalar["type"][] = ["bool", "int", "float", "complex", "number"];

/** In a file that imports one of these, the `x` of `"a" + x` may be `Markup`, and then so is the sum. */
const MARKUP_MODULES: readonly string[] = ["markupsafe", "jinja2", "flask"];

/** On `None` an operator raises, and so gives nothing. */
export function operate(python: PythonFile, left: Values, op: string, right: Lazy, node: ast.Node): Values {
  return unionOf(left, (a) => {
    if (isNone(a)) return [];
    if (a.kind === "unknown" && op !== "|") return [unknown(a.because, node)];
    if (a.kind === "str" && (op === "%" || op === "*")) return [op === "%" ? afterPercent(a) : padded(a)];
    return unionOf(right.read(), (b) => {
      const results = operateOn(python, a, op, b, node);
      return a.kind === "scalar" ? asDeclaredAs(a.isOnlyDeclared ? a : b, results) : results;
    });
  });
}

function operateOn(python: PythonFile, a: Value, op: string, b: Value, node: ast.Node): Values {
  const other = unknown("is the result of an operator", node);
  if (a.kind === "str" && op === "+") return added(python, a, b, other);
  if (op === "/" && python.followsImports && isPath(a)) return [a];
  if (isNumber(a) && isNumber(b)) return [{ kind: "scalar", type: arithmeticType(a.type, op, b.type) }];
  if (isNumber(a) && op === "*" && b.kind === "str") return [padded(b)];
  if (a.kind === "dict" && b.kind === "dict") return [merged(a, op, b) ?? other];
  if (op !== "|" || (a.kind !== "dict" && b.kind !== "dict")) return [other];
  // A subclass of `dict` on either side decides the result's class.
  const classes = [a, b].filter(
    (value) => value.kind === "instance" || (value.kind === "dict" && value.type !== "dict"),
  );
  return withKeys([other, ...classes], combined([keysOf([a]), keysOf([b])]));
}

function added(python: PythonFile, text: StrValue, right: Value, other: Value): Values {
  if (right.kind === "str") return [concatenated(text, right)];
  const sum = concatenated(text, ANY_STR);
  // The right side's `__radd__` goes first if its class is a subclass of `str`.
  if (right.kind === "instance") return [sum, right];
  return (right.kind === "unknown" || right.kind === "external") && importsMarkup(python) ? [sum, other] : [sum];
}

function importsMarkup(python: PythonFile): boolean {
  return MARKUP_MODULES.some((module) => importsModule(python, module));
}

export function importsModule({ syntax }: PythonFile, module: string): boolean {
  return syntax.occurrencesOf(module).some((token) => syntax.statementAt(token)?.kind.startsWith("Import"));
}

function merged(a: DictValue, op: string, b: DictValue): Value | undefined {
  if (a.type === "Counter" && b.type === "Counter") return dictWith(ANY_KEYS, "Counter");
  const type = a.type === "dict" ? b.type : a.type;
  const isOnlyDeclared = a.isOnlyDeclared ?? b.isOnlyDeclared;
  return op === "|" ? { ...dictWith(combined([keysOf([a]), keysOf([b])]), type), isOnlyDeclared } : undefined;
}

export function negate(op: string, operand: Lazy, node: ast.Node): Values {
  if (op === "not") return [{ kind: "scalar", type: "bool" }];
  return unionOf(operand.read(), (value) => {
    if (!isNumber(value)) return [unknown("is the result of an operator", node)];
    const literal = op === "-" && value.literal !== undefined ? String(-Number(value.literal)) : undefined;
    return [{ ...value, type: value.type === "bool" ? "int" : value.type, literal }];
  });
}

function isPath(value: Value): boolean {
  return value.kind === "instance" && value.of.kind === "external" && value.of.name.startsWith("pathlib.");
}

function isNumber(value: Value): value is Scalar {
  return value.kind === "scalar" && NUMBERS.includes(value.type);
}

function arithmeticType(a: Scalar["type"], op: string, b: Scalar["type"]): Scalar["type"] {
  const wider = NUMBERS[Math.max(NUMBERS.indexOf(a), NUMBERS.indexOf(b))] ?? "number";
  // `1 / 2` is an int in Python 2, `2 ** -1` a float, and `True & True` a bool.
  if (op === "**" || (op === "/" && wider !== "float") || (wider === "bool" && "&|^".includes(op))) return "number";
  return wider === "bool" ? "int" : wider;
}
