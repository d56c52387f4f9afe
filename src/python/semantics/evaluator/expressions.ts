import { onlyItem } from "../../../util/collections.js";
import { DICT_CLASS_NAMES } from "../../language/builtins.js";
import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "./python-file.js";
import {
  ANY_KEYS,
  ANY_STR,
  asDeclaredAs,
  dictWith,
  isNone,
  type Scalar,
  scalar,
  shortName,
  type StrValue,
  unknown,
  type Value,
  type Values,
  withoutNone,
} from "./values.js";
import { attributeOf, unknownAttribute } from "./attributes.js";
import { awaitedValues, resultOf } from "./calls.js";
import { withEnvironment } from "./data-sources.js";
import { afterEscape, combined, comprehendedKeys, displayedKeys, keysOf, withKeys } from "./dicts.js";
import { displayedSequence, itemOf, unknownItem } from "./sequences.js";
import { afterPercent, concatenated, literalValue, padded } from "./strings.js";
import { union, unionOf } from "./union.js";
import { importsModule } from "./imports.js";

type Operation = ast.BinOp | ast.AugAssign;

const NUMBERS: readonly Scalar["type"][] = ["bool", "int", "float", "complex", "number"];

/** In a file that imports one of these, the `x` of `"a" + x` may be `Markup`, and then so is the sum. */
const MARKUP_MODULES: readonly string[] = ["markupsafe", "jinja2", "flask"];

/** One step of the evaluator. It asks `python` for the parts, which keeps each answer. */
export function evaluate(python: PythonFile, node: ast.Expression): Values {
  switch (node.kind) {
    case "Name":
      return withEnvironment(python.valuesOfName(node.id, node), node);
    case "Constant":
      return [constantValue(node)];
    case "Str":
      return [literalValue(python, node)];
    case "Attribute": {
      const owners = python.valuesOf(node.value);
      if (owners.length > 0 && owners.every(isNone)) return [unknownAttribute(node)];
      const values = unionOf(withoutNone(owners), (owner) => attributeOf(python, owner, node));
      return withEnvironment(values, node);
    }
    case "Subscript":
      return unionOf(python.valuesOf(node.value), (value) => subscripted(python, value, node));
    case "Call":
      return resultOf(python, node);
    case "Await":
      return awaitedValues(python, node);
    case "BinOp":
      return operate(python, node.left, node.right, node);
    case "UnaryOp":
      return negate(python, node);
    case "BoolOp":
      return unionOf(node.values, (operand) => {
        const values = python.valuesOf(operand);
        return node.op === "or" && operand !== node.values.at(-1) ? withoutNone(values) : values;
      });
    case "IfExp":
      return union(python.valuesOf(node.body), python.valuesOf(node.orelse));
    case "NamedExpr":
      return afterEscape(python.valuesOf(node.value));
    case "Lambda":
      return [{ kind: "function", file: python, node }];
    case "Dict":
      return [dictWith(displayedKeys(python, node))];
    case "DictComp":
      return [dictWith(comprehendedKeys(python, node))];
    case "List":
    case "Tuple":
    case "Set":
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
      return [displayedSequence(python, node)];
    default:
      return [unknown("is computed at run time", node)];
  }
}

function constantValue({ type, text }: ast.Constant): Scalar {
  if (type === "None" || type === "ellipsis") return { kind: "scalar", type, literal: text };
  const number = type === "bool" ? Number(text === "True") : Number(text.replaceAll("_", ""));
  // Python 2's `010` is octal, and a large number loses digits here.
  const isExact = Math.abs(number) <= Number.MAX_SAFE_INTEGER && !(type === "int" && /^0\d/.test(text));
  return { kind: "scalar", type, literal: isExact ? String(number) : undefined };
}

function subscripted(python: PythonFile, value: Value, node: ast.Subscript): Values {
  if (value.kind === "str") return [ANY_STR];
  // `OrderedDict[int, str]` is called as `OrderedDict` is.
  if (DICT_CLASS_NAMES.includes(shortName(value) ?? "")) return [value];
  const index = value.kind === "sequence" ? onlyItem(python.valuesOf(node.slice)) : undefined;
  if (index?.kind !== "scalar") return [unknownItem(node)];
  return itemOf([value], index.literal === undefined ? undefined : Number(index.literal), node);
}

/** On `None` an operator raises, and so gives nothing. */
export function operate(python: PythonFile, left: ast.Expression, right: ast.Expression, node: Operation): Values {
  const { op } = node;
  return unionOf(python.valuesOf(left), (a) => {
    if (isNone(a)) return [];
    if (a.kind === "unknown" && op !== "|") return [unknown(a.because, node)];
    if (a.kind === "str" && (op === "%" || op === "*")) return [op === "%" ? afterPercent(a) : padded(a)];
    return unionOf(python.valuesOf(right), (b) => {
      const results = operateOn(python, a, op, b, node);
      return a.kind === "scalar" ? asDeclaredAs(a.isOnlyDeclared ? a : b, results) : results;
    });
  });
}

function operateOn(python: PythonFile, a: Value, op: string, b: Value, node: ast.Node): Values {
  const other = unknown("is the result of an operator", node);
  if (a.kind === "str" && op === "+") return added(python, a, b, other);
  const isPath = a.kind === "instance" && a.of.kind === "external" && a.of.name.startsWith("pathlib.");
  if (op === "/" && python.followsImports && isPath) return [a];
  if (isNumber(a) && isNumber(b)) return [scalar(arithmeticType(a.type, op, b.type))];
  if (isNumber(a) && op === "*" && b.kind === "str") return [padded(b)];
  if ([a, b].every((it) => it.kind === "dict" && it.type === "Counter")) return [dictWith(ANY_KEYS, "Counter")];
  return op === "|" && (a.kind === "dict" || b.kind === "dict") ? merged(a, b, other) : [other];
}

/** `a | b`. A subclass of `dict` on either side decides the result's class. */
function merged(a: Value, b: Value, other: Value): Values {
  const keys = combined([keysOf([a]), keysOf([b])]);
  if (a.kind === "dict" && b.kind === "dict") {
    const isOnlyDeclared = a.isOnlyDeclared ?? b.isOnlyDeclared;
    return [{ ...dictWith(keys, a.type === "dict" ? b.type : a.type), isOnlyDeclared }];
  }
  const classes = [a, b].filter((it) => it.kind === "instance" || (it.kind === "dict" && it.type !== "dict"));
  return withKeys([other, ...classes], keys);
}

function added(python: PythonFile, text: StrValue, right: Value, other: Value): Values {
  if (right.kind === "str") return [concatenated(text, right)];
  const sum = concatenated(text, ANY_STR);
  // The right side's `__radd__` goes first if its class is a subclass of `str`.
  if (right.kind === "instance") return [sum, right];
  const isOpen = right.kind === "unknown" || right.kind === "external";
  return isOpen && MARKUP_MODULES.some((module) => importsModule(python, module)) ? [sum, other] : [sum];
}

function negate(python: PythonFile, node: ast.UnaryOp): Values {
  const { op, operand } = node;
  if (op === "not") return [scalar("bool")];
  return unionOf(python.valuesOf(operand), (value) => {
    if (!isNumber(value)) return [unknown("is the result of an operator", node)];
    const literal = op === "-" && value.literal !== undefined ? String(-Number(value.literal)) : undefined;
    return [{ ...value, type: value.type === "bool" ? "int" : value.type, literal }];
  });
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
