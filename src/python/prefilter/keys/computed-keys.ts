// Whether the code after a `**` makes keys of its own that are no plain strings, whatever they turn out to be.
import { itemsOf } from "../../lexical/item-lists.js";
import { isBytes } from "../../lexical/string-literals.js";
import type { Token } from "../../lexical/token.js";
import type { UnpackingCall } from "../unpacking-call.js";
import { DICT_CLASSES, positionalsOf } from "./call-search.js";
import type { KeySearch } from "./key-search.js";

/** `f(**{name: 1})`, `f(**dict.fromkeys(names))` or `f(**dict(pairs))`. */
export function mayComputeKey(search: KeySearch, call: UnpackingCall): boolean {
  if (call.namedMapping || call.unpacksOnlyLocals) return false;
  const computesKey = (open: Token): boolean => {
    if (open.text === "{") return itemsOf(open).some(({ first, stars }) => !stars && !isTextKey(first));
    const callee = open.text === "(" ? open.previous.text : "";
    const sources = DICT_CLASSES.includes(callee) ? positionalsOf(open) : [];
    return callee === "fromkeys" || sources.some((it) => search.mayHave(it, call.site.open, ["sequence"]));
  };
  return call.mappings.some(({ first, last }) => {
    for (let token = first; token !== last; token = token.next) if (computesKey(token)) return true;
    return false;
  });
}

function isTextKey(first: Token): boolean {
  return first.kind === "string" && !isBytes(first) && first.next.text === ":";
}
