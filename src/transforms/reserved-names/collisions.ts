// Whether the new name is taken.
import {
  areRelated,
  certainKeywordsOf,
  classDefinedAt,
  dottedName,
  type PythonFile,
  type Reference,
  referencesIn,
  signaturesOf,
  type Variable,
  variableNamedBy,
} from "../../python/semantics/index.js";
import { contains, type Span } from "../../python/span.js";

export interface Collision {
  readonly file: PythonFile;
  readonly span: Span;
}

/** A use of `name` whose meaning the rename would change, or a variable that would hide the renamed one. */
export function collisionOfVariable(python: PythonFile, variable: Variable, name: string): Span | undefined {
  const { scopes, syntax } = python;
  const isInside = (other: Variable | undefined): other is Variable =>
    other !== undefined && other.scope !== variable.scope && contains(variable.scope, other.scope);
  const captured = syntax
    .nodesOf(name, variable.scope)
    .find(
      (it) =>
        it.kind === "Name" && scopes.lookup(variable.name, it) === variable && !isInside(variableNamedBy(python, it)),
    );
  const places = [...scopes.usesOf(variable), ...variable.bindings.map((binding) => binding.name)];
  const hiding = scopes.memberOf(variable.scope, name) ?? places.map((it) => scopes.lookup(name, it)).find(isInside);
  return hiding?.bindings[0]?.name ?? captured;
}

/** The first place where `name` already means something that one of these references would then mean. */
export function firstCollision(references: readonly Reference[], name: string): Collision | undefined {
  const checked = new Set<Variable>();
  for (const reference of references) {
    const { file } = reference;
    const node = reference.kind === "import" ? file.syntax.nodeOf(reference.token) : undefined;
    const variable = reference.kind === "variable" ? reference.variable : node && file.scopes.variableOf(node);
    const span = variable && !checked.has(variable) ? collisionOfVariable(file, variable, name) : undefined;
    if (variable) checked.add(variable);
    const collision = (span && { file, span }) ?? collisionAt(reference, name);
    if (collision) return collision;
  }
  return undefined;
}

function collisionAt(reference: Reference, name: string): Collision | undefined {
  const { file, token } = reference;
  const here = { file, span: token };
  if (reference.kind === "import") return file.modules?.find(dottedName(reference.module, name)) && here;
  if (reference.kind === "keyword") {
    const call = reference.node.parent;
    const isGiven = call.arguments.some((argument) => certainKeywordsOf(file.syntax, argument).has(name));
    // `def start(name_=1, **options): Worker(**options)` would keep the keyword for itself.
    const isTaken = signaturesOf(file, call).some(({ keywords }) => keywords.has(name) && keywords.has(token.text));
    return isGiven || isTaken ? here : undefined;
  }
  const owner = classDefinedAt(reference);
  const others = owner ? [file, ...(file.modules?.holding(name) ?? [])].flatMap((it) => referencesIn(it, name)) : [];
  const taken = others.find((other) => {
    const otherOwner = classDefinedAt(other);
    return owner && otherOwner && areRelated(owner, otherOwner);
  });
  return taken && { file: taken.file, span: taken.token };
}
