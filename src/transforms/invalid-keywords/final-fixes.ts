// Which repairs cannot change what another call's invalid keyword becomes. engine/fixing/finality.ts decides from that
// whether the file needs a second pass, which is a third of a run with many repairs.
import { identityOf, lettersOf, type Spelling } from "../../python/proofs/index.js";
import { dictBuilderOf, type PythonFile } from "../../python/semantics/index.js";
import { standardDefinition } from "../../python/stdlib/table.js";
import type { Argument, CallSite } from "../../python/syntax/nodes.js";
import { closest, lastName } from "../../python/syntax/tree.js";
import { isBareKeyword } from "../../python/language/words.js";
import { type Diagnostic, isProved } from "../rule.js";
import type { IntendedKey } from "./intended-key.js";

/** An invalid keyword, what it stands for, and what the callee makes of that. */
export interface Keyword {
  readonly argument: Argument;
  readonly intent: IntendedKey;
  readonly spelling: Spelling;
  /** What a review offers next. */
  readonly second?: Spelling;
}

export interface Checked {
  readonly call: CallSite;
  /** Empty if the call is refused, whatever the file's other calls show. */
  readonly keywords: readonly Keyword[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Marks the safe fixes from which no other finding can follow. */
export function withFinalFixes(python: PythonFile, checked: readonly Checked[]): Diagnostic[] {
  // By key, the callees of the calls that are left for want of evidence.
  const waiting = new Map<string, Set<string | undefined>>();
  const identity = ({ func }: CallSite): string | undefined => func && identityOf(python, func);
  for (const { call, keywords, diagnostics } of checked.filter((it) => !isSafe(it))) {
    //     db.query(page_size=1)    once repaired, makes the fix of `db.query(page-size=2)` safe,
    //                              and gives `cache.query(page-size=2)` a fix if it had none
    const callee = diagnostics[0]?.fix ? identity(call) : lastName(call.func);
    for (const { intent } of keywords.filter(({ spelling }) => !isCertainName(spelling))) {
      const key = lettersOf(intent.key);
      waiting.set(key, (waiting.get(key) ?? new Set()).add(callee));
    }
  }
  const isFinal = ({ call, keywords }: Checked): boolean => {
    // `{"page-size": 1}` is evidence for any `page-size=1`, and `db.query(page_size=1)` for one in another `query`.
    if (isPlainDictCall(python, call)) return !keywords.some(({ intent }) => waiting.has(lettersOf(intent.key)));
    const isEvidence = ({ intent, spelling }: Keyword): boolean => {
      const callees = isBareKeyword(spelling.name) ? waiting.get(lettersOf(intent.key)) : undefined;
      return callees !== undefined && (callees.has(identity(call)) || callees.has(lastName(call.func)));
    };
    return !keywords.some(isEvidence) && isOnlyCalled(python, call);
  };
  return checked.flatMap((it) =>
    isSafe(it) && isFinal(it) ? it.diagnostics.map((found) => ({ ...found, isFinal: true })) : it.diagnostics,
  );
}

function isCertainName({ name, needs }: Spelling): boolean {
  return isBareKeyword(name) && needs[0].kind === "proved";
}

function isSafe({ diagnostics: [best] }: Checked): boolean {
  return best !== undefined && isProved(best);
}

/** `options = dict(page-size=1)`, but not `f(**dict(page-size=1))` or `dict(locals(), page-size=1)`. */
function isPlainDictCall(python: PythonFile, call: CallSite): boolean {
  const isUnpacked = closest(call, "Argument")?.stars === "**";
  return !isUnpacked && call.arguments.every(({ equals }) => equals) && python.isBuiltin(call.func, "dict");
}

/** The keywords of `dict(...)` or `namedtuple(...)` shape a value, and `f(**{...})` or `f(**locals())` may have more to fix. */
function isOnlyCalled(python: PythonFile, call: CallSite): boolean {
  if (!call.func || call.arguments.some(({ stars, value }) => stars === "**" && lastName(value) === undefined))
    return false;
  const isStandard = python.valuesOf(call.func).some((it) => it.kind === "external" && standardDefinition(it.name));
  return !isStandard && lastName(call.func) !== "format" && !dictBuilderOf(python, call);
}
