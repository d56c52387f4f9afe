// What each kind of binding gives its name.
import type * as ast from "../../syntax/nodes.js";
import { isSequence } from "../../syntax/tree.js";
import { type Binding, isTypeParameter } from "../binding/bindings.js";
import type { PythonFile } from "./python-file.js";
import { dictWith, STRING_KEYS, UNBOUND, unknown, type Values } from "./values.js";
import { annotatedValues, withAnnotatedKeys } from "./annotations.js";
import { enteredValues } from "./calls.js";
import { afterEscape } from "./dicts.js";
import { functionOf, receiverOf } from "./functions.js";
import { importedValues } from "./imports.js";
import { operate } from "./expressions.js";
import { anySequence, elementsOf, itemOf } from "./sequences.js";
import { union, unionOf } from "./union.js";

export function boundValues(python: PythonFile, binding: Binding): Values {
  const { name, by } = binding;
  if (isTypeParameter(binding)) return [unknown("is a type parameter", name)];
  switch (by.kind) {
    case "AugAssign":
      return operate(python, name, by.value, by);
    case "FunctionDef":
      return [functionOf(python, by)];
    case "ClassDef":
      return [{ kind: "class", file: python, node: by }];
    case "Alias":
      return importedValues(python, by);
    case "Delete":
      return [UNBOUND];
    default:
      return storedValues(python, name);
  }
}

export function storedValues(python: PythonFile, target: ast.Expression): Values {
  const source = sourceOf(target);
  const { parent } = target;
  if (source && parent.kind === "AnnAssign") {
    const values = withAnnotatedKeys(python, python.valuesOf(source), parent.annotation);
    return python.followsImports ? orAnnotated(python, values, parent.annotation) : values;
  }
  if (source) return python.valuesOf(source);
  switch (parent.kind) {
    case "Tuple":
    case "List": {
      const index = parent.elts.some(isStarred) ? undefined : parent.elts.indexOf(target);
      return itemOf(storedValues(python, parent), index, target);
    }
    case "Starred":
      return [anySequence("list", parent)];
    // In `a = b = {}` and `f(a := {})`, other code has the same dict.
    case "Assign":
    case "NamedExpr":
      return afterEscape(python.valuesOf(parent.value));
    case "AnnAssign":
      return [];
    case "For":
    case "Generator":
      return parent.isAsync
        ? [unknown("comes from an async loop", target)]
        : elementsOf(python.valuesOf(parent.iter), target);
    case "Parameter":
      return parameterValues(python, parent);
    case "WithItem":
      return python.followsImports ? enteredValues(python, parent) : [unknown("is bound by `with`", target)];
    default:
      return [unknown("is bound by `except`, `case` or `type`", target)];
  }
}

/** The expression that a target alone is given: `y` for the `b` of `a, b = x, y`. */
export function sourceOf(target: ast.Expression): ast.Expression | undefined {
  const { parent } = target;
  if (parent.kind === "AnnAssign") return parent.value;
  if (parent.kind === "Assign") return parent.targets.length === 1 ? parent.value : undefined;
  const whole = isSequence(parent) ? sourceOf(parent) : undefined;
  if (!isSequence(parent) || !isSequence(whole) || whole.kind === "Set") return undefined;
  const isAligned = whole.elts.length === parent.elts.length && ![...whole.elts, ...parent.elts].some(isStarred);
  return isAligned ? whole.elts[parent.elts.indexOf(target)] : undefined;
}

function isStarred({ kind }: ast.Expression): boolean {
  return kind === "Starred";
}

function parameterValues(python: PythonFile, parameter: ast.Parameter): Values {
  const { stars, annotation } = parameter;
  if (stars === "**") return [dictWith(STRING_KEYS)];
  if (stars === "*") return [anySequence("tuple", parameter)];
  const receiver = receiverOf(python, parameter);
  if (!annotation) return [receiver ?? unknown("is a parameter without an annotation", parameter)];
  const declared = annotatedValues(python, annotation);
  // The `T` of `def __enter__(self: T) -> T` says less than the class does.
  if (receiver && declared.every(({ kind }) => kind === "unknown")) return [receiver];
  const defaults = parameter.default ? afterEscape(python.valuesOf(parameter.default)) : [];
  const known = defaults.filter(({ kind }) => kind !== "unknown" && kind !== "external");
  return union(declared, known);
}

/** The values, with what the annotation says in place of those that are not known. */
export function orAnnotated(file: PythonFile, values: Values, annotation: ast.Expression | undefined): Values {
  if (!annotation) return values;
  return unionOf(values, (value) => (value.kind === "unknown" ? annotatedValues(file, annotation) : [value]));
}
