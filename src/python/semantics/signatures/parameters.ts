// The parameters that a `def`, a lambda or the standard library's table declares.
import { isPositional } from "../../lexical/item-lists.js";
import { readSignature } from "../../lexical/signature.js";
import type * as ast from "../../syntax/nodes.js";
import { lastName, withParentheses } from "../../syntax/tree.js";
import { type CalleeSignature, constructorOf, opened, UNSEEN } from "./callee-signature.js";
import { memberIn } from "../evaluator/classes.js";
import { hasDecorator } from "../evaluator/decorators.js";
import type { PythonFile } from "../evaluator/python-file.js";
import type { External, FunctionValue, Values } from "../evaluator/values.js";
import { standardDefinition, type StandardFunction, standardMember } from "../../stdlib/table.js";
import type { PythonVersion } from "../../versions/version.js";

/** The parameters as they are written, whatever decorators and `**kwargs` make of them. */
export function declaredSignature({ node, isBound = false, file }: FunctionValue): CalleeSignature {
  const { syntax } = file;
  const isLambda = node.kind === "Lambda";
  const open = isLambda ? syntax.firstToken(node) : node.open;
  const close = isLambda ? syntax.firstToken(withParentheses(node.body)).previous : open.partner;
  const { positional, keywords, takesMorePositionals, takesAnyKeyword } = readSignature(open, isBound, close);
  const first = isBound && !isLambda ? lastName(node.parameters[0]?.target) : undefined;
  // A stub may say `self` for a method in C, which takes that keyword as any other.
  const isNamed = first !== undefined && !file.origin?.isStub && readSignature(open).keywords.has(first);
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

export function overloadsOf(file: PythonFile, node: ast.FunctionDef): ast.FunctionDef[] {
  return (file.scopes.variableOf(node.name)?.bindings ?? []).flatMap(({ by }) =>
    by.kind === "FunctionDef" && by !== node && hasDecorator(file, by, "typing.overload") ? by : [],
  );
}

export function standardSignature({ name, isBound }: External, version: PythonVersion): CalleeSignature {
  const found = standardDefinition(name);
  const method = (owner: string | undefined, member: string): CalleeSignature | undefined => {
    const definition = owner === undefined ? undefined : standardMember(owner, member);
    return definition?.kind === "function" ? fromTable(definition) : undefined;
  };
  let signature: CalleeSignature | undefined;
  if (found?.kind === "class") signature = constructorOf(method(name, "__init__"), method(name, "__new__"));
  else if (found?.kind === "variable") signature = method(found.of, "__call__");
  else if (found?.kind === "function") {
    const owner = standardDefinition(name.slice(0, Math.max(0, name.lastIndexOf("."))));
    const needsSelf = owner?.kind === "class" && !found.isStatic && !isBound;
    signature = fromTable(found, needsSelf);
  }
  // The table knows nothing of the parameters that only Python 2 had.
  return signature && version.mustRunOn27 ? opened(signature) : (signature ?? UNSEEN);
}

function fromTable({ positional, keywords, rest }: StandardFunction, needsSelf = false): CalleeSignature {
  const all = needsSelf ? ["/", ...positional] : positional;
  return { positional: all, keywords: new Set(keywords), takesMorePositionals: true, rest };
}

/** The parameter that gets this argument, unless a star makes that uncertain. */
export function parameterFor(callee: FunctionValue, argument: ast.Argument): ast.Parameter | undefined {
  const { node, isBound = false } = callee;
  if (!isPositional(argument)) {
    // In `def f(m, /, **rest)`, the keyword `m` goes to `rest`.
    const isNamed = declaredSignature(callee).keywords.has(argument.keyword ?? "");
    return isNamed ? node.parameters.find(({ target }) => lastName(target) === argument.keyword) : undefined;
  }
  const earlier = argument.parent.arguments.slice(0, argument.parent.arguments.indexOf(argument));
  const at = earlier.length + Number(isBound);
  const isCounted = [...earlier, ...node.parameters.slice(0, at + 1)].every(({ stars }) => !stars);
  return isCounted ? node.parameters[at] : undefined;
}
