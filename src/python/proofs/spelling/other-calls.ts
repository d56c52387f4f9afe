// What a file's other calls show of a callee.
import type { PythonFile } from "../../semantics/index.js";
import type { CallSite, Expression } from "../../syntax/nodes.js";
import { closest, lastName } from "../../syntax/tree.js";

const RECEIVERS: readonly string[] = ["self", "cls", "super"];

/** The callees that get one keyword. */
interface Takers {
  readonly identities: ReadonlySet<string>;
  readonly names: ReadonlySet<string | undefined>;
}

/** Whether some call in the file gives the same callee this keyword. */
export function isSpelledElsewhere(python: PythonFile, { func }: CallSite, keyword: string): boolean {
  const { identities } = python.derived(keyword, takersOf);
  return func !== undefined && identities.size > 0 && identities.has(identityOf(python, func));
}

/** The same for any callee of that name, as `a.save` and `b.save` are. */
export function isSpelledForNamesake(python: PythonFile, { func }: CallSite, keyword: string): boolean {
  const name = lastName(func);
  return name !== undefined && name !== "__init__" && python.derived(keyword, takersOf).names.has(name);
}

function takersOf(python: PythonFile, keyword: string): Takers {
  const { syntax } = python;
  const callees = syntax.occurrencesOf(keyword).flatMap(({ previous, next, parent }) => {
    const isArgumentName = parent?.text === "(" && next.text === "=" && (previous === parent || previous.text === ",");
    const call = isArgumentName ? syntax.nodeOf(parent) : undefined;
    return call?.kind === "Call" ? call.func : [];
  });
  return { identities: new Set(callees.map((it) => identityOf(python, it))), names: new Set(callees.map(lastName)) };
}

/** The same for callees that are the same names on the same variable, whatever the arguments on the way. */
export function identityOf({ scopes }: PythonFile, callee: Expression): string {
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
