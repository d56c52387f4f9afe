import { itemsOf, parameterNameOf } from "../lexical/item-lists.js";
import { type Call, isPositional } from "../syntax/calls.js";
import type { Node } from "../syntax/node.js";
import { normalised } from "../words.js";
import { decoratorNamesOf } from "./bindings.js";
import type { PythonFile } from "./python-file.js";
import { isClass } from "./scopes.js";

export interface Signature {
  /** The parameters that positional arguments fill, in order. */
  readonly positional: readonly string[];
  /** The parameters that a keyword can name. */
  readonly keywords: ReadonlySet<string>;
  readonly takesMorePositionals: boolean;
  readonly takesAnyKeyword: boolean;
}

export function signatureOf({ syntax }: PythonFile, definition: Node, isBound = false): Signature {
  const positional: string[] = [];
  const keywords = new Set<string>();
  const items = itemsOf(syntax.firstToken(definition.field("parameters") ?? definition));
  let pastStar = false;
  for (const item of items.slice(isBound && !items[0]?.stars ? 1 : 0)) {
    const name = normalised(parameterNameOf(item)[0]?.text ?? "");
    if (item.stars) pastStar = true;
    else if (name === "/") keywords.clear();
    else {
      keywords.add(name);
      if (!pastStar) positional.push(name);
    }
  }
  return {
    positional,
    keywords,
    takesMorePositionals: items.some(({ stars, first, last }) => stars === "*" && first !== last),
    takesAnyKeyword: items.some(({ stars }) => stars === "**"),
  };
}

/** The parameters that the positional arguments of `call` certainly fill. */
export function filledByPosition(call: Call, { positional }: Signature): readonly string[] {
  return positional.slice(0, call.arguments.filter((argument) => isPositional(argument) && !argument.stars).length);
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
