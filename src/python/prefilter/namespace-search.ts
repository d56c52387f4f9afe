// Where a source may put a name that is no string into a namespace, or give a class a slot that is no identifier.
import { NAMESPACE_BUILTINS } from "../language/builtins.js";
import { itemsOf } from "../lexical/item-lists.js";
import { isBytes, valueOf } from "../lexical/string-literals.js";
import { atLevel, following, insideOf, isComma, type Token, type TokenRange } from "../lexical/token.js";
import { isIdentifier } from "../language/words.js";
import { literalKeysOf } from "./closer-look.js";
import { isWrittenNone } from "./keys/expression-search.js";
import { KeySearch } from "./keys/key-search.js";
import { sourceOfTarget } from "./keys/target-search.js";
import type { ScannedSource } from "./scanned-source.js";

export function mayStoreOddName(source: ScannedSource): boolean {
  let search: KeySearch | undefined;
  const mayBeOdd = (name: TokenRange, base: number): boolean =>
    isWrittenNone(name) || (search ??= new KeySearch(source, { isThorough: true })).mayHave(name, base, []);
  return ["setattr", "__dict__", "__slots__", ...NAMESPACE_BUILTINS].some((word) =>
    source.offsetsOf(word).some((offset) => {
      const found = source.wordAt(offset);
      if (!found) return false;
      const { token, base } = found;
      return word === "__slots__" ? mayHaveOddSlot(token) : namesStoredBy(token).some((name) => mayBeOdd(name, base));
    }),
  );
}

/** The `name` of `setattr(item, name, 1)`, `item.__dict__[name]`, `vars(item).setdefault(name)` or `.update({name: 1})`. */
function namesStoredBy(word: Token): TokenRange[] {
  if (word.text === "setattr") return word.next.text === "(" ? itemsOf(word.next).slice(1, 2) : [];
  let next = word.text === "__dict__" ? word.next : following(word.next);
  while (next.text === ")") next = next.next;
  if (next.text === "[") return [insideOf(next)];
  const method = next.next;
  const [first] = next.text === "." && method.next.text === "(" ? itemsOf(method.next) : [];
  if (!first) return [];
  return method.text === "update" ? literalKeysOf(first) : method.text === "setdefault" ? [first] : [];
}

/** False for the usual list of plain strings, and for what is no display, such as `Base.__slots__ + ("a",)`. */
function mayHaveOddSlot(slots: Token): boolean {
  const value = sourceOfTarget(slots)?.range;
  if (!value) return false;
  const isDisplay = value.first.partner === value.last && value.first !== value.last;
  const tokens = isDisplay ? atLevel(value.first.next, value.last.previous) : atLevel(value.first, value.last);
  if (!isDisplay && value.first.kind === "name" && !tokens.some(isComma)) return false;
  return !tokens.every((token) => token.text === "," || (token.kind === "string" && isPlainName(token)));
}

function isPlainName(literal: Token): boolean {
  return !isBytes(literal) && isIdentifier(valueOf([literal]));
}
