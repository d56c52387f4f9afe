// The parameters that a `def` or a lambda declares.
import { readSignature } from "../../lexical/signature.js";
import type * as ast from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import type { CalleeSignature } from "./callee-signature.js";
import { memberIn } from "../evaluator/classes.js";
import { hasDecorator } from "../evaluator/decorators.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { FunctionValue, Values } from "../evaluator/values.js";

/** The parameters as they are written, whatever decorators and `**kwargs` make of them. */
export function declaredSignature({ node, isBound = false, file }: FunctionValue): CalleeSignature {
  if (node.kind === "Lambda") return lambdaSignature(file, node, isBound);
  const { positional, keywords, takesMorePositionals, takesAnyKeyword } = readSignature(node.open, isBound);
  const first = isBound ? lastName(node.parameters[0]?.target) : undefined;
  // A stub may say `self` for a method in C, which takes that keyword as any other.
  const isNamed = first !== undefined && !file.origin?.isStub && readSignature(node.open).keywords.has(first);
  const receiver = isNamed && !keywords.has(first) ? first : undefined;
  return { positional, keywords, receiver, takesMorePositionals, rest: takesAnyKeyword ? "any" : "none" };
}

/** For a method that a source defines and an instance calls. */
export function methodSignature(mro: Values, name: string): CalleeSignature | undefined {
  const member = memberIn(mro, name);
  const method = member?.owner.file.valuesOfMember(member.variable).at(-1);
  if (method?.kind !== "function") return undefined;
  return declaredSignature({ ...method, isBound: method.descriptor !== "staticmethod" });
}

function lambdaSignature({ syntax }: PythonFile, node: ast.Lambda, isBound = false): CalleeSignature {
  // A lone `/` or `*` is no parameter, so it is looked for between them.
  const markerAt = (text: string): number | undefined => {
    for (let token = syntax.firstToken(node); token.start < node.body.start; token = token.next) {
      const { start } = token;
      if (token.text === text && !node.parameters.some((it) => it.start <= start && start < it.end)) return start;
    }
    return undefined;
  };
  const variadic = node.parameters.find(({ stars }) => stars === "*");
  const [slash, star] = [markerAt("/") ?? node.start, variadic?.start ?? markerAt("*") ?? node.end];
  const named = node.parameters.slice(Number(isBound)).filter(({ stars }) => !stars);
  const nameOf = ({ target }: ast.Parameter): string => syntax.textOf(target);
  return {
    positional: named.filter(({ start }) => start < star).map(nameOf),
    keywords: new Set(named.filter(({ start }) => start > slash).map(nameOf)),
    takesMorePositionals: variadic !== undefined,
    rest: node.parameters.some(({ stars }) => stars === "**") ? "any" : "none",
  };
}

export function overloadsOf(file: PythonFile, node: ast.FunctionDef): ast.FunctionDef[] {
  return (file.scopes.variableOf(node.name)?.bindings ?? []).flatMap(({ by }) =>
    by.kind === "FunctionDef" && by !== node && hasDecorator(file, by, "typing.overload") ? by : [],
  );
}
