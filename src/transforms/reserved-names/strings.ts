// Which strings are the name, and which only may be.
import {
  destinationsOf,
  fieldsNamed,
  namesTupleFields,
  type PythonFile,
  roleOfString,
} from "../../python/semantics/index.js";
import type { Span } from "../../python/span.js";
import { stringsHolding, stringValue } from "../../python/syntax/literals.js";
import type { Str } from "../../python/syntax/nodes.js";
import { asMethod, lastName } from "../../python/syntax/tree.js";
import { isIdentifier } from "../../python/words.js";
import type { Owner } from "./keyword-owners.js";
import type { Ownership } from "./ownership.js";

/** Those that take code or several names in one string, as in `parametrize("size,async", ...)`. */
const TAKERS_OF_NAMES: readonly string[] = ["Enum", "IntEnum", "parametrize", "attrgetter", "eval", "exec"];

export interface NameString {
  readonly node: Str;
  /** The word within it. */
  readonly span: Span;
  /** Absent if nothing proves that it is a name. */
  readonly owner?: Owner;
  /** Why a person should look at it although it is renamed. */
  readonly doubt?: string;
}

/** The strings that are the word, or have it as a part of a dotted name, an option or a template. Prose is left out. */
export function nameStringsIn(file: PythonFile, word: string, ownership: Ownership): NameString[] {
  return stringsHolding(file.syntax, word).flatMap((node): NameString | NameString[] => {
    const field = tupleFieldIn(file, node, word);
    if (field) return { node, span: field, owner: "project" };
    const value = stringValue(file.syntax, node) ?? file.syntax.textOf(node);
    const [only, ...more] = node.pieces;
    const parts = value.split(/[.:]/);
    const before = parts.slice(0, Math.max(0, parts.indexOf(word))).join(".");
    const offset = more.length === 0 && only ? only.text.indexOf(value, only.text.search(/['"]/)) : -1;
    const start = node.start + offset + (before === "" ? value.indexOf(word) : before.length + 1);
    const span = { start, end: start + word.length };
    if (offset >= 0 && value === word) return { node, span, ...ownerOfString(file, node, ownership) };
    // `patch("pools.async.Pool")`, `import_module("pools.async")`
    const isDotted = offset >= 0 && before !== "" && parts.every(isIdentifier);
    if (isDotted && ownership.ownerOfMember(file, before) === "project") return { node, span, owner: "project" };
    return mayBeName(node, value, word) ? { node, span: node } : [];
  });
}

/** The `async` of `namedtuple("Job", "name async")`, which defines an attribute and a parameter. */
export function tupleFieldIn(file: PythonFile, node: Str, word: string): Span | undefined {
  const names = namesTupleFields(file, node) ? file.syntax.textOf(node).matchAll(/\w+/g) : [];
  const found = [...names].find(([name]) => name === word);
  return found && { start: node.start + found.index, end: node.start + found.index + word.length };
}

function ownerOfString(file: PythonFile, node: Str, ownership: Ownership): Pick<NameString, "owner" | "doubt"> {
  const role = roleOfString(file, node);
  if (role?.kind === "key") {
    const { mapping } = role;
    const entries = mapping.kind === "Dict" ? mapping.entries : [];
    const wouldRepeat = entries.some(({ key }) => key && stringValue(file.syntax, key) === ownership.newName);
    if (wouldRepeat || !ownership.keywords.isNameIn(file, mapping)) return {};
    // As `json.dumps(options)` does.
    return {
      owner: "project",
      doubt: destinationsOf(file, mapping).escapes ? "other code reads this mapping" : undefined,
    };
  }
  if (!role || ownership.ownerOfAttribute(file, role.object) !== "project") return {};
  // `getattr(row, "async")` is valid, and may work on an object that is not the project's.
  const isKnown = !role.object || file.valuesOf(role.object).some(({ kind }) => kind !== "unknown");
  return { owner: "project", doubt: isKnown ? undefined : "the object may not be the project's" };
}

function mayBeName({ parent, pieces }: Str, value: string, word: string): boolean {
  if (parent.kind === "Expr") return false;
  const isField = pieces.some(
    (it) => fieldsNamed(it, word, "format").length + fieldsNamed(it, word, "percent").length > 0,
  );
  const isCode = parent.kind === "Argument" && TAKERS_OF_NAMES.includes(lastName(parent.parent.func) ?? "");
  // `"size async".split()`, `"<Job {self.async}>"`
  const names = isCode || asMethod(parent, "split") ? value.split(/\W/) : (value.match(/(?<=[\w)\]]\.)\w+/g) ?? []);
  if (isField || names.some((name) => name === word)) return true;
  // "--async", "--async/--no-async", "pools/async.py", "{0.async}"
  const parts = value.split(/[.:/={}]/).map((part) => (part.startsWith("--") ? part.slice(2) : part));
  return !/\s/.test(value) && parts.includes(word);
}
