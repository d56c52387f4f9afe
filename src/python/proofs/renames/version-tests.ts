// Code that keeps the old keyword on purpose, for the sake of an older release.
import { expectsTypeError, handlerOf, type PythonFile, sourceOf } from "../../semantics/index.js";
import { contains } from "../../text/span.js";
import type { Expression, Node } from "../../syntax/nodes.js";
import { quoted } from "../../syntax/quoted.js";
import { lastName, statementOf } from "../../syntax/tree.js";
import { assumed, PROVED, type Verdict } from "../verdict.js";
import type { ParameterDeclaration } from "./declarations.js";

/** `__version__`, `parse_version`, `PANDAS_GE_200` */
const VERSION_NAME = /version|(^|_)(gt|ge|lt|le|gte|lte)_?\d/i;

/** Says how, if the place stands under a test of a version or beside a handler of TypeError. */
export function versionTestAround(file: PythonFile, place: Node): string | undefined {
  if (handlerOf(file, place, "TypeError")?.isSpecific || expectsTypeError(file, place))
    return "a TypeError is expected here";
  for (let node = place; node.parent; node = node.parent) {
    const caught = node.parent.kind === "ExceptHandler" ? node.parent.type : undefined;
    if (caught && file.syntax.nodesOf("TypeError", caught).length > 0) return "it is the fallback after a TypeError";
    if (testsDeciding(node).some((it) => !contains(it, place) && testsVersion(file, it)))
      return "it stands under a test of a version";
  }
  return undefined;
}

/** Those of the `if` around it, or of an earlier `if new_enough: return send(deadline=1)`. */
function testsDeciding({ parent, start }: Node): Expression[] {
  if (parent?.kind === "IfExp") return [parent.test];
  if (parent?.kind === "If") return parent.branches.filter((it) => it.start <= start).map(({ test }) => test);
  if (parent?.kind !== "Block" || parent.parent.kind === "Module") return [];
  const earlier = parent.statements.flatMap((it) => (it.kind === "If" && it.end <= start ? it.branches : []));
  return earlier.filter(({ body }) => body.last?.kind === "Return").map(({ test }) => test);
}

/** Also through a variable, as in `IS_OLD = lib.__version__ < "2"`. */
function testsVersion(file: PythonFile, test: Expression): boolean {
  const parts = new Set([test]);
  for (const part of parts) {
    for (const token of file.syntax.tokensIn(part)) {
      const node = token.kind === "name" ? file.syntax.nodeOf(token) : undefined;
      if (VERSION_NAME.test(lastName(node) ?? "")) return true;
      const bindings = (node && file.scopes.variableOf(node)?.bindings) ?? [];
      for (const source of bindings.flatMap(({ name }) => sourceOf(name) ?? []))
        if (source.kind === "Compare" || source.kind === "BoolOp") parts.add(source);
    }
  }
  return false;
}

/** For a function with both parameters: whether it shows that the old one only stands for the new one. */
export function isOldAlias({ file, node, label }: ParameterDeclaration, old: string, name: string): Verdict {
  const { scopes, syntax, origin } = file;
  const variable = scopes.memberOf(node, old);
  const uses = variable ? scopes.usesOf(variable) : [];
  // `deadline if timeout is None else timeout`, `deadline = timeout`
  const isFallback = (use: Expression): boolean =>
    ["Compare", "BoolOp", "IfExp", "Branch"].includes(use.parent.kind) &&
    syntax.nodesOf(name, statementOf(use)).length > 0;
  const isRebound = (scopes.memberOf(node, name)?.bindings.length ?? 0) > 1;
  const warns = /deprecat|warn/i.test(syntax.textOf(node));
  if (origin?.isStub || uses.length === 0 || isRebound || uses.some(isFallback) || warns) return PROVED;
  return assumed("likely-name", `${quoted(label)} has both parameters, which are taken to mean the same`);
}
