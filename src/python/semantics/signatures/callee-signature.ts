import { countPositional, type Item } from "../../lexical/item-lists.js";
import { filledByPosition } from "../../lexical/signature.js";

/** What a callee takes, also through the functions that it hands its `**kwargs` to. */
export interface CalleeSignature {
  /** The parameters that positional arguments certainly fill, in order. */
  readonly positional: readonly string[];
  /** The parameters that a keyword can name. */
  readonly keywords: ReadonlySet<string>;
  readonly takesMorePositionals: boolean;
  /** What becomes of any other keyword: it raises, it is taken, or code that kwfix has not seen decides. */
  readonly rest: "none" | "any" | "unseen";
  /** The `self` of a bound method, which a keyword of that name would fill again. */
  readonly receiver?: string;
  /** The keys that it looks for in its `**kwargs`. */
  readonly keys?: ReadonlySet<string>;
  /**
   * Why `keywords` and `keys` may not be all that is read of the other keywords, to complete "they are ...". Absent if
   * it takes no other, or if they were followed to the end.
   */
  readonly escape?: string;
  /** For a class: whether its body has an attribute of this name, which it may take as a keyword. */
  readonly declares?: (name: string) => boolean;
}

export const NO_PARAMETERS: CalleeSignature = {
  positional: [],
  keywords: new Set(),
  takesMorePositionals: false,
  rest: "none",
};
export const TO_UNSEEN_CODE = "passed to code that kwfix has not seen";
export const UNSEEN: CalleeSignature = { ...NO_PARAMETERS, rest: "unseen", escape: TO_UNSEEN_CODE };

/** For a callee that other code may wrap or replace. */
export function opened(signature: CalleeSignature): CalleeSignature {
  if (signature === UNSEEN) return signature;
  const rest = signature.rest === "none" ? "unseen" : signature.rest;
  return { ...signature, rest, receiver: undefined, escape: "passed to a callee that other code may wrap or replace" };
}

/** For a signature that comes without a body to read, as that of a stub or of a function in C does. */
export function withoutBody(signature: CalleeSignature): CalleeSignature {
  return signature.rest === "none" || signature.escape ? signature : { ...signature, escape: UNSEEN.escape };
}

/** What one of several callees or overloads takes. */
export function either(signatures: readonly CalleeSignature[]): CalleeSignature {
  const [first = UNSEEN, ...others] = signatures;
  if (others.every((other) => other === first)) return first;
  const differing = first.positional.findIndex((name, at) => others.some(({ positional }) => positional[at] !== name));
  const has = (rest: CalleeSignature["rest"]): boolean => signatures.some((it) => it.rest === rest);
  return {
    positional: differing < 0 ? first.positional : first.positional.slice(0, differing),
    keywords: new Set(signatures.flatMap(({ keywords }) => [...keywords])),
    keys: new Set(signatures.flatMap(({ keys = [] }) => [...keys])),
    receiver: others.every(({ receiver }) => receiver === first.receiver) ? first.receiver : undefined,
    takesMorePositionals: signatures.some(({ takesMorePositionals }) => takesMorePositionals),
    rest: has("unseen") ? "unseen" : has("any") ? "any" : "none",
    escape: signatures.find(({ escape }) => escape)?.escape,
  };
}

/** What is left to give after a call's positional arguments and these keywords. */
export function withoutArguments(
  signature: CalleeSignature,
  args: readonly Item[],
  keywords: readonly string[],
): CalleeSignature {
  const given = new Set([...filledByPosition(args, signature), ...keywords]);
  return {
    ...signature,
    positional: signature.positional.slice(countPositional(args)),
    keywords: new Set([...signature.keywords].filter((name) => !given.has(name))),
  };
}

/** Whether a parameter has this name, or the callee looks for this key. */
export function hasName({ keywords, keys }: CalleeSignature, name: string): boolean {
  return keywords.has(name) || keys?.has(name) === true;
}

/** Whether a call with these arguments raises TypeError because of the keyword `key`. */
export function refuses(signature: CalleeSignature, args: readonly Item[], key: string): boolean {
  if (signature.keywords.has(key)) return filledByPosition(args, signature).includes(key);
  if (key === signature.receiver) return true;
  return signature.rest === "none" && !hasName(signature, key);
}

/** For `__init__` and `__new__`, which both get the arguments. */
export function constructorOf(init?: CalleeSignature, creator?: CalleeSignature): CalleeSignature | undefined {
  if (!init || !creator) return init ?? creator;
  const keys = new Set([...(init.keys ?? []), ...(creator.keys ?? [])]);
  const keywords = new Set([...init.keywords, ...creator.keywords]);
  return { ...init, keywords, keys, escape: init.escape ?? creator.escape };
}
