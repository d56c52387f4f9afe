// The constructors that Python writes for a class from its fields.
import type * as ast from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import { type CalleeSignature, NO_PARAMETERS, UNSEEN } from "./callee-signature.js";
import { hasFields, isComplete, mroOf } from "../evaluator/classes.js";
import { hasDecorator, turnsInitOff } from "../evaluator/decorators.js";
import { repairedKeywordsOf } from "./mappings.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { type ClassValue, isExternal, type MadeClass } from "../evaluator/values.js";

/** For a dataclass, an attrs class, a `NamedTuple` or a `TypedDict`. */
export function fieldSignature(of: ClassValue): CalleeSignature {
  const mro = mroOf(of);
  const owners = mro.filter((owner) => owner.kind === "class").filter(hasFields);
  const fields = [...new Set(owners.toReversed().flatMap(declaredFields))];
  const keywords = new Set(fields);
  if (mro.some((base) => isExternal(base, "typing.TypedDict"))) return { ...NO_PARAMETERS, keywords, rest: "any" };
  const isStandard = owners.every(
    ({ file, node }) => node.decorators.length === 0 || hasDecorator(file, node, "dataclasses.dataclass"),
  );
  const isClosed = isStandard && isComplete(mro) && !optionsOf(of.file, of.node.decorators).includes("init");
  const hasOptions = owners.some(hasKeywordOnlyFields);
  return {
    positional: isClosed && !hasOptions ? fields : [],
    keywords,
    takesMorePositionals: false,
    rest: isClosed ? "none" : "unseen",
  };
}

/** The keys that `**options: Unpack[Options]` declares. */
export function unpackedKeysOf(python: PythonFile, { parameters }: ast.FunctionDef): string[] {
  const annotation = parameters.find(({ stars }) => stars === "**")?.annotation;
  if (annotation?.kind !== "Subscript" || lastName(annotation.value) !== "Unpack") return [];
  return python
    .valuesOf(annotation.slice)
    .flatMap((of) => (of.kind === "class" ? [...fieldSignature(of).keywords] : []));
}

function hasKeywordOnlyFields({ file, node }: ClassValue): boolean {
  const fields = node.body.statements.filter((statement) => statement.kind === "AnnAssign");
  return (
    fields.some(({ annotation }) => lastName(annotation) === "KW_ONLY") ||
    optionsOf(file, [...node.decorators, ...fields.map(({ value }) => value)]).includes("kw_only")
  );
}

/** The keywords of `dataclass(...)` and `field(...)`. */
function optionsOf({ syntax }: PythonFile, nodes: readonly (ast.Expression | undefined)[]): string[] {
  return nodes.flatMap((node) => (node?.kind === "Call" ? repairedKeywordsOf(syntax, node) : []));
}

function declaredFields({ node }: ClassValue): string[] {
  return node.body.statements.flatMap((statement) => {
    if (statement.kind === "AnnAssign" && statement.target.kind === "Name") {
      const { annotation, value } = statement;
      const type = lastName(annotation.kind === "Subscript" ? annotation.value : annotation);
      return type === "ClassVar" || type === "KW_ONLY" || turnsInitOff(value) ? [] : statement.target.id;
    }
    // `name = attr.ib()`
    const maker = statement.kind === "Assign" && statement.value.kind === "Call" ? statement.value.func : undefined;
    const isAttrsField = ["ib", "attrib"].includes(lastName(maker) ?? "");
    return isAttrsField && statement.kind === "Assign" ? statement.targets.flatMap((it) => lastName(it) ?? []) : [];
  });
}

/** For `namedtuple("P", "x y")`, `namedtuple("P", ["x", "y"])` and `NamedTuple("P", [("x", int)])`. */
export function namedTupleSignature({ members }: MadeClass): CalleeSignature {
  return members ? { ...NO_PARAMETERS, positional: members, keywords: new Set(members) } : UNSEEN;
}
