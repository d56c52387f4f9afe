import { wordSet } from "../../../util/collections.js";
import { isKeyword, type Token } from "../../lexical/token.js";
import type { Name } from "../../syntax/nodes.js";
import { type NodeOf, storeInto } from "../../syntax/tree.js";

/** One place that gives a name its value, or takes it away. `x: int` has one too: it makes `x` local. */
export interface Binding {
  readonly name: Name;
  readonly by:
    | NonNullable<ReturnType<typeof storeInto>>
    | NodeOf<"FunctionDef" | "ClassDef" | "Alias" | "MatchCase" | "TypeAlias">;
}

export function bindingOf(name: Name): Binding | undefined {
  const { parent } = name;
  switch (parent.kind) {
    case "FunctionDef":
    case "ClassDef":
      return parent.name === name || parent.typeParams.includes(name) ? { name, by: parent } : undefined;
    case "TypeAlias":
      return parent.name === name ? { name, by: parent } : undefined;
    case "Alias":
      return { name, by: parent };
    case "MatchCase":
      return parent.guard === name ? undefined : { name, by: parent };
    default: {
      const by = storeInto(name);
      return by && { name, by };
    }
  }
}

/** The `T` of `def f[T]():`. */
export function isTypeParameter({ name, by }: Binding): boolean {
  return (by.kind === "FunctionDef" || by.kind === "ClassDef") && by.name !== name;
}

const MAX_STEPS_BACK = 100;
const AFTER_TARGET = wordSet(", ) ] } : | in if as");
const BEFORE_LAST_TARGET = wordSet(", as import del global nonlocal");

/** Rules out most uses of a name by their tokens, so that their statements need not be lowered. */
export function mayBind(name: Token, hasPatterns: boolean): boolean {
  const { previous, next, parent } = name;
  if (previous.text === ".") return false;
  if (next.text === ".") return isKeyword(previous, "import") || (previous.text === "," && !parent);
  if (next.text === "(" || next.text === "[")
    return isKeyword(previous, "def") || isKeyword(previous, "class") || isKeyword(previous, "type");
  if (next.kind === "newline" || next.text === ";") return BEFORE_LAST_TARGET.has(previous.text);
  if (!mayFollowTarget(next)) return false;
  const isInCall =
    parent?.text === "(" && parent.previous.kind === "name" && !isKeyword(parent.previous.previous, "def");
  return !isInCall || hasPatterns || next.text === ":=" || mayFollowBinder(name);
}

/** `=`, `+=`, and what ends a target in a list, a header or a pattern. */
export function mayFollowTarget({ text }: Token): boolean {
  return AFTER_TARGET.has(text) || text.endsWith("=");
}

/** In a call, only `lambda` and `for` bind the names after them. */
function mayFollowBinder({ previous, parent }: Token): boolean {
  for (let token = previous, steps = 0; token !== parent; token = token.partner.previous) {
    if (isKeyword(token, "lambda") || isKeyword(token, "for") || ++steps > MAX_STEPS_BACK) return true;
  }
  return false;
}
