// Whether the new name is taken.
import { clashOfVariable } from "../../python/proofs/index.js";
import {
  areRelated,
  certainKeywordsOf,
  classDefinedAt,
  type ClassValue,
  declarationsOfParameter,
  dottedName,
  mroOf,
  type PythonFile,
  type Reference,
  referencesIn,
  signaturesOf,
  type Variable,
} from "../../python/semantics/index.js";
import { standardMember } from "../../python/stdlib/table.js";
import { storeInto } from "../../python/syntax/tree.js";
import { type Span } from "../../python/span.js";

export interface Collision {
  readonly file: PythonFile;
  readonly span: Span;
}

/** The first place where `name` already means something that one of these references would then mean. */
export function firstCollision(references: readonly Reference[], name: string): Collision | undefined {
  const checked = new Set<Variable>();
  for (const reference of references) {
    const { file } = reference;
    const node = reference.kind === "import" ? file.syntax.nodeOf(reference.token) : undefined;
    const variable = reference.kind === "variable" ? reference.variable : node && file.scopes.variableOf(node);
    const span = variable && !checked.has(variable) ? clashOfVariable(file, name, variable) : undefined;
    if (variable) checked.add(variable);
    const collision = (span && { file, span }) ?? collisionAt(reference, name);
    if (collision) return collision;
  }
  return undefined;
}

function collisionAt(reference: Reference, name: string): Collision | undefined {
  const { file, token } = reference;
  const here = { file, span: token };
  if (reference.kind === "import") return isTakenInModule(file, reference.module, name) ? here : undefined;
  if (reference.kind === "keyword") {
    const call = reference.node.parent;
    const isGiven = call.arguments.some((argument) => certainKeywordsOf(file.syntax, argument).has(name));
    // `def start(name_=1, **options): Worker(**options)` would keep the keyword for itself.
    const isTaken = signaturesOf(file, call).some(({ keywords }) => keywords.has(name) && keywords.has(token.text));
    return isGiven || isTaken ? here : undefined;
  }
  const owner = classDefinedAt(reference);
  if (owner && mroOf(owner).some((it) => it.kind === "external" && standardMember(it.name, name))) return here;
  const taken = owner ? usesInProject(file, name).find((it) => isAttributeOf(owner, it)) : takenBy(reference, name);
  return taken && { file: taken.file, span: taken.token };
}

function usesInProject(file: PythonFile, name: string): Reference[] {
  return [file, ...(file.modules?.holding(name) ?? [])].flatMap((it) => referencesIn(it, name));
}

function isTakenInModule(file: PythonFile, module: string, name: string): boolean {
  const found = module === "" ? undefined : file.modules?.get(module);
  const isBound = found?.kind === "source" && found.file.scopes.memberOf(found.file.syntax.root, name);
  return (
    Boolean(isBound) ||
    [dottedName(module, name), ...(module === "" ? [name] : [])].some((it) => file.modules?.exists(it))
  );
}

/** A definition in a related class, or `instance.name = 1` anywhere. */
function isAttributeOf(owner: ClassValue, other: Reference): boolean {
  const object = other.kind === "attribute" && other.node && storeInto(other.node) ? other.node.value : undefined;
  const stored = object ? other.file.valuesOf(object).map((it) => (it.kind === "instance" ? it.of : it)) : [];
  return [classDefinedAt(other), ...stored].some((it) => it?.kind === "class" && areRelated(owner, it));
}

function takenBy(reference: Reference, name: string): Reference | undefined {
  if (reference.kind !== "variable") return undefined;
  const { file, variable, node } = reference;
  // What a star import brings is a global, as any other `name` of the file may be.
  if (!variable) return referencesIn(file, name).find((it) => it.kind === "variable" || it.kind === "import");
  // `send(name=1)` went into `**options`, and would now fill the parameter.
  const definition = node.parent.kind === "Parameter" ? node.parent.parent : undefined;
  if (!definition?.parameters.some(({ stars }) => stars === "**")) return undefined;
  return usesInProject(file, name).find((it) => {
    const call = it.kind === "keyword" ? it.node.parent : undefined;
    return call?.kind === "Call" && declarationsOfParameter(it.file, call, variable.name).length > 0;
  });
}
