// A target that matches nothing is most often mistyped.
import { nearestName } from "../../../util/nearest-name.js";
import { isComplete } from "../../semantics/evaluator/classes.js";
import {
  declaredSignature,
  filesHolding,
  someFileHolding,
  mroOf,
  type PythonFile,
  type Scope,
  type Value,
  type Values,
} from "../../semantics/index.js";
import { fieldSignature, functionsOf } from "../../semantics/signatures/constructors.js";
import { standardDefinition } from "../../stdlib/table.js";
import { quoted } from "../../syntax/quoted.js";
import { RESERVED_WORDS } from "../../language/words.js";
import { calledAs, outsideParameter } from "./declarations.js";
import { Namer } from "./namer.js";
import { type Target, valuesAt } from "./request.js";

export interface Mismatch {
  readonly message: string;
  /** False if the project may simply not use the target. */
  readonly isMistake: boolean;
}

/** `python` is any source of the project. With `searches`, the project's calls speak for a package that is not installed. */
export function mismatchOf(python: PythonFile, target: Target, searches: boolean): Mismatch | undefined {
  const { owner, word } = target;
  if (RESERVED_WORDS.has(word) && searches) return amongDeclarations(python, target);
  const [top = "", ...rest] = owner.split(".");
  if (!target.isParameter || standardDefinition(top)) return undefined;
  // The first source may lie in a folder that cannot import the package.
  const seesIt = (file: PythonFile): boolean => file.modules?.exists(top) === true;
  const file = seesIt(python) ? python : searches ? filesHolding(python, [rest.at(-1) ?? top]).find(seesIt) : undefined;
  if (file) return inSources(file, target);
  return searches ? amongCalls(python, target) : undefined;
}

function inSources(file: PythonFile, { owner, word, name }: Target): Mismatch | undefined {
  const parts = owner.split(".");
  const valuesOfFirst = (count: number): Values => valuesAt(file, parts.slice(0, count).join("."));
  const found = parts.findIndex((_, at) => valuesOfFirst(at + 1).every(({ kind }) => kind === "unknown"));
  if (found > 0) {
    const missing = parts[found] ?? "";
    const names = valuesOfFirst(found).flatMap((it) => namesIn(file, it) ?? "__getattr__");
    if (names.includes(missing) || names.includes("__getattr__")) return undefined;
    return mismatch(`${quoted(parts.slice(0, found).join("."))} has no ${quoted(missing)}`, missing, names, true);
  }
  const signatures = valuesAt(file, owner).flatMap((value) => {
    const functions = functionsOf(value, file.syntax.root);
    if (value.kind === "class" && functions.every(({ kind }) => kind === "unknown")) return fieldSignature(value);
    return functions.map((it) => (it.kind === "function" ? declaredSignature(it) : undefined));
  });
  const keywords = signatures.flatMap((it) => [...(it?.keywords ?? []), ...(it?.positional ?? [])]);
  const mayMatch = signatures.some((it) => it?.rest !== "none") || keywords.includes(word) || keywords.includes(name);
  return mayMatch ? undefined : mismatch(`${quoted(owner)} has no parameter ${quoted(word)}`, word, keywords, true);
}

/** What a module or a class binds. Nothing if it may have more. */
function namesIn(python: PythonFile, value: Value): string[] | undefined {
  const boundIn = ({ syntax, scopes }: PythonFile, scope: Scope): string[] =>
    [...syntax.tokens.words.keys()].filter((it) => scopes.memberOf(scope, it));
  const module = value.kind === "module" ? python.moduleNamed(value.name) : undefined;
  if (module) return boundIn(module, module.syntax.root);
  if (value.kind !== "class" || !isComplete(mroOf(value))) return undefined;
  return mroOf(value).flatMap((it) => (it.kind === "class" ? boundIn(it.file, it.node) : []));
}

function amongCalls(python: PythonFile, { owner, word, name }: Target): Mismatch | undefined {
  const [top = ""] = owner.split(".");
  const callee = calledAs(outsideParameter(owner));
  const naming = (it: string): PythonFile[] =>
    filesHolding(python, [it]).filter(({ syntax }) => syntax.occurrencesOf(it).length > 0);
  const callers = naming(callee);
  if (callers.length === 0) {
    const names = naming(top).flatMap(({ syntax }) => syntax.groups.map(({ open }) => open.previous.text));
    return mismatch(`${quoted(top)} is not installed, and no file names ${quoted(callee)}`, callee, names);
  }
  const isWritten = (it: string): boolean =>
    someFileHolding(python, [[it]], ({ syntax }) => syntax.source.includes(it));
  if (isWritten(word) || isWritten(name)) return undefined;
  const args = callers.flatMap(({ syntax }) => syntax.callsNamed(callee)).flatMap((it) => it.arguments);
  const keywords = args.flatMap(({ keyword }) => keyword ?? []);
  return mismatch(`no call of ${quoted(callee)} gives ${quoted(word)}`, word, keywords);
}

function amongDeclarations(python: PythonFile, { owner, isParameter, word }: Target): Mismatch | undefined {
  const { written } = new Namer(filesHolding(python, [word]), word, {}, () => true);
  const owners = written
    .filter(({ id }) => id.endsWith(":") === isParameter)
    .map(({ id }) => id.slice(0, -1).replace(/\/__init__$/, ""));
  const names = owners.map((path) => path.split("/").slice(-owner.split(".").length).join("."));
  if (written.length === 0 || names.includes(owner)) return undefined;
  return mismatch(`the project has no such ${quoted(word)}`, owner, names);
}

function mismatch(problem: string, name: string, known: readonly string[], isSeen = false): Mismatch {
  const nearest = nearestName(name, [...new Set(known)]);
  const isNamed = nearest && (isSeen || nearest.isClose);
  return {
    message: isNamed ? `${problem}; the nearest name is ${quoted(nearest.name)}` : problem,
    isMistake: isSeen || !!isNamed,
  };
}
