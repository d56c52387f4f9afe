// Whether the new name is taken where a place of the rename stands.
import {
  areRelated,
  certainKeywordsOf,
  classDefinedAt,
  type ClassValue,
  classOf,
  dottedName,
  filesHolding,
  functionsRunBy,
  importedFrom,
  memberIn,
  mroOf,
  type PythonFile,
  type Reference,
  referencesIn,
  variableNamedBy,
} from "../../semantics/index.js";
import type { Span } from "../../text/span.js";
import { standardMember } from "../../stdlib/table.js";
import { storeInto } from "../../syntax/tree.js";
import { clashOfVariable } from "../fresh-names.js";
import { type Declaration, parameterOf } from "./declarations.js";
import { keysWrittenIn, kwargsOf } from "./keys.js";
import { type Located, located, type Site } from "./meaning.js";

/** A place where `name` already means something that this site would then mean. */
export function clashAt(site: Site, name: string): Located | undefined {
  const { file, kind, node, meaning } = site;
  const taken = meaning.taken.find((it) => it.name === name);
  if (taken) return taken;
  if (kind === "keyword" && node?.kind === "Argument") {
    const twin = node.parent.arguments.find((it) => certainKeywordsOf(file.syntax, it).has(name));
    return at(file, twin);
  }
  const literal = kind === "string" && node?.parent?.kind === "Entry" ? node.parent.parent : undefined;
  if (literal?.kind === "Dict") return at(file, keysWrittenIn(file, literal).find(({ text }) => text === name)?.node);
  if (kind !== "variable" && kind !== "import") return undefined;

  const token = kind === "import" ? file.syntax.firstToken(site) : undefined;
  const module = token && importedFrom(file, token);
  const isOwn = meaning.declarations.some((it) => it.kind !== "outside");
  if (module !== undefined && isOwn && isInModule(file, module, name)) return site;
  const written = token ? file.syntax.nodeOf(token) : node;
  const variable = written?.kind === "Name" ? variableNamedBy(file, written) : undefined;
  if (variable)
    return variable.bindings[0]?.name === written ? at(file, clashOfVariable(file, name, variable)) : undefined;
  // What a star import brings is a global, as any other `name` of the file may be.
  const others = kind === "variable" ? referencesIn(file, name) : [];
  return at(file, others.find((it) => it.kind === "variable" || it.kind === "import")?.token);
}

/** The same for a declaration that changes, anywhere in the project. */
export function clashOf(declaration: Declaration, name: string): Located | undefined {
  if (declaration.kind !== "attribute" && declaration.kind !== "parameter") return undefined;
  const { file, node } = declaration;
  const first = (test: (it: Reference) => boolean): Located | undefined => {
    const found = filesHolding(file, [name])
      .flatMap((it) => referencesIn(it, name))
      .find(test);
    return found && at(found.file, found.token);
  };
  if (node.kind === "Call") return declaration.has(name) ? at(file, node) : undefined;
  if (node.kind === "ClassDef") {
    const owner: ClassValue = { kind: "class", file, node };
    const [, ...bases] = mroOf(owner);
    const isInherited =
      memberIn(bases, name) ?? bases.some((it) => it.kind === "external" && standardMember(it.name, name));
    return first((it) => isAttributeOf(owner, it)) ?? (isInherited ? at(file, node.name) : undefined);
  }
  // `send(later=1)` went into `**options`, and would now fill the parameter.
  const isCall = (it: Reference): boolean => {
    const functions =
      it.kind === "keyword" && it.node.parent.kind === "Call" ? functionsRunBy(it.file, it.node.parent) : [];
    return functions.some((it) => it.kind === "function" && parameterOf(it).id === declaration.id);
  };
  return kwargsOf(node) ? first(isCall) : undefined;
}

function isInModule(file: PythonFile, module: string, name: string): boolean {
  if (module === "") return file.modules?.exists(name) === true;
  return !!file.moduleNamed(module)?.scopes.globalNamed(name) || !!file.modules?.exists(dottedName(module, name));
}

/** A definition in a related class, or `instance.name = 1` anywhere. */
function isAttributeOf(owner: ClassValue, other: Reference): boolean {
  const object = other.kind === "attribute" && other.node && storeInto(other.node) ? other.node.value : undefined;
  const stored = object ? other.file.valuesOf(object).map(classOf) : [];
  return [classDefinedAt(other), ...stored].some((it) => it?.kind === "class" && areRelated(owner, it));
}

function at(file: PythonFile, span: Span | undefined): Located | undefined {
  return span && located(file, span);
}
