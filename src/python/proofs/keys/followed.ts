import { quoted } from "../../syntax/quoted.js";
import { type Callees, patchesOf } from "../../semantics/index.js";
import { lastName } from "../../syntax/tree.js";
import { allUsesKnown } from "../all-uses-known.js";
import { calleeIsExact } from "../exact-callee.js";
import { assumed, PROVED, type Verdict } from "../verdict.js";

/**
 * Whether kwfix has seen all that reads the keywords of a call. Allowed: no flow has an escape, nothing reads a variable
 * on the way by its name, and the project replaces no helper that gets the mapping and no constant that names a key.
 */
export function isFollowedToEnd(callees: Callees, { mayPrint = false } = {}): Verdict {
  const { signatures, flows } = callees;
  const escape = mayPrint && isOnlyPrinted(callees) ? undefined : signatures.find((it) => it.escape)?.escape;
  if (escape !== undefined) return assumed("key-as-written", `the keywords are ${escape}`);
  for (const { variables, uses, keys } of flows) {
    if (variables.some(({ file, variable }) => allUsesKnown(file, variable).kind !== "proved")) {
      return assumed("no-reflection", "the callee reads its variables by name");
    }
    if (
      uses.some(({ file, use }) => use.kind === "pass" && calleeIsExact(file, use.argument.parent).kind !== "proved")
    ) {
      return assumed("exact-callee", "the keywords go to a function that other code may replace");
    }
    for (const { file, node } of keys) {
      const name = file.scopes.variableOf(node)?.scope.kind === "FunctionDef" ? undefined : lastName(node);
      if (name !== undefined && file.derived(name, patchesOf).length > 0) {
        return assumed("key-as-written", `other code gives ${quoted(name)} another value`);
      }
    }
  }
  return PROVED;
}

/** `def show(**options): print(options)` looks at every key, and means nothing by any. */
function isOnlyPrinted({ stops, signatures, flows }: Callees): boolean {
  const escapes = [stops, signatures, flows].every(({ length }) => length === 1) ? (flows[0]?.escapes ?? []) : [];
  return (
    escapes.length > 0 &&
    escapes.every(
      ({ file, node: { parent } }) => parent?.kind === "Argument" && file.isBuiltin(parent.parent.func, "print"),
    )
  );
}
