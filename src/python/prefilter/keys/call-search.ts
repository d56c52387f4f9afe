// The results of builtins and of the methods of a dict, matched by name. Their aliases are left to indirect-search.ts.
import { lastNamesGiving } from "../../language/builtins.js";
import { isSinglePositional, itemsOf } from "../../lexical/item-lists.js";
import { atLevel, isKeyword, type Token, type TokenRange } from "../../lexical/token.js";
import { type Path, type Search, throughElement } from "./question.js";

const NON_STRINGS = lastNamesGiving(
  "bool",
  "bytes",
  "complex",
  "float",
  "frozenset",
  "int",
  "object",
  "range",
  "tuple",
);
const COLLECTORS = lastNamesGiving("list", "tuple", "set", "frozenset", "iterator");
const COUNTERS = lastNamesGiving("range", "numbers");
const TUPLE_MAKERS = ["items", ...lastNamesGiving("numbered items", "zipped items")];
export const COPIERS = lastNamesGiving("copy");
export const DICT_CLASSES = lastNamesGiving("dict", "OrderedDict", "defaultdict");

/** For the call whose callee starts at `head`, and whose arguments start at `open`. */
export function checkCall(search: Search, head: Token, open: Token, path: Path): boolean {
  const { text: name, previous: dot, partner } = open.previous;
  // `(len)(x)`
  if (name === ")") return partner === head;
  if (path.length === 0) return NON_STRINGS.includes(name) || name === "encode";
  const receiver = dot.text === "." ? { first: head, last: dot.previous } : undefined;
  const argument = (index: number): TokenRange | undefined => positionalsOf(open)[index];
  if (path[0] === "sequence") return [...COLLECTORS, ...COUNTERS, ...TUPLE_MAKERS, "keys"].includes(name);
  if (COPIERS.includes(name)) search.enqueue(argument(0), path);
  if (DICT_CLASSES.includes(name)) return checkSources(search, open, path);
  if (name === "copy" || name === "keys") search.enqueue(receiver, path);
  if (name === "fromkeys") search.enqueue(argument(0), throughElement(path));
  if (path[0] === "key") return false;
  if (COLLECTORS.includes(name)) search.enqueue(argument(0), throughElement(path));
  if (COUNTERS.includes(name)) return path.length === 1 && !search.goal.wantsText;

  // The others give tuples. `step` leads into one, and `rest` on from its item.
  const [, step, ...rest] = path;
  if (step === undefined) return TUPLE_MAKERS.includes(name);
  if (name === "items" && step !== 1) search.enqueue(receiver, ["key", ...rest]);
  if (name === "enumerate" && step !== 1 && rest.length === 0) return true;
  if (name === "enumerate" && step !== 0) search.enqueue(argument(0), ["element", ...rest]);
  const sources = name === "zip" ? positionalsOf(open) : [];
  const indexed = typeof step === "number" ? sources[step] : undefined;
  for (const source of indexed ? [indexed] : sources) search.enqueue(source, ["element", ...rest]);
  return false;
}

/** The arguments of `dict(...)` or `update(...)` are keywords, mappings, or iterables of pairs. */
export function checkSources(search: Search, open: Token, path: Path): boolean {
  if (path.length === 0) return false;
  const { wantsText } = search.goal;
  if (wantsText && itemsOf(open).some(({ equals, first }) => equals && wantsText(first.text))) return true;
  for (const source of positionalsOf(open)) {
    search.enqueue(source, ["key", ...path.slice(1)]);
    search.enqueue(source, ["element", 0, ...path.slice(1)]);
  }
  return false;
}

/** A generator that is a call's only argument has the call's parentheses. */
export function positionalsOf(open: Token): TokenRange[] {
  return itemsOf(open)
    .filter(isSinglePositional)
    .map((it) =>
      atLevel(it.first, it.last).some((token) => isKeyword(token, "for")) ? { first: open, last: open.partner } : it,
    );
}
