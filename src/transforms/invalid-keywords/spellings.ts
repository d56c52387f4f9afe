// What a file's other calls show of a callee.
import { readSignature } from "../../python/lexical/signature.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import type { Expression } from "../../python/syntax/nodes.js";
import type { Syntax } from "../../python/syntax/syntax.js";
import { closest } from "../../python/syntax/tree.js";

const RECEIVERS: readonly string[] = ["self", "cls", "super"];

/** By file and by name, so that many calls cost no more than one each. */
const calleesByKeyword = new WeakMap<Syntax, Map<string, ReadonlySet<string>>>();
const parametersByFunction = new WeakMap<Syntax, Map<string, ReadonlySet<string>[]>>();

/** Whether some call in the file gives the same callee this keyword. */
export function isSpelledElsewhere(python: PythonFile, callee: Expression, keyword: string): boolean {
  const { syntax } = python;
  const byKeyword = calleesByKeyword.get(syntax) ?? new Map<string, ReadonlySet<string>>();
  calleesByKeyword.set(syntax, byKeyword);
  let callees = byKeyword.get(keyword);
  if (!callees) {
    const calls = syntax
      .occurrencesOf(keyword)
      .flatMap(({ previous, next, parent }) =>
        parent?.text === "(" && next.text === "=" && (previous === parent || previous.text === ",")
          ? (syntax.nodeOf(parent) ?? [])
          : [],
      );
    callees = new Set(calls.flatMap((call) => (call.kind === "Call" ? identityOf(python, call.func) : [])));
    byKeyword.set(keyword, callees);
  }
  return callees.size > 0 && callees.has(identityOf(python, callee));
}

/** The same for callees that are the same names on the same variable, whatever the arguments on the way. */
function identityOf({ scopes }: PythonFile, callee: Expression): string {
  const steps: string[] = [];
  let head = callee;
  for (; head.kind === "Attribute" || head.kind === "Call"; head = head.kind === "Call" ? head.func : head.value) {
    steps.push(head.kind === "Call" ? "()" : head.attr);
  }
  if (head.kind !== "Name") return `${head.start}`;
  const home = RECEIVERS.includes(head.id) ? closest(head, "ClassDef") : scopes.variableOf(head)?.scope;
  // `getattr(a, name)` is another callee for each name.
  const place = steps[0] === "()" ? callee.start : `${home?.kind} ${home?.start}`;
  return [place, head.id, ...steps].join(" ");
}

/** The keywords of each `def` of this name in the file. */
export function namesakesOf({ syntax }: PythonFile, name: string): readonly ReadonlySet<string>[] {
  let byName = parametersByFunction.get(syntax);
  if (!byName) {
    parametersByFunction.set(syntax, (byName = new Map<string, ReadonlySet<string>[]>()));
    for (const { next } of syntax.occurrencesOf("def")) {
      if (next.next.text !== "(") continue;
      const { keywords } = readSignature(next.next);
      if (!byName.get(next.text)?.push(keywords)) byName.set(next.text, [keywords]);
    }
  }
  return byName.get(name) ?? [];
}
