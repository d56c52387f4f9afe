// Which declaration a variable, an import or an attribute means.
import { isComplete } from "../../semantics/evaluator/classes.js";
import {
  areAll,
  classOf,
  declaredSignature,
  dottedName,
  importedFrom,
  importedName,
  isParameter,
  lookupClassOf,
  maySetAnyAttribute,
  memberIn,
  mroOf,
  originOf,
  type PythonFile,
  type Reference,
  referencesIn,
  type Value,
  type Variable,
  withoutNone,
} from "../../semantics/index.js";
import { functionsOf } from "../../semantics/signatures/constructors.js";
import { standardDefinition } from "../../stdlib/table.js";
import type { Expression } from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import { isFragment } from "../fragments.js";
import { mayHoldOptions, optionNamed } from "../spelling/attribute-spelling.js";
import { assumed } from "../verdict.js";
import {
  attributeOf,
  attributesIn,
  type Declaration,
  moduleOf,
  outsideMember,
  parameterOf,
  type VariableDeclaration,
  variableOf,
} from "./declarations.js";
import { type Meaning, meaningOf } from "./meaning.js";
import { mockedBy } from "./mocks.js";
import type { Namer } from "./namer.js";

export interface Subject {
  readonly word: string;
  /** Tells whether a module's id is that of a file or a folder of the project. */
  readonly isOwnModule: (id: string) => boolean;
}

const OBJECT_IS_UNKNOWN = assumed("exact-callee", "the object is not known, and is taken for the project's");

export function declarationsOfVariable(
  subject: Subject,
  file: PythonFile,
  variable: Variable,
  visited = new Set<unknown>(),
): Declaration[] {
  const { scope, bindings } = variable;
  if (scope.kind === "ClassDef") return [attributeOf(file, scope)];
  if (isParameter(variable) && (scope.kind === "FunctionDef" || scope.kind === "Lambda"))
    return [parameterOf({ file, node: scope })];
  return bindings.flatMap(({ name, by }) => {
    const module = by.kind === "Alias" ? importedFrom(file, file.syntax.firstToken(name)) : undefined;
    if (module === undefined) return variableOf(file, variable);
    return declarationsInModule(subject, file, importedName(module, file.origin), visited);
  });
}

/** For `module.word`, or with no module for `import word`. */
export function declarationsInModule(
  subject: Subject,
  file: PythonFile,
  module: string,
  visited = new Set<unknown>(),
): Declaration[] {
  const { word, isOwnModule } = subject;
  const { modules } = file;
  // Python 2 finds a sibling with a plain `import word`.
  const names = module === "" ? [word, `.${word}`] : [dottedName(module, word)];
  const submodule = names.map((name) => modules?.find(name)?.id).find((id) => id && isOwnModule(id));
  if (submodule) return [moduleOf(file, submodule, word)];
  const found = module === "" ? undefined : file.moduleNamed(module);
  if (!found) return [outsideMember(module)];

  const { id = "", scopes, origin } = found;
  const isFollowed = isOwnModule(id) && !visited.has(id);
  visited.add(id);
  const variable = scopes.globalNamed(word);
  if (isFollowed && variable) return declarationsOfVariable(subject, found, variable, visited);
  const starred = isFollowed ? declarationsByStar(subject, found, visited) : [];
  const has = (name: string): boolean => !!scopes.globalNamed(name) || !!modules?.exists(dottedName(module, name));
  return starred.length > 0 ? starred : [outsideMember(origin?.name ?? module, has)];
}

export function declarationsByStar(subject: Subject, file: PythonFile, visited?: Set<unknown>): Declaration[] {
  return file.scopes.starImports
    .flatMap(({ module }) => declarationsInModule(subject, file, importedName(module, file.origin), visited))
    .filter(({ kind }) => kind !== "outside");
}

/** For an imported `OPTIONS`, or `settings.OPTIONS`: that variable in its own module. */
export function globalBehind(file: PythonFile, node: Expression): VariableDeclaration | undefined {
  const subject = { word: lastName(node) ?? "", isOwnModule: () => true };
  const variable = file.scopes.variableOf(node);
  const objects = node.kind === "Attribute" ? file.valuesOf(node.value) : [];
  const [found, ...others] = [
    ...objects.flatMap((it) => (it.kind === "module" ? declarationsInModule(subject, file, it.name) : [])),
    ...(variable ? declarationsOfVariable(subject, file, variable) : []),
    ...(!variable && node.kind === "Name" ? declarationsByStar(subject, file) : []),
  ];
  const isOnly = others.every(({ id }) => id === found?.id);
  return found?.kind === "variable" && found.file.id !== file.id && isOnly ? found : undefined;
}

