// `b"mode"` was meant as `"mode"`, unless the call has that key already.
import { addTo } from "../../../util/collections.js";
import { isMapping } from "../../lexical/item-lists.js";
import { isBytes, valueOf } from "../../lexical/string-literals.js";
import type { Token } from "../../lexical/token.js";
import { areAlternatives, type Key, keyOf, keysIn, type PythonFile, someFileHolding } from "../../semantics/index.js";
import type { CallSite, Node } from "../../syntax/nodes.js";
import { useOfKeys } from "../key-uses.js";
import { assumed, PROVED, type Verdict } from "../verdict.js";
import type { Unpacking } from "./unpacking.js";

/** How many places of one key are compared with each other. */
const MAX_PLACES = 16;

/** For a dict that is to keep its keys. In `dict(defaults, **{b"mode": "w"})`, the bytes would replace no `"mode"`. */
export function areMeantAsWritten(python: PythonFile, call: CallSite): Verdict {
  const keys = call.arguments.filter(isMapping).flatMap(({ value }) => keysIn(python, value).keys);
  const isUsedAsText = (text: string): boolean =>
    someFileHolding(python, [[text]], ({ syntax }) => {
      const isText = (it: Token): boolean => it.kind === "string" && !isBytes(it) && valueOf([it]) === text;
      return syntax.occurrencesOf(text).length > 0 || syntax.tokens.strings.some(isText);
    });
  return keys.some((key) => key.kind === "bytes" && (key.text === undefined || isUsedAsText(key.text)))
    ? assumed("key-as-written", "the project has the key as text too")
    : PROVED;
}

export class BytesKeys {
  private readonly places = new Map<string, Node[]>();
  private readonly areAllKnown: boolean;
  private readonly mayWantBytes: boolean;

  constructor(private readonly unpacking: Unpacking) {
    const { call, entries, holders } = unpacking;
    const add = (text: string | undefined, node: Node): void => {
      if (text !== undefined) addTo(this.places, text, node);
    };
    for (const { keyword, value } of call.arguments) add(keyword, value);
    for (const { key } of entries) if ("text" in key) add(key.text, key.node);
    const hasBytes = entries.some(({ key }) => key.kind === "bytes");
    this.mayWantBytes = hasBytes && useOfKeys(unpacking.callees.flows) === "name";
    this.areAllKnown =
      holders.length === 0 &&
      entries.every(({ key }) => key.kind !== "unknown" && !(key.kind === "string" && key.text === undefined));
  }

  /** Allowed: the callee treats its keys as text, and every other key of the call is known, so that `repeats` is right. */
  isComparedWithAll(key: Key): Verdict {
    if (this.mayWantBytes) return assumed("key-as-text", "the callee may look for it as bytes");
    return this.areAllKnown && this.placesOf(key).length <= MAX_PLACES
      ? PROVED
      : assumed("key-as-text", "as a string it may repeat a key that is not known here");
  }

  /**
   * Whether `b"a"` as `"a"` would repeat a key. In `{b"a": 1, b"a": 2}` neither does: the later wins, before and after.
   * In `f(**{b"a": 1}, **{b"a": 2})` only the second does.
   */
  repeats(key: Key): boolean {
    const { node } = key;
    const isBytes = (it: Node): boolean =>
      it.kind === "Str" && it.parent.kind === "Entry" && keyOf(this.unpacking.python, it).kind === "bytes";
    return this.placesOf(key)
      .slice(0, MAX_PLACES)
      .filter((other) => other !== node && !areAlternatives(other, node))
      .some((other) => !isBytes(other) || (other.start < node.start && other.parent?.parent !== node.parent?.parent));
  }

  private placesOf(key: Key): readonly Node[] {
    return ("text" in key && key.text !== undefined && this.places.get(key.text)) || [];
  }
}
