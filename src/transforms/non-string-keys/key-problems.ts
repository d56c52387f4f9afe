import type { Key, PythonFile } from "../../python/semantics/index.js";
import { contains } from "../../python/text/span.js";
import type { CallSite, Node } from "../../python/syntax/nodes.js";
import { closest } from "../../python/syntax/tree.js";
import type { Problem } from "../rule.js";

const MAX_KEYS_LISTED = 3;

export function problemWithKeys(python: PythonFile, call: CallSite, keys: readonly Key[], holder?: Node): Problem {
  const message = `${subjectOf(python, keys, holder)} cannot be unpacked with **, which takes only strings`;
  return { site: call, focus: holder ?? keys[0]?.node, message };
}

function subjectOf({ syntax }: PythonFile, keys: readonly Key[], holder: Node | undefined): string {
  const quote = (node: Node): string => syntax.quote(node);
  const place = holder ? ` of ${quote(holder)}` : "";
  const written = keys.filter(({ node }) => isWrittenAsKey(node));
  const [source] = keys;
  if (written.length === 0 && source) {
    if (isInAnnotation(source.node)) return `the keys${place}, annotated as ${quote(source.node)},`;
    return holder && contains(holder, source.node)
      ? `the keys${place}`
      : `the keys${place}, from ${quote(source.node)},`;
  }
  const names = written.slice(0, MAX_KEYS_LISTED).map(({ node }) => quote(node));
  const list = names.join(", ") + (keys.length > names.length ? " and more" : "");
  return `${keys.length > 1 ? "the keys" : "the key"} ${list}${place}`;
}

function isWrittenAsKey(node: Node): boolean {
  const { parent } = node;
  if (parent?.kind === "Entry" || parent?.kind === "DictComp") return parent.key === node;
  if (parent?.kind === "Subscript") return parent.slice === node && !isInAnnotation(node);
  const callee = parent?.kind === "Argument" ? parent.parent.func : undefined;
  return callee?.kind === "Attribute" && callee.attr === "setdefault";
}

function isInAnnotation(node: Node): boolean {
  const annotation = closest(node, "Parameter", "AnnAssign")?.annotation;
  return annotation !== undefined && contains(annotation, node);
}
