// Which declaration a variable, an import or an attribute means.
import { isComplete } from "../../semantics/evaluator/classes.js";
import {
  areAll,
  classOf,
  derivesFrom,
  dottedName,
  importedFrom,
  importedName,
  isParameter,
  literalsBehind,
  maySetAnyAttribute,
  memberIn,
  mroOf,
  originOf,
  type PythonFile,
  type Value,
  type Variable,
  withoutNone,
} from "../../semantics/index.js";
import { standardDefinition } from "../../stdlib/table.js";
import type { Expression } from "../../syntax/nodes.js";
import { asMethod, lastName } from "../../syntax/tree.js";
import { isFragment } from "../fragments.js";
import { optionNamed } from "../spelling/attribute-spelling.js";
import { assumed } from "../verdict.js";
import {
  attributeOf,
  attributesIn,
  type Declaration,
  moduleOf,
  outsideMember,
  parameterOf,
  variableOf,
} from "./declarations.js";
import { Meaning } from "./meaning.js";
import { mockedBy } from "./mocks.js";
import type { Namer, Subject } from "./namer.js";

const NAMES_OF_OPTIONS: readonly string[] = ["args", "arguments", "namespace", "ns", "options", "opts", "parsed_args"];
const OBJECT_IS_UNKNOWN = assumed("exact-callee", "the object is not known, and is taken for the project's");

export function declarationsOfVariable(
  subject: Subject,
  file: PythonFile,
  variable: Variable,
  visited = new Set<unknown>(),
): Declaration[] {
  const { scope, bindings } = variable;
  if (scope.kind === "ClassDef") return [attributeOf(file, scope)];
  if (isParameter(variable) && (scope.kind === "FunctionDef" || scope.kind === "Lambda")) {
    return [parameterOf({ file, node: scope })];
  }
  return bindings.flatMap(({ name, by }) => {
    const module = by.kind === "Alias" ? importedFrom(file, file.syntax.firstToken(name)) : undefined;
    return module === undefined
      ? variableOf(file, variable)
      : declarationsInModule(subject, file, importedName(module, file.origin), visited);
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
  const found = module === "" ? undefined : modules?.get(module);
  if (found?.kind !== "source") return [outsideMember(module)];

  const { id = "", scopes, syntax, origin } = found.file;
  const has = (name: string): boolean =>
    scopes.memberOf(syntax.root, name) !== undefined || modules?.exists(dottedName(module, name)) === true;
  const isNew = visited.size < visited.add(id).size;
  const variable = scopes.memberOf(syntax.root, word);
  if (isNew && variable && isOwnModule(id)) return declarationsOfVariable(subject, found.file, variable, visited);
  const starred = isNew && isOwnModule(id) ? declarationsByStar(subject, found.file, visited) : [];
  return starred.length > 0 ? starred : [outsideMember(origin?.name ?? module, has)];
}

export function declarationsByStar(subject: Subject, file: PythonFile, visited?: Set<unknown>): Declaration[] {
  return file.scopes.starImports
    .flatMap(({ module }) => declarationsInModule(subject, file, importedName(module, file.origin), visited))
    .filter(({ kind }) => kind !== "outside");
}

/** For `object.word`. `isValid` says that the code runs as it is, as `getattr(object, "async")` does. */
export function meaningOfAttribute(
  namer: Namer,
  file: PythonFile,
  object: Expression | undefined,
  isValid: boolean,
): Meaning {
  if (object && holdsOptions(namer, file, object)) return new Meaning();
  const held = object && !isFragment(file, object) ? withoutNone(file.valuesOf(object)) : [];
  const mocked =
    object?.kind === "Name" && areAll(held, ({ kind }) => kind === "unknown") ? mockedBy(file, object).values : [];
  const values = mocked.length > 0 ? mocked : held;
  const found = values.map((value) => declarationsInValue(namer, file, value));
  const meaning = new Meaning(found.flatMap((it) => it ?? []));
  if (areAll(values, (value) => found[values.indexOf(value)] !== undefined)) return meaning;
  // One object that is known speaks for the others that the expression may hold.
  if (meaning.declarations.some(({ kind }) => kind !== "outside")) return meaning;

  const attributes = namer.members.filter(({ kind }) => kind === "attribute");
  const members = attributes.length > 0 ? attributes : namer.members;
  // A class that lacks the attribute gets it in some way that kwfix does not see.
  const isLacking = values.some((it) => classOf(it).kind === "class");
  const mayBeForeign =
    members.length > 0 && (namer.isAlsoData || isLacking || (object && originOf(file, object)?.isDirect === false));
  const guess = isValid || mayBeForeign ? OBJECT_IS_UNKNOWN : undefined;
  return new Meaning(members.length > 0 ? members : [outsideMember()], guess);
}

/** Nothing if it is not known. */
export function declarationsInValue(namer: Namer, file: PythonFile, value: Value): Declaration[] | undefined {
  if (value.kind === "module") return declarationsInModule(namer, file, value.name);
  const of = value.kind === "super" ? value.of : classOf(value);
  const isOpen = of.kind === "class" && (of.mayBeSubclass === true || value.isOnlyDeclared === true);
  const below = isOpen
    ? namer.written.filter(
        (it) =>
          it.kind === "attribute" &&
          it.node.kind === "ClassDef" &&
          derivesFrom({ kind: "class", file: it.file, node: it.node }, of),
      )
    : [];
  const own = [...namer.attributesOf(of), ...below];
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
export function makesAttributes(of: Value): boolean {
  const mro = mroOf(of);
  return (
    memberIn(mro, "__getattr__") !== undefined ||
    mro.some((it) => it.kind === "class" && maySetAnyAttribute(it.file, it.node))
  );
}

/** What argparse or optparse gives, where `args.word` is named by the option `--word`. */
function holdsOptions(namer: Namer, file: PythonFile, object: Expression): boolean {
  const isParsed = (source: Expression): boolean =>
    source.kind === "Call" && asMethod(source.func, "parse_args", "parse_known_args") !== undefined;
  if (literalsBehind(file, object).others.some(isParsed)) return true;
  const isUnknown = areAll(file.valuesOf(object), ({ kind }) => kind === "unknown");
  return isUnknown && NAMES_OF_OPTIONS.includes(lastName(object) ?? "") && optionNamed(file, namer.word) === namer.word;
}
