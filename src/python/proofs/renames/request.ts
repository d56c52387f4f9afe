// What `--rename` asks for, and what its dotted names lead to.
import { memberOfValue } from "../../semantics/evaluator/attributes.js";
import type { PythonFile } from "../../semantics/evaluator/python-file.js";
import type { Values } from "../../semantics/evaluator/values.js";
import { isBareKeyword, isIdentifier, RESERVED_WORDS } from "../../language/words.js";

/** The new name for each `async`, `workers.async` or `mail.send:timeout`. */
export type Renames = Readonly<Record<string, string>>;

export interface Target {
  /** As the user wrote it. */
  readonly old: string;
  /** The dotted name before the word. Empty for every declaration of a reserved word. */
  readonly owner: string;
  readonly isParameter: boolean;
  readonly word: string;
  readonly name: string;
}

export function targetsIn(renames: Renames): Target[] {
  return Object.entries(renames).map(([old, name]) => {
    const at = old.includes(":") ? old.indexOf(":") : old.lastIndexOf(".");
    return { old, owner: old.slice(0, Math.max(at, 0)), isParameter: old[at] === ":", word: old.slice(at + 1), name };
  });
}

/** Why these renames cannot be asked for, if they cannot. */
export function faultIn(renames: Renames): string | undefined {
  const targets = targetsIn(renames);
  for (const { old, owner, isParameter, word, name } of targets) {
    const isDotted = old === word || owner.split(".").every(isIdentifier);
    if (!isDotted || !isIdentifier(word)) return `"${old}" is not a name such as async or mail.send:timeout`;
    if (!isParameter && !RESERVED_WORDS.has(word)) {
      return `"${word}" is not a reserved word; for a parameter, name its function too, as in mail.send:${word}=${name}`;
    }
    if (!isBareKeyword(name)) return `"${name}" cannot be a name in Python`;
    if (name === word) return `"${old}" has that name already`;
    const others = targets.filter((it) => it.owner === owner && it.word !== word);
    if (others.some((it) => it.name === name)) return `two words cannot both become "${name}"`;
    // A second run would rename it again.
    if (others.some((it) => it.word === name)) return `"${name}" cannot be both an old and a new name of ${owner}`;
  }
  return undefined;
}

/** What the dotted name gives if this file imports it. */
export function valuesAt(file: PythonFile, dotted: string): Values {
  const [top = "", ...rest] = dotted.split(".");
  // `pools.hub` may be a function of `pools` and a module too, and `pools.hub.run` then means the module.
  let module = top;
  while (rest.length > 1 && file.modules?.find(`${module}.${rest[0]}`)) module += `.${rest.shift()}`;
  return membersOf(file, [{ kind: "module", name: module }], rest);
}

/** The same for a name that starts at a global of this file. */
export function valuesIn(file: PythonFile, dotted: string): Values {
  const [top = "", ...rest] = dotted.split(".");
  const global = file.scopes.globalNamed(top);
  return membersOf(file, global ? file.valuesOfMember(global) : [], rest);
}

function membersOf(file: PythonFile, owners: Values, names: readonly string[]): Values {
  let values = owners;
  for (const name of names) values = values.flatMap((it) => memberOfValue(file, it, name, file.syntax.root));
  return values;
}
