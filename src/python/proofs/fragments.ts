// A fragment is code that cannot run, as a snippet in a README cannot: `client.send(...)`, with no `client` anywhere.
import { BUILTIN_NAMES } from "../language/builtins.js";
import { filesHolding, mayBeWritten, patchesOf, type PythonFile } from "../semantics/index.js";
import type { Expression } from "../syntax/nodes.js";
import { READERS_MODULE } from "../language/words.js";

const RUNNERS: readonly string[] = ["exec(", "execfile(", "run_path("];

/** Whether the expression starts at a name that nothing can bind, so that no fix of it can break a program. */
export function isFragment(python: PythonFile, expression: Expression | undefined): boolean {
  let head = expression;
  while (head?.kind === "Attribute" || head?.kind === "Subscript" || head?.kind === "Call") {
    head = head.kind === "Call" ? head.func : head.value;
  }
  if (head?.kind !== "Name" || python.scopes.variableOf(head)) return false;
  if (python.scopes.starImports.some(({ module }) => module !== READERS_MODULE)) return false;
  // The interpreter binds `__file__` and its kin, and gettext installs `_`.
  if (BUILTIN_NAMES.has(head.id) || head.id.startsWith("_")) return false;
  return !mayBeWritten(python, python.syntax.root) && !python.derived(head.id, isSet);
}

/** `builtins.client = ...`, `setattr(settings, "client", ...)` or `exec(open("job.py").read(), names)`, anywhere. */
function isSet(python: PythonFile, name: string): boolean {
  const fileName = python.id?.split(/[\\/]/).at(-1);
  const others = [[name, "builtins"], ...RUNNERS.flatMap((runner) => (fileName ? [[fileName, runner]] : []))];
  return python.acrossModules(
    (view) =>
      filesHolding(view, ...others).length > 1 ||
      patchesOf(view, name).some(
        ({ file, owner }) => !owner || file.valuesOf(owner).some(({ kind }) => kind === "module"),
      ),
  );
}
