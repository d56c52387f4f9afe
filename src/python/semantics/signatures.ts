import { readSignature, type Signature } from "../lexical/signature.js";
import type { Node } from "../syntax/node.js";
import { decoratorNamesOf } from "./bindings.js";
import type { PythonFile } from "./python-file.js";
import { isClass } from "./scopes.js";

export function signatureOf({ syntax }: PythonFile, definition: Node, isBound = false): Signature {
  return readSignature(syntax.firstToken(definition.field("parameters") ?? definition), isBound);
}

export function methodSignature(python: PythonFile, owner: Node | undefined, name: string): Signature | undefined {
  const method = python.origins.inherited(owner, name)?.bindings.at(-1);
  if (method?.kind !== "definition" || isClass(method.node)) return undefined;
  return signatureOf(python, method.node, !decoratorNamesOf(method.node).includes("staticmethod"));
}

/** A dataclass or a NamedTuple takes its annotated fields. */
export function fieldSignature({ origins }: PythonFile, definition: Node): Signature | undefined {
  const lineage = origins.lineageOf(definition);
  const isDataclass = decoratorNamesOf(definition).some((name) => name?.endsWith("dataclass"));
  if (!isDataclass && !lineage.includes("typing.NamedTuple")) return undefined;
  const fields = lineage
    .toReversed()
    .flatMap((origin) => (typeof origin === "object" ? (origin.field("body")?.children ?? []) : []))
    .flatMap(({ children: [part] }) => (part?.field("type") && part.field("left")?.name) ?? []);
  return { positional: fields, keywords: new Set(fields), takesMorePositionals: false, takesAnyKeyword: false };
}
