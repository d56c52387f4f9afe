import { onlyItem } from "../../../util/collections.js";
import { DICT_CLASS_NAMES } from "../../language/builtins.js";
import type * as ast from "../../syntax/nodes.js";
import type { PythonFile } from "./python-file.js";
import { ANY_STR, isNone, type Scalar, shortName, unknown, type Value, type Values, withoutNone } from "./values.js";
import { attributeOf, unknownAttribute } from "./attributes.js";
import { awaitedValues, resultOf } from "./calls.js";
import { withEnvironment } from "./data-sources.js";
import { comprehendedKeys, dictWith, displayedKeys, afterEscape } from "./dicts.js";
import { negate, operate } from "./operators.js";
import { displayedSequence, itemOf, unknownItem } from "./sequences.js";
import { literalValue } from "./strings.js";
import { union, unionOf } from "./union.js";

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
      return withEnvironment(
        unionOf(withoutNone(owners), (owner) => attributeOf(python, owner, node)),
        node,
      );
    }
    case "Subscript":
      return unionOf(python.valuesOf(node.value), (value) => subscripted(python, value, node));
    case "Call":
      return resultOf(python, node);
    case "Await":
      return awaitedValues(python, node);
    case "BinOp":
      return operate(python, python.valuesOf(node.left), node.op, python.lazyValuesOf(node.right), node);
    case "UnaryOp":
      return negate(node.op, python.lazyValuesOf(node.operand), node);
    case "BoolOp":
      return unionOf(node.values, (operand) =>
        node.op === "or" && operand !== node.values.at(-1)
          ? withoutNone(python.valuesOf(operand))
          : python.valuesOf(operand),
      );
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
