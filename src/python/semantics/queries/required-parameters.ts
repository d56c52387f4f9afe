import { filledByPosition } from "../../lexical/signature.js";
import type * as ast from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import { isMadeClass, memberIn, mroOf } from "../evaluator/classes.js";
import { keepsSignature } from "../evaluator/decorators.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { type ClassValue, type Value, withoutNone } from "../evaluator/values.js";
import { fieldSignature, functionsOf } from "../signatures/constructors.js";
import { declaredSignature } from "../signatures/parameters.js";

interface Parameters {
  readonly positional: readonly string[];
  readonly required: readonly string[];
}

const NOT_KNOWN: Parameters = { positional: [], required: [] };

/** A parameter without a default that the call does not fill, whatever it calls, if it passes just these keywords. */
export function missingParameter(
  python: PythonFile,
  call: ast.Call,
  keywords: ReadonlySet<string>,
): string | undefined {
  const hasStar = call.arguments.some(({ stars }) => stars === "*");
  const missingIn = (parameters: Parameters): string[] => {
    const filled = hasStar ? parameters.positional : filledByPosition(call.arguments, parameters);
    return parameters.required.filter((name) => !keywords.has(name) && !filled.includes(name));
  };
  const missing = withoutNone(python.valuesOf(call.func)).map(
    (callee) => functionsOf(callee, call).map(parametersOf).flatMap(missingIn)[0],
  );
  return missing.includes(undefined) ? undefined : missing[0];
}

function parametersOf(callee: Value): Parameters {
  if (callee.kind === "function") {
    const { file, node, isBound, mayBeHidden } = callee;
    if (mayBeHidden || (node.kind === "FunctionDef" && !keepsSignature(file, node))) return NOT_KNOWN;
    const required = node.parameters.slice(isBound ? 1 : 0).filter((it) => !it.stars && !it.default);
    return { ...declaredSignature(callee), required: required.flatMap(({ target }) => lastName(target) ?? []) };
  }
  if (callee.kind !== "unknown" || !callee.file) return NOT_KNOWN;
  if (callee.origin?.kind === "ClassDef")
    return parametersOfFields({ kind: "class", file: callee.file, node: callee.origin });
  // `namedtuple("P", "x y")`, unless a further argument may give defaults.
  const fields = isMadeClass(callee) && callee.origin.arguments.length === 2 && callee.members;
  return fields ? { positional: fields, required: fields } : NOT_KNOWN;
}

function parametersOfFields(of: ClassValue): Parameters {
  const { positional, rest } = fieldSignature(of);
  const hasDefault = (name: string): boolean =>
    mroOf(of).some((owner) =>
      memberIn([owner], name)?.variable.bindings.some(({ by }) => by.kind !== "AnnAssign" || by.value),
    );
  return rest === "none" ? { positional, required: positional.filter((name) => !hasDefault(name)) } : NOT_KNOWN;
}
