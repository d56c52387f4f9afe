import { stringValue } from "../syntax/literals.js";
import type { Node } from "../syntax/node.js";
import type { Syntax } from "../syntax/syntax.js";
import * as is from "./kinds.js";
import { type Origin, type Origins, shortName, withoutTypeArguments } from "./origins.js";

// Working code passes a float for an `int`, and a Decimal for a `float`.
const NUMERIC = is.NUMBER | is.OTHER_BUILTIN;

const ANNOTATED: Readonly<Record<string, is.Kinds>> = {
  ...{ str: is.STR, LiteralString: is.STR, Text: is.STR, None: is.NONE, int: NUMERIC, float: NUMERIC },
  ...{ dict: is.DICT_LIKE, Dict: is.DICT_LIKE, DefaultDict: is.DEFAULTING, bytes: is.OTHER_BUILTIN },
};

const EMPTY_BASES: readonly string[] = ["object", "abc.ABC", "typing.Generic"];

/** What calling `origin` gives, if it is a class or a well-known function. */
export function instanceKinds(origins: Origins, origin: Origin): is.Kinds {
  if (origin === undefined) return is.UNKNOWN;
  // By convention only a class has a capital.
  if (typeof origin === "string") return is.RESULT_OF.get(origin) ?? (isCapWords(origin) ? is.INSTANCE : is.UNKNOWN);
  const outside = origins.lineageOf(origin).filter((base) => typeof base !== "object");
  const bases = outside
    .filter((base) => !EMPTY_BASES.includes(base ?? ""))
    .map((base) => is.RESULT_OF.get(base ?? "") ?? 0);
  const dictKinds = bases.reduce((all, kinds) => all | kinds, 0) & is.ANY_DICT;
  const defaulting = origins.inherited(origin, "__missing__") ? is.DEFAULTING : dictKinds & ~(is.DICT | is.DICT_LIKE);
  const keepsUpdate = dictKinds !== 0 && !bases.includes(0) && !origins.inherited(origin, "update");
  return defaulting | (keepsUpdate ? is.DICT_LIKE : is.INSTANCE);
}

function isCapWords(origin: string): boolean {
  const name = shortName(origin) ?? "";
  return name.charAt(0) !== name.charAt(0).toLowerCase() && name !== name.toUpperCase();
}

/** What a parameter with this annotation holds. */
export function annotatedKinds(syntax: Syntax, origins: Origins, annotation: Node): is.Kinds {
  let kinds = 0;
  const pending = [annotation];
  for (const part of pending) {
    const node = part.bare;
    const { type, children } = node;
    const quoted = stringValue(syntax, node);
    const head = withoutTypeArguments(node);
    if (type === "type" || type === "union_type" || type === "binary_operator") pending.push(...children);
    else if (type === "none") kinds |= is.NONE;
    else if (quoted !== undefined) kinds |= quoted === "str" && origins.hasBuiltins(node, "str") ? is.STR : is.UNKNOWN;
    else if (head !== node && origins.is(head, "typing.Optional", "typing.Union")) {
      if (children.length === 2) kinds |= is.NONE;
      pending.push(...children.slice(1));
    } else for (const origin of origins.of(head)) kinds |= namedKinds(origins, origin);
  }
  return kinds;
}

function namedKinds(origins: Origins, origin: Origin): is.Kinds {
  if (typeof origin !== "string") return instanceKinds(origins, origin);
  const isTyping = origin.startsWith("typing.") || origin.startsWith("typing_extensions.");
  const name = isTyping ? (shortName(origin) ?? origin) : origin;
  if (Object.hasOwn(ANNOTATED, name)) return ANNOTATED[name] ?? is.UNKNOWN;
  return isTyping && !is.RESULT_OF.has(origin) ? is.UNKNOWN : instanceKinds(origins, origin);
}
