import { quoted } from "../../syntax/quoted.js";
import { type Callees, patchesOf, type PythonFile } from "../../semantics/index.js";
import type { Node } from "../../syntax/nodes.js";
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
    const replaced = keys.map(({ file, node }) => whyKeyReplaced(file, node)).find(Boolean);
    if (replaced !== undefined) return assumed("key-as-written", replaced);
  }
  return PROVED;
}

/** For a key that is a constant, such as the `COLUMN` of `report.COLUMN = "total"` in another file. */
export function whyKeyReplaced(file: PythonFile, key: Node): string | undefined {
  const name = file.scopes.variableOf(key)?.scope.kind === "FunctionDef" ? undefined : lastName(key);
  const isPatched = name !== undefined && file.acrossModules((view) => view.derived(name, patchesOf)).length > 0;
  return isPatched ? `other code gives ${quoted(name)} another value` : undefined;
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
