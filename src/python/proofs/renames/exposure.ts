// Where a declaration's name is also a name outside the code: a column, a key of JSON, a keyword of another package.
import { quoted } from "../../syntax/quoted.js";
import { hasFields } from "../../semantics/evaluator/classes.js";
import { functionOf } from "../../semantics/evaluator/functions.js";
import {
  type ClassValue,
  classOf,
  derivesFrom,
  filesHolding,
  flowOf,
  isExternal,
  keepsSignature,
  maySetAnyAttribute,
  mroOf,
  overridesInProject,
  type PythonFile,
  type Value,
} from "../../semantics/index.js";
import type { Span } from "../../text/span.js";
import { isStandardModule } from "../../stdlib/table.js";
import { lastName } from "../../syntax/tree.js";
import { assumed } from "../verdict.js";
import {
  type AttributeDeclaration,
  calledAs,
  classAround,
  CONSTRUCTORS,
  type Declaration,
  methodsOf,
  overriddenBy,
  type ParameterDeclaration,
} from "./declarations.js";
import { inDecorators, inRoutes } from "./decorators.js";
import { kwargsOf } from "./keys.js";
import { doubtAt, located, type Site } from "./meaning.js";
import type { Namer } from "./namer.js";
import { Trail } from "./trail.js";

/** These give an object's attributes as keys. */
const DUMPERS: readonly string[] = ["vars", "asdict", "_asdict", "__dict__"];

/** The doubts about a declaration that changes, and the strings that are taken to follow it. */
export function exposureOf(namer: Namer, declaration: Declaration): Site[] {
  if (declaration.kind === "attribute") return ofAttribute(namer, declaration);
  if (declaration.kind !== "parameter") return [];
  const { file, node } = declaration;
  const at = located(file, node.parameters.find(({ target }) => lastName(target) === namer.word)?.target ?? node);
  const standIn = namer.standIns.get(declaration.id);
  const foreign = overriddenBy(declaration, namer.word).filter(
    (it) =>
      calledAs(it) === calledAs(declaration) && it.has(namer.word) && (it.kind === "outside" || !namer.isOwn(it.file)),
  );
  return [
    ...foreign.map(({ label }) =>
      doubtAt(
        at,
        [declaration],
        assumed("no-reflection", `it overrides ${quoted(label)}, whose callers may give the old name`),
      ),
    ),
    ...inDecorators(namer, declaration, declaration),
    ...inRoutes(namer, declaration),
    ...inOverrides(namer, declaration),
    ...(standIn ? [doubtAt(at, [declaration], standIn)] : []),
  ];
}

/** An override that takes the keyword in its `**kwargs` gets the new one, and may hand that to anyone. */
function inOverrides(namer: Namer, declaration: ParameterDeclaration): Site[] {
  const { file, node } = declaration;
  const owner = classAround(declaration);
  if (!owner || node.kind !== "FunctionDef" || CONSTRUCTORS.includes(node.name.id)) return [];
  const overrides = overridesInProject(file, owner, node.name.id).flatMap((it) => methodsOf(it, node.name.id));
  return overrides.flatMap((it) => {
    const kwargs = kwargsOf(it.node);
    if (it.has(namer.word) || !kwargs || it.node.kind === "Lambda" || flowOf(it.file, kwargs).uses.length === 0)
      return [];
    const { others, declarations } = new Trail(namer).ownKwargs(functionOf(it.file, it.node)).meaning;
    const isLost = others.length > 0 || declarations.some((other) => !namer.nameOf(other));
    const guess = assumed(
      "no-reflection",
      `the override ${quoted(it.label)} hands its keywords on, and is taken not to need this one`,
    );
    return isLost ? doubtAt(located(it.file, kwargs), [declaration], guess) : [];
  });
}

function ofAttribute(namer: Namer, declaration: AttributeDeclaration): Site[] {
  const { file, node } = declaration;
  const of: ClassValue | undefined = node.kind === "ClassDef" ? { kind: "class", file, node } : undefined;
  const field = of && file.scopes.memberOf(of.node, namer.word)?.bindings.find(({ by }) => by.kind !== "FunctionDef");
  const doubts: Site[] = [];
  const doubt = (where: PythonFile, span: Span, reason: string): void =>
    void doubts.push(doubtAt(located(where, span), [declaration], assumed("no-reflection", reason)));

  const isForeign = (it: Value): boolean => {
    if (it.kind === "class")
      return (
        !namer.isOwn(it.file) ||
        it.node.header?.arguments.some(
          ({ keyword, value }) => keyword === "metaclass" && lastName(value) !== "ABCMeta",
        ) === true
      );
    if (it.kind !== "external") return it.kind === "unknown" && !it.file;
    return (
      isExternal(it, "typing.TypedDict") || (it.name.includes(".") && !isStandardModule(it.name.split(".")[0] ?? ""))
    );
  };
  if (of && field && (mroOf(of).some(isForeign) || (!keepsSignature(file, of.node) && !hasFields(of)))) {
    doubt(
      file,
      field.name,
      `${quoted(declaration.label)} may use the name of its field outside the code, as a column or a key`,
    );
  }

  // With `self.__dict__.update(row)` or `vars(job)`, a key of that spelling is the attribute.
  const isInstance = (it: Value): boolean => {
    const other = classOf(it);
    return of
      ? other.kind === "class" && derivesFrom(other, of)
      : other.kind === "unknown" && other.origin?.start === node.start;
  };
  const isRecord = !of || hasFields(of);
  const dumpers = new Set([
    ...namer.files,
    ...(isRecord
      ? filesHolding(file, ["asdict"], ["_asdict"]).filter(({ id }) => !namer.files.some((it) => it.id === id))
      : []),
  ]);
  const dumps = [...dumpers].flatMap((where) =>
    DUMPERS.flatMap((name) => where.syntax.nodesOf(name)).flatMap((it) => {
      const call = it.parent?.kind === "Call" && it.parent.func === it ? it.parent : undefined;
      const object = call?.arguments[0]?.value ?? (it.kind === "Attribute" ? it.value : undefined);
      const isIndexed = (call ?? it).parent?.kind === "Subscript";
      const mayBeAny = lastName(it)?.endsWith("asdict") ? isRecord : where === file;
      const mayBeIt = (value: Value): boolean => isInstance(value) || (mayBeAny && value.kind === "unknown");
      return object && !isIndexed && where.valuesOf(object).some(mayBeIt) ? { where, node: call ?? it } : [];
    }),
  );
  for (const { where, node } of dumps)
    doubt(where, node, `${quoted(where.syntax.textOf(node))} may have its name as a key`);
  const isSetByKey =
    of &&
    dumps.length === 0 &&
    (declaration.isMade || mroOf(of).some((it) => it.kind === "class" && maySetAnyAttribute(it.file, it.node)));
  if (isSetByKey) doubt(file, of.node.name, `${quoted(declaration.label)} also sets attributes by computed names`);
  return doubts;
}
