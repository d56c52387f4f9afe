// What a thorough search adds: the other ways in which the evaluator gets to a value without reading another module.
import { BUILTIN_NAMES, BUILTINS_BY_LAST_NAME } from "../../language/builtins.js";
import { insideOf, isWord, type Token, type TokenRange } from "../../lexical/token.js";
import { COPIERS, DICT_CLASSES } from "./call-search.js";
import type { Path, Search } from "./question.js";

/** The functions that load a mapping whose keys may be no strings, by a word that a file needs in order to call them. */
const LOADERS: readonly (readonly [word: string, isLoader: (name: string) => boolean])[] = [
  ["yaml", (name) => name.includes("load")],
  ["msgpack", (name) => name.includes("load") || name.includes("npack")],
  ["csv", (name) => name === "DictReader"],
  ["pandas", (name) => name === "to_dict"],
];

/** For the call whose callee starts at `head`, and whose arguments start at `open`. */
export function checkIndirectCall(search: Search, head: Token, open: Token, path: Path): boolean {
  const { source, goal } = search;
  const callee = open.previous;
  const { text: name } = callee;
  // `make()()` and `OrderedDict[int, str]()`
  if (!isWord(callee)) {
    search.enqueue({ first: head, last: callee }, ["callee"]);
    return false;
  }
  if (!goal.wantsText && LOADERS.some(([word, isLoader]) => isLoader(name) && source.mentions(word))) return true;
  if (callee === head && name === "next") search.enqueue(insideOf(open), ["element", ...path]);
  if (callee === head && name === "type" && path.length === 0) return true;
  // A subclass may replace a method of `self`, so the evaluator does not follow it.
  if (callee !== head && callee.previous.previous.text === "self" && !source.mentions("self =")) return false;
  search.enqueueResults(name, path);
  return (path.length === 0 && mayBeEnum(search, callee)) || mayBeAlias(search, callee);
}

/** For `sequence[index]`. The values of a dict are not followed, so `config["model"]` is unknown. */
export function enqueueItemOf(search: Search, head: Token, open: Token, path: Path): void {
  if (open.next.kind === "string" && open.next.next === open.partner) return;
  const owner = { first: head, last: open.previous };
  // `dict[int, str]` stands for the class.
  if (path.length === 0 || path[0] === "callee") search.enqueue(owner, ["callee"]);
  search.enqueue(owner, ["element", ...path]);
}

/** Whether an attribute may be a class that is no string, or a member of an Enum under another name. */
export function checkAttribute(search: Search, attribute: Token): boolean {
  const owner = attribute.previous.previous;
  if (attribute.text === "__class__" || (search.source.mentions("enum") && mayBeAlias(search, owner))) return true;
  return isClass(search, owner) && mayBeAlias(search, attribute);
}

/** Whether a name in an annotation may stand for a type that is no string: `Id = int`, `"int"`, `type[int]` or an Enum. */
export function checkTypeName(search: Search, name: Token): boolean {
  if (name.kind === "string" || name.text.toLowerCase() === "type") return true;
  return name.kind === "name" && (mayBeEnum(search, name) || mayBeAlias(search, name));
}

/** For a path that has come to its step `callee`: whether the operand may be a function or a class under another name. */
export function checkCallee(search: Search, { first, last }: TokenRange): boolean {
  if (last.text === ")" && last.partner !== first) return checkIndirectCall(search, first, last.partner, ["callee"]);
  if (last.text === ")") search.enqueue(insideOf(first), ["callee"]);
  if (last.text === "]" && last.partner !== first) enqueueItemOf(search, first, last.partner, ["callee"]);
  if (last.kind !== "name") return false;
  const isDefined = search.source.offsetsAfter("def", last.text).length > 0 || isClass(search, last);
  return isDefined || isKnownCallee(search, last.text) || mayBeAlias(search, last);
}

/** Whether the evaluator may know what the result of a builtin or an import of this name is. A type may be any name in CapWords. */
function isKnownCallee({ goal }: Search, name: string): boolean {
  if (goal.wantsText) return [...DICT_CLASSES, ...COPIERS, "str", "__class__"].includes(name);
  const isListed = BUILTIN_NAMES.has(name) || BUILTINS_BY_LAST_NAME.has(name) || name === "__class__";
  return isListed || name.charAt(0) !== name.charAt(0).toLowerCase() || LOADERS.some(([, isLoader]) => isLoader(name));
}

/** Whether there may be a parameter `*name`. */
export function mayBeStarred({ source }: Search, name: string): boolean {
  return source.offsetsAfter("*", name).length > 0;
}

/** `from yaml import safe_load as read`, or `make = dict`. */
function mayBeAlias(search: Search, name: Token): boolean {
  if (name.kind !== "name") return false;
  return search.source.offsetsAfter("as", name.text).length > 0 || search.follow(name, ["callee"]);
}

function mayBeEnum(search: Search, name: Token): boolean {
  return search.source.mentions("enum") && isClass(search, name);
}

export function isClass({ source }: Search, name: Token): boolean {
  return isWord(name) && source.offsetsAfter("class", name.text).length > 0;
}
