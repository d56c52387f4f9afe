// Where a declaration's name is also data: a column, a key of JSON, a keyword of another package.
import { hasFields } from "../../semantics/evaluator/classes.js";
import {
  classOf,
  filesHolding,
  filesOf,
  flowOf,
  hasEnumMember,
  isExternal,
  keepsSignature,
  mroOf,
  overridesInProject,
  type PythonFile,
  referencesIn,
  type Value,
} from "../../semantics/index.js";
import { hasMetaclass } from "../../semantics/signatures/constructors.js";
import type * as ast from "../../syntax/nodes.js";
import { quoted } from "../../syntax/quoted.js";
import { lastName } from "../../syntax/tree.js";
import {
  type AttributeDeclaration,
  calledAs,
  type Declaration,
  isConstructor,
  isGlobal,
  methodsOf,
  overriddenBy,
  ownNameOf,
  type ParameterDeclaration,
  parameterNamed,
  type VariableDeclaration,
} from "./declarations.js";
import { moduleNameOf } from "../importers.js";
import { inDecorators, inDecoratorsOfNamed, inRoutes, isOfOtherPackage } from "./decorators.js";
import { kwargsOf } from "./keys.js";
import { doubtAt, type Site } from "./meaning.js";
import { setsAnyAttribute } from "./members.js";
import type { Namer } from "./namer.js";
import { Trail } from "./trail.js";
import { computedAccesses, holdersOf, mayBeOf, mentionsOf, otherNamesIn } from "./users.js";

/** `vars(job)` and `job.__dict__` give the names of an object's attributes, and so do these. */
const LISTING_FUNCTIONS: readonly string[] = ["vars", "asdict", "dir", "fields", "getmembers"];
const LISTING_ATTRIBUTES: readonly string[] = ["__dict__", "_asdict", "_fields", "__slots__", "__dataclass_fields__"];

/** The doubts about a declaration that changes, and the strings that are taken to follow it. */
export function exposureOf(namer: Namer, declaration: Declaration): Site[] {
  if (declaration.kind === "parameter") return ofParameter(namer, declaration);
  if (declaration.kind === "attribute") return [...ofField(namer, declaration), ...ofAttribute(namer, declaration)];
  return declaration.kind === "variable" ? ofVariable(namer, declaration) : [];
}

function ofParameter(namer: Namer, declaration: ParameterDeclaration): Site[] {
  const { file, node } = declaration;
  const at = parameterNamed(node, namer.word)?.target ?? node;
  const reasons = overriddenBy(declaration, namer.word)
    .filter((it) => calledAs(it) === calledAs(declaration) && it.has(namer.word) && !namer.owns(it))
    .map(({ label }) => `it overrides ${quoted(label)}, whose callers may give the old name`);
  const standIn = namer.standIns.get(declaration.id);
  return [
    ...[...reasons, ...(standIn ? [standIn] : [])].map((why) => doubtAt(file, at, [declaration], why)),
    ...inDecorators(namer, declaration, declaration),
    ...inRoutes(namer, declaration),
    ...inOverrides(namer, declaration),
  ];
}

/** An override that takes the keyword in its `**kwargs` gets the new one, and may hand that to anyone. */
export function inOverrides(namer: Namer, declaration: Declaration): Site[] {
  if (declaration.kind !== "parameter" || !declaration.owner || isConstructor(declaration)) return [];
  const { file, owner } = declaration;
  const method = ownNameOf(declaration);
  const overrides = overridesInProject(file, owner, method).flatMap((it) => methodsOf(it, method));
  return overrides.flatMap((it) => {
    const kwargs = kwargsOf(it.node);
    if (it.has(namer.word) || !kwargs || flowOf(it.file, kwargs).uses.length === 0) return [];
    const { others, declarations } = new Trail(namer).ownKwargs(it);
    const isLost = others.length > 0 || declarations.some((other) => !namer.nameOf(other));
    const reason = `the override ${quoted(it.label)} hands its keywords on, and is taken not to need this one`;
    return isLost ? doubtAt(it.file, kwargs, [declaration], reason) : [];
  });
}

/** For what a class's body binds. A library that builds the class gets its name. */
function ofField(namer: Namer, declaration: AttributeDeclaration): Site[] {
  const { file, owner, label } = declaration;
  const member = owner && file.scopes.memberOf(owner.node, namer.word);
  if (!member) return [];
  const field = member.bindings.find(({ by }) => by.kind !== "FunctionDef")?.name;
  if (!field) return inDecoratorsOfNamed(namer, file, member, declaration);
  if (hasEnumMember(owner, namer.word))
    return [doubtAt(file, field, [declaration], "a member of an Enum has its name as text, in `.name` and in `str`")];
  const isForeign = (it: Value): boolean => {
    if (it.kind === "class") return !namer.isOwn(it.file) || hasMetaclass(it);
    return it.kind === "unknown" ? !it.file : isExternal(it, "typing.TypedDict") || isOfOtherPackage(it);
  };
  const isExposed = mroOf(owner).some(isForeign) || (!keepsSignature(file, owner.node) && !hasFields(owner));
  const reason = `${quoted(label)} may use the name of its field outside the code, as a column or a key`;
  return isExposed ? [doubtAt(file, field, [declaration], reason)] : [];
}