/** For `object.word`. `isValid` says that the code runs as it is, as `getattr(object, "async")` does. */
export function meaningOfAttribute(
  namer: Namer,
  file: PythonFile,
  object: Expression | undefined,
  isValid: boolean,
): Meaning {
  const held = object && !isFragment(file, object) ? withoutNone(file.valuesOf(object)) : [];
  // `args.async` is named by the option `--async`.
  const isOwnObject = held.some((it) => it.kind === "module" || classOf(it).kind === "class");
  const mayBeOption = object && !isOwnObject && mayHoldOptions(file, object);
  if (mayBeOption && optionNamed(file, namer.word) === namer.word) return meaningOf();
  const mocked =
    object?.kind === "Name" && areAll(held, ({ kind }) => kind === "unknown") ? mockedBy(file, object).values : [];
  const values = mocked.length > 0 ? mocked : held;
  const found = values.map((value) => declarationsInValue(namer, file, value));
  const meaning = meaningOf(found.flatMap((it) => it ?? []));
  if (found.length > 0 && !found.includes(undefined)) return meaning;
  // One object that is known speaks for the others that the expression may hold.
  if (meaning.declarations.some(({ kind }) => kind !== "outside")) return meaning;

  const members = namer.attributes.length > 0 ? namer.attributes : namer.members;
  if (members.length === 0) return meaningOf([outsideMember()], isValid ? OBJECT_IS_UNKNOWN : undefined);
  // A class that lacks the attribute gets it in some way that kwfix does not see.
  const isLacking = values.some((it) => classOf(it).kind === "class");
  const mayBeForeign = namer.isAlsoData || isLacking || (object && originOf(file, object)?.isDirect === false);
  return meaningOf(members, isValid || mayBeForeign ? OBJECT_IS_UNKNOWN : undefined);
}

/** Nothing if it is not known. */
export function declarationsInValue(namer: Namer, file: PythonFile, value: Value): Declaration[] | undefined {
  if (value.kind === "module") return declarationsInModule(namer, file, value.name);
  const of = lookupClassOf(value);
  const mayBeSubclass = of.kind === "class" && (of.mayBeSubclass === true || value.isOnlyDeclared === true);
  const own = [...namer.attributesOf(of), ...(mayBeSubclass ? namer.attributesBelow(of) : [])];
  if (own.length > 0) return own;
  if (of.kind === "external") return [outsideMember(of.name)];
  if (of.kind !== "class") return of.kind === "unknown" || of.kind === "function" ? undefined : [outsideMember("str")];
  const has = (name: string): boolean => attributesIn(of, name).length > 0;
  const isSettled = !namer.isOwn(of.file) || makesAttributes(of) || namer.newNames.some(has);
  const base = mroOf(of).find((it) => it.kind === "external" && standardDefinition(it.name) === undefined);
  // Where the project has no such attribute, a base that is not installed has it.
  if (base?.kind === "external" && !namer.isDefined) return [outsideMember(base.name)];
  return isSettled || (!namer.isDefined && isComplete(mroOf(of))) ? [outsideMember(of.node.name.id, has)] : undefined;
}

/** `Row(size=1).size` works by `__getattr__`, or by `self.__dict__.update(kwargs)`. */
function makesAttributes(of: Value): boolean {
  return memberIn(mroOf(of), "__getattr__") !== undefined || setsAnyAttribute(of);
}

export function setsAnyAttribute(of: Value): boolean {
  return mroOf(of).some((it) => it.kind === "class" && maySetAnyAttribute(it.file, it.node));
}

/** For the keyword of `Row(size=1)`, if such a class has no parameter for it. */
export function attributesMadeBy(namer: Namer, reference: Reference): Declaration[] {
  const callee = reference.kind === "keyword" ? reference.node.parent.func : undefined;
  const takesIt = (init: Value): boolean =>
    init.kind === "function" && declaredSignature(init).keywords.has(namer.word);
  return (callee ? reference.file.valuesOf(callee) : []).flatMap((it) => {
    if (it.kind !== "class" || !namer.isOwn(it.file) || !makesAttributes(it) || functionsOf(it, it.node).some(takesIt))
      return [];
    const declaration = attributeOf(it.file, it.node);
    return { ...declaration, isMade: true, has: (name) => name === namer.word || declaration.has(name) };
  });
}

/** Whether an option, a namespace or an object of another package has the word as an attribute. */
export function isAlsoData(namer: Namer): boolean {
  const { files, word } = namer;
  const isForeign = (file: PythonFile, value: Value): boolean =>
    (value.kind === "instance" || value.kind === "module") &&
    declarationsInValue(namer, file, value)?.every(({ kind }) => kind === "outside") === true;
  const isRead = (it: Reference): boolean =>
    it.kind === "attribute" && !!it.node && it.file.valuesOf(it.node.value).some((value) => isForeign(it.file, value));
  // `SimpleNamespace(async=1)` and `SimpleNamespace(**row)`
  const isBuilt = ({ syntax }: PythonFile): boolean =>
    [...syntax.callsNamed("SimpleNamespace"), ...syntax.callsNamed("Namespace")]
      .flatMap((call) => call.arguments)
      .some((it) => it.stars === "**" || syntax.firstToken(it).text === word);
  const isOption = files[0] !== undefined && optionNamed(files[0], word) === word;
  return isOption || files.some((file) => referencesIn(file, word).some(isRead) || isBuilt(file));
}
