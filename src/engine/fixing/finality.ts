// Whether a pass can be the last, so that only its changed lines are parsed again. It saves a fifth of a typical run.
import { identityOf, lettersOf } from "../../python/proofs/index.js";
import { dictBuilderOf, type PythonFile } from "../../python/semantics/index.js";
import { standardDefinition } from "../../python/stdlib/table.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { closest, lastName } from "../../python/syntax/tree.js";
import { isProved } from "../../transforms/rule.js";
import { DEFAULT_RULES } from "../catalog.js";
import type { RuleDiagnostic } from "../diagnose.js";

/** Whether, after the fixes that are `taken`, another pass with these rules would find just what is `left`. */
export function areFinal(
  python: PythonFile,
  taken: readonly RuleDiagnostic[],
  left: readonly RuleDiagnostic[],
  rules = DEFAULT_RULES,
): boolean {
  const { syntax } = python;
  // A finding of another rule may be gone after a fix, or may now have one.
  const isOneRule = new Set([...taken, ...left].map(({ rule }) => rule)).size === 1;
  if (left.length > 0 && !isOneRule) return false;
  // Other fixes wait for the repair of `f(a=1, a=1)`.
  if (syntax.repeatingGroups.length > 0) return false;
  const fixes = new Map(taken.map((it) => [it.site.end, it]));
  const withFix = new Set(left.flatMap(({ site, fix }) => (fix ? site.end : [])));
  const calls = syntax.groups
    .filter(({ badNames, open }) => badNames.length > 0 || fixes.has(open.partner.end))
    .flatMap((group) => syntax.callOf(group) ?? []);
  // The evidence that would change the finding of a call that is left.
  const awaited = new Set(
    calls.flatMap((call) => {
      if (fixes.has(call.end)) return [];
      const { forAny, forCallee, forNamesake } = evidenceOf(python, call);
      return [...forAny, ...(withFix.has(call.end) ? forCallee : forNamesake)];
    }),
  );
  const isFinal = (call: CallSite): boolean => {
    const fix = fixes.get(call.end);
    // f-string gave way to this fix, and would take `t.format_map(locals())` too.
    if (fix?.rule === "format-map") return call.arguments.length === 1 && !rules.includes("f-string");
    // Once `small(max-size=2)` is `small(max_size=2)`, that keyword may collide in the `**kwargs` of `small`.
    if (fix?.rule !== "invalid-keywords" || !isProved(fix) || rules.includes("keyword-collision")) return false;
    const { forAny, forCallee, forNamesake } = evidenceOf(python, call);
    const given = python.isBuiltin(call.func, "dict") ? forAny : [...forCallee, ...forNamesake];
    return !given.some((it) => awaited.has(it)) && leadsToNoFinding(python, call);
  };
  return calls.filter(isFinal).length === taken.length;
}

/** What the invalid keywords of a call tell of others, once they are repaired. */
function evidenceOf(
  python: PythonFile,
  { func, arguments: args }: CallSite,
): Record<"forAny" | "forCallee" | "forNamesake", string[]> {
  const written = args.flatMap(({ badName }) => (badName ? python.syntax.textOf(badName) : []));
  const keys = written.map((it) => lettersOf(it.replaceAll(/["'`]/g, "")));
  return {
    // `{"page-size": 1}` counts for any `page-size=2`.
    forAny: keys,
    // `db.query(page_size=1)` makes the fix of `db.query(page-size=2)` safe,
    forCallee: keys.map((key) => `${key} ${func && identityOf(python, func)}`),
    // and gives `cache.query(page-size=2)` a fix if it had none.
    forNamesake: keys.map((key) => `${key} ${lastName(func)}`),
  };
}

/** The keywords of `namedtuple(...)` or `f(**dict(...))` shape a value, and `f(**{...})` or `f(**locals())` may have more to fix. */
function leadsToNoFinding(python: PythonFile, call: CallSite): boolean {
  const { func, arguments: args } = call;
  if (python.isBuiltin(func, "dict"))
    return closest(call, "Argument")?.stars !== "**" && args.every(({ equals }) => equals);
  if (!func || args.some(({ stars, value }) => stars === "**" && lastName(value) === undefined)) return false;
  const isStandard = python.valuesOf(func).some((it) => it.kind === "external" && standardDefinition(it.name));
  return !isStandard && lastName(func) !== "format" && !dictBuilderOf(python, call);
}
