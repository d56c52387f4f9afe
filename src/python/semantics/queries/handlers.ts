import type * as ast from "../../syntax/nodes.js";
import { exceptionNames, namesCheck } from "./expected-errors.js";
import type { PythonFile } from "../evaluator/python-file.js";

/** The bases of each exception, short of `Exception`. */
const BASES = {
  KeyError: ["LookupError"],
  IndexError: ["LookupError"],
  TypeError: [],
  ValueError: [],
  NameError: [],
} as const;
const CATCHING_ALL: readonly string[] = ["Exception", "BaseException"];

export interface Handler {
  /** An `except` clause, or a call such as `suppress(E)` or `raises(E)`. */
  readonly node: ast.Node;
  /** Whether it is there for this exception, and not for any. */
  readonly isSpecific: boolean;
}

/** The first code around `place` that would catch this exception. It ends at the function's own `def`. */
export function handlerOf(python: PythonFile, place: ast.Node, exception: keyof typeof BASES): Handler | undefined {
  const specific: readonly string[] = [exception, ...BASES[exception]];
  for (let at = place; at.parent && at.kind !== "FunctionDef"; at = at.parent) {
    for (const [node, classes] of handlersAround(python, at, at.parent)) {
      const names = classes?.flatMap((it) => exceptionNames(python, it));
      const isSpecific = names?.some((name) => specific.includes(name)) ?? false;
      if (isSpecific || (names?.some((name) => CATCHING_ALL.includes(name)) ?? true)) return { node, isSpecific };
    }
  }
  return undefined;
}

/** Each with the classes that it names, which a bare `except` does not. */
function handlersAround(
  python: PythonFile,
  child: ast.Node,
  parent: ast.Node,
): [ast.Node, readonly ast.Expression[] | undefined][] {
  if (parent.kind === "Try" && parent.body === child) return parent.handlers.map((it) => [it, it.type && [it.type]]);
  const managers = parent.kind === "With" && parent.body === child ? parent.items.map(({ manager }) => manager) : [];
  // `assertRaises(E, lambda: ...)`
  const callers = child.kind === "Lambda" && parent.kind === "Argument" ? [parent.parent] : [];
  return [...managers.toReversed(), ...callers].flatMap((call) =>
    call.kind === "Call" && python.lastNamesOf(call.func).some(takesExceptions)
      ? [[call, call.arguments.map(({ value }) => value)]]
      : [],
  );
}

function takesExceptions(name: string): boolean {
  return name === "suppress" || namesCheck(name);
}
