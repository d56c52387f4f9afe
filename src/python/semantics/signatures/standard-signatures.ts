// What a function or a class of the standard library takes.
import { standardDefinition, type StandardFunction, standardMember } from "../../stdlib/table.js";
import type { PythonVersion } from "../../versions/version.js";
import { type CalleeSignature, constructorOf, opened, UNSEEN } from "./callee-signature.js";
import type { External } from "../evaluator/values.js";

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