function ofAttribute(namer: Namer, declaration: AttributeDeclaration): Site[] {
  const { file, node, owner, label, isMade } = declaration;
  const name = owner?.node.name ?? node;
  const near = filesNear(namer, declaration);
  if (!near) return [doubtAt(file, name, [declaration], `the instances of ${quoted(label)} go too far to follow`)];
  const isTuple = (it: Value): boolean => it.kind === "unknown" && it.origin?.start === node.start;
  const isObject = (it: Value): boolean => (owner ? mayBeOf(it, owner) : mroOf(classOf(it)).some(isTuple));
  const isRecord = !owner || hasFields(owner);
  const dumpers = isRecord ? filesHolding(file, ["asdict"], ["_asdict"]) : [];
  const naming = namer.files.filter((it) => referencesIn(it, namer.word).length > 0);
  const files = new Map([...dumpers, ...near, ...naming].map((it) => [it.syntax.source, it]));
  const doubts = [...files.values()].flatMap((where) => {
    const isNear = near.some(({ id }) => id === where.id);
    const ofAnyObject = [...(isNear ? ["vars", "__dict__"] : []), ...(isRecord ? ["asdict", "_asdict"] : [])];
    return readersOfNames(namer, where, declaration, isObject, ofAnyObject);
  });
  if (doubts.length > 0 || !owner) return doubts;
  // With `self.__dict__.update(row)`, a key of that spelling is the attribute.
  const reason = `${quoted(label)} also sets attributes by computed names`;
  return isMade || setsAnyAttribute(owner) ? [doubtAt(file, name, [declaration], reason)] : [];
}

/** Those of the class and its bases, those that name it or a subclass, and those that its instances get to. */
function filesNear(namer: Namer, declaration: AttributeDeclaration): PythonFile[] | undefined {
  const { file: home, node, owner } = declaration;
  const files = [home, ...(owner ? filesOf(mroOf(owner)) : [])].filter((it) => namer.isOwn(it));
  const selves = mentionsOf(home, "self", node);
  const instances = selves.map((it) => ({ file: home, node: it }));
  const names = new Set([ownNameOf(declaration)]);
  for (const name of names) {
    for (const file of namer.usersOf(name, true)) {
      files.push(file);
      instances.push(...file.syntax.callsNamed(name).map((call) => ({ file, node: call })));
      for (const other of otherNamesIn(file, name)) names.add(other);
    }
  }
  const holders = holdersOf(instances);
  return holders && [...new Set([...files, ...holders.map(({ file }) => file)])];
}

function ofVariable(namer: Namer, declaration: VariableDeclaration): Site[] {
  const { file: home, variable } = declaration;
  const module = moduleNameOf(home);
  const users = isGlobal(declaration) && module !== "" ? namer.usersOf(module, true) : [];
  const readers = users.flatMap((file) => {
    const isHome = (it: Value): boolean => it.kind === "module" && file.modules?.find(it.name)?.id === home.id;
    return readersOfNames(namer, file, declaration, isHome, []);
  });
  return [...readers, ...inDecoratorsOfNamed(namer, home, variable, declaration)];
}

/** What lists the attributes of such an object, or takes their names from data. Those `ofAnyObject` count for an unknown one too. */
function readersOfNames(
  { word }: Namer,
  file: PythonFile,
  declaration: Declaration,
  isObject: (it: Value) => boolean,
  ofAnyObject: readonly string[],
): Site[] {
  const { syntax } = file;
  const mayList = (lister: ast.Node, object?: ast.Expression): boolean => {
    const values = object ? file.valuesOf(object) : [];
    return values.some((it) => isObject(it) || (it.kind === "unknown" && ofAnyObject.includes(lastName(lister) ?? "")));
  };
  const calls = LISTING_FUNCTIONS.flatMap((name) => syntax.callsNamed(name));
  const attributes = LISTING_ATTRIBUTES.flatMap((name) => syntax.nodesOf(name)).filter((it) => it.kind === "Attribute");
  const lists = [
    ...calls.filter((it) => mayList(it.func, it.arguments[0]?.value)),
    ...attributes.filter((it) => mayList(it, it.value)),
    // `json.dumps(job, default=vars)`
    ...(ofAnyObject.includes("vars") ? mentionsOf(file, "vars").filter((it) => file.isBuiltin(it, "vars")) : []),
  ];
  // `vars(job)["size"]` is a place of its own.
  const isWhole = ({ parent }: ast.Node): boolean => parent?.kind !== "Subscript" || parent.slice.kind !== "Str";
  const readers = [...lists.filter(isWhole), ...computedAccesses(file, word, isObject)];
  return readers.map((it) => doubtAt(file, it, [declaration], `${syntax.quote(it)} may have its name as a key`));
}
