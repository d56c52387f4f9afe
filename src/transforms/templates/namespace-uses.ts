import type { PythonFile } from "../../python/semantics/python-file.js";
import { methodCall } from "../../python/syntax/calls.js";
import type { Node } from "../../python/syntax/node.js";

/** A template that is filled from `locals()` or `vars()`, and from nothing else. */
export interface Filling {
  readonly site: Node;
  readonly template: Node;
  readonly style: "format" | "percent";
}

export interface NamespaceUses {
  readonly fillings: readonly Filling[];
  /** The scopes whose namespace some code may write into. */
  readonly exposed: ReadonlySet<Node>;
}

export function namespaceUses(python: PythonFile): NamespaceUses {
  const { syntax, scopes } = python;
  const fillings: Filling[] = [];
  const exposed = new Set(python.callsOf("exec").map((call) => scopes.scopeOf(call)));
  for (const call of [...python.callsOf("locals"), ...python.callsOf("vars")]) {
    if (!python.isBareCallOf(call, "locals", "vars")) continue;
    const namespace = call.wrapped;
    const isUnpacked = syntax.starsBefore(namespace) === "**";
    const filling = fillingBy(python, namespace, isUnpacked);
    if (filling) fillings.push(filling);
    else if (!isUnpacked) exposed.add(scopes.scopeOf(call));
  }
  return { fillings, exposed };
}

function fillingBy({ syntax }: PythonFile, namespace: Node, isUnpacked: boolean): Filling | undefined {
  const { parent } = namespace;
  const [template, right] = parent?.children ?? [];
  if (parent?.type === "binary_operator" && template && right === namespace && syntax.operatorOf(parent) === "%") {
    return { site: parent, template, style: "percent" };
  }
  const site = parent?.type === "argument_list" && parent.children.length === 1 ? parent.parent : undefined;
  const method = methodCall(site?.field("function"), isUnpacked ? "format" : "format_map");
  const isStarred = syntax.starsBefore(namespace) === "*";
  return site && method && !isStarred ? { site, template: method.receiver, style: "format" } : undefined;
}
