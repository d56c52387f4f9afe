// A target that matches nothing is most often mistyped.
import { nearestName } from "../../../util/nearest-name.js";
import { quoted } from "../../syntax/quoted.js";
import { isComplete } from "../../semantics/evaluator/classes.js";
import { declaredSignature, filesHolding, mroOf, type PythonFile, type Value } from "../../semantics/index.js";
import { functionsOf } from "../../semantics/signatures/constructors.js";
import { fieldSignature } from "../../semantics/signatures/fields.js";
import { standardDefinition } from "../../stdlib/table.js";
import { RESERVED_WORDS } from "../../language/words.js";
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
  const isFound = (value: Value): boolean => value.kind !== "unknown";
  const count = parts.findIndex((_, at) => !valuesAt(file, parts.slice(0, at + 1).join(".")).some(isFound));
  if (count > 0) {
    const parent = parts.slice(0, count).join(".");
    const names = valuesAt(file, parent).map((it) => namesIn(file, it));
    const missing = parts[count] ?? "";
    const isSeen = names.every((it) => it !== undefined && !it.includes(missing) && !it.includes("__getattr__"));
    return isSeen
      ? mismatch(
          `${quoted(parent)} has no ${quoted(missing)}`,
          missing,
          names.flatMap((it) => it ?? []),
          true,
        )
      : undefined;
  }
  const signatures = valuesAt(file, owner).flatMap((value) => {
    const functions = functionsOf(value, file.syntax.root);
    const fields =
      value.kind === "class" && functions.every(({ kind }) => kind === "unknown") ? [fieldSignature(value)] : [];
    return fields.length > 0
      ? fields
      : functions.map((it) => (it.kind === "function" ? declaredSignature(it) : undefined));
  });
  const keywords = signatures.flatMap((it) => [...(it?.keywords ?? []), ...(it?.positional ?? [])]);
  if (signatures.some((it) => it?.rest !== "none") || keywords.includes(word) || keywords.includes(name))
    return undefined;
  return mismatch(`${quoted(owner)} has no parameter ${quoted(word)}`, word, keywords, true);
}

/** What a module or a class binds. Nothing if it may have more. */
function namesIn({ modules }: PythonFile, value: Value): string[] | undefined {
  const found = value.kind === "module" ? modules?.get(value.name) : undefined;
  const mro = value.kind === "class" && isComplete(mroOf(value)) ? mroOf(value) : [];
  const owners =
    found?.kind === "source"
      ? [{ file: found.file, node: found.file.syntax.root }]
      : mro.filter((it) => it.kind === "class");
  if (owners.length === 0) return undefined;
  return owners.flatMap(({ file, node }) =>
    [...file.syntax.tokens.words.keys()].filter((it) => file.scopes.memberOf(node, it)),
  );
}

function amongCalls(python: PythonFile, { owner, word, name }: Target): Mismatch | undefined {
  const [top = "", last = top] = [
    owner.split(".")[0],
    owner
      .replace(/\.__init__$/, "")
      .split(".")
      .at(-1),
  ];
  const naming = (it: string): PythonFile[] =>
    filesHolding(python, [it]).filter(({ syntax }) => syntax.occurrencesOf(it).length > 0);
  const callers = naming(last);
  if (callers.length === 0) {
    const names = naming(top).flatMap(({ syntax }) => syntax.groups.map(({ open }) => open.previous.text));
    return mismatch(`${quoted(top)} is not installed, and no file names ${quoted(last)}`, last, names);
  }
  if ([word, name].some((it) => filesHolding(python, [it]).some(({ syntax }) => syntax.source.includes(it))))
    return undefined;
  const calls = callers.flatMap(({ syntax }) =>
    syntax.nodesOf(last).flatMap(({ parent }) => (parent?.kind === "Call" ? parent : [])),
  );
  const keywords = calls.flatMap((it) => it.arguments.flatMap(({ keyword }) => keyword ?? []));
  return mismatch(`no call of ${quoted(last)} gives ${quoted(word)}`, word, keywords);
}

function amongDeclarations(python: PythonFile, { owner, isParameter, word }: Target): Mismatch | undefined {
  const { written } = new Namer(filesHolding(python, [word]), word, {}, () => true);
  const owners = written
    .filter(({ id }) => id.endsWith(":") === isParameter)
    .map(({ id }) => id.slice(0, -1).replace(/\/__init__$/, ""));
  const names = owners.map((path) => path.split("/").slice(-owner.split(".").length).join("."));
  return written.length > 0 && !names.includes(owner)
    ? mismatch(`the project has no such ${quoted(word)}`, owner, names)
    : undefined;
}

function mismatch(problem: string, name: string, known: readonly string[], isSeen = false): Mismatch {
  const nearest = nearestName(name, [...new Set(known)]);
  const isNamed = nearest && (isSeen || nearest.isClose);
  return {
    message: isNamed ? `${problem}; the nearest name is ${quoted(nearest.name)}` : problem,
    isMistake: isSeen || !!isNamed,
  };
}
