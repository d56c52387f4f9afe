// Code that puts something else in the place of a function, a class or an attribute, as a test's mock does.
import { groupBy } from "../../../util/collections.js";
import { isPositional } from "../../lexical/item-lists.js";
import { valueOf } from "../../lexical/string-literals.js";
import type { Token } from "../../lexical/token.js";
import type * as ast from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import { sourceOf } from "../evaluator/assignments.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { receiverIn } from "../evaluator/stores.js";
import { filesHolding } from "./project.js";

export interface Patch {
  readonly file: PythonFile;
  /** What gets the new value. Absent for `patch("ovens.heat")`, which names it in a string. */
  readonly owner?: ast.Expression;
  /** The new value, if it is written there. */
  readonly value?: ast.Expression;
}

// They take an object and a name, and change nothing.
const LOOKUPS: readonly string[] = ["getattr", "hasattr"];

/** Every patch of this name in the project. A class that sets its own attribute makes none. */
export function patchesOf(python: PythonFile, name: string): Patch[] {
  if (!python.modules?.mayBeHeld(name, python.id)) return patchesIn(python.withImports, name);
  const storing = python.modules.found({ lists: [[`.${name}`]], use: { name, as: "stored attribute" } }, python.id);
  const naming = filesHolding(python, [`${name}"`], [`${name}'`], [`${name}=`, "patch"]);
  return [...new Set([...naming, ...storing])].flatMap((file) => file.derived(name, patchesIn));
}

function patchesIn(file: PythonFile, name: string): Patch[] {
  const stores = file.storesUnder(name).filter((store) => !receiverIn(store));
  // `patch.multiple(ovens, heat=fake)` or `patch.dict(vars(ovens), heat=fake)`
  const multiples = file.syntax
    .nodesOf("patch")
    .flatMap(({ parent }) => (parent?.kind === "Attribute" && parent.parent.kind === "Call" ? parent.parent : []))
    .filter((call) => call.arguments.some(({ keyword }) => keyword === name));
  return [
    ...stores.map(({ object, node }) => ({
      file,
      owner: object,
      value: node.kind === "Call" ? node.arguments[2]?.value : sourceOf(node),
    })),
    ...multiples.map(() => ({ file })),
    ...(file.local.derived(undefined, stringArgumentsIn).get(name) ?? []).flatMap(
      (it) => patchBy(file, it, name) ?? [],
    ),
  ];
}

/** By what follows their last dot. */
function stringArgumentsIn({ syntax }: PythonFile): ReadonlyMap<string, readonly Token[]> {
  const strings = syntax.tokens.strings.filter(({ kind, parent }) => kind === "string" && parent?.text === "(");
  return groupBy(strings, (it) => valueOf([it]).split(".").at(-1) ?? "");
}

/** `patch("ovens.heat")` or `patch.object(ovens, "heat")`, whatever the library calls its function. */
function patchBy(file: PythonFile, string: Token, name: string): Patch | undefined {
  const text = valueOf([string]);
  const call = string.parent && file.syntax.nodeOf(string.parent);
  if (call?.kind !== "Call" || LOOKUPS.includes(lastName(call.func) ?? "")) return undefined;
  if (text !== name) return { file, value: call.arguments[1]?.value };
  const [owner, key, given] = call.arguments;
  return owner && isPositional(owner) && key?.value.start === string.start
    ? { file, owner: owner.value, value: given?.value }
    : undefined;
}
