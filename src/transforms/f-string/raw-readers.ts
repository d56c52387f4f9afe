// Who else sees a template before it is filled. After the fix they would get the filled text.
import {
  type Binding,
  type LocalsTemplate,
  sourceOf,
  type StringPieces,
  type Variable,
} from "../../python/semantics/index.js";
import { contains, startingIn } from "../../python/span.js";
import type { Call, Expression, Node } from "../../python/syntax/nodes.js";
import { closest, lastName } from "../../python/syntax/tree.js";
import { combined, type LocalsTemplates, type Verdict } from "../locals-templates.js";
import { quoted } from "../rule.js";

/** Code that may read a variable. Only a `locals()` or an `eval` is not certain to. */
interface Reader {
  readonly node: Node;
  readonly isCertain: boolean;
}

export class RawReaders {
  private readonly known = new Map<Variable, Map<Binding, Reader[]>>();
  /** The `locals()` of each template that has a field of this name: `"Running {line}"` reads `line`. */
  private readonly byField = new Map<string, Call[]>();
  /** Each `eval`, and each `locals()` that may be asked for any name. */
  private readonly open: Call[];

  constructor(private readonly file: LocalsTemplates) {
    const open = new Set([...file.uses.calls, ...file.python.callsOf("eval")]);
    for (const filling of file.uses.templates) {
      const { names, unknown, isWellFormed } = file.fieldsOf(filling);
      if (isWellFormed && !unknown && !filling.isStored) open.delete(filling.namespace);
      for (const name of names.keys()) {
        if (!this.byField.get(name)?.push(filling.namespace)) this.byField.set(name, [filling.namespace]);
      }
    }
    this.open = [...open].sort((a, b) => a.start - b.start);
    for (const calls of this.byField.values()) calls.sort((a, b) => a.start - b.start);
  }

  /** Follows the `changed` literals through each variable that they are put in. Every read must lead to the call. */
  judge({ template, namespace }: LocalsTemplate, pieces: StringPieces, changed: readonly Expression[]): Verdict {
    const { scopes, isNotebook } = this.file.python;
    const own = new Set<Node>(pieces.uses);
    const verdicts: Verdict[] = [];
    const carriers = new Set<Node>(changed);
    for (const carrier of carriers) {
      const binding = contains(template, carrier) ? undefined : pieces.bindings.find((it) => assigns(it, carrier));
      const variable = binding && scopes.variableOf(binding.name);
      if (!variable) continue;
      const name = quoted(variable.name);
      if (variable.scope !== scopes.scopeOf(namespace) || (isNotebook && variable.scope.kind === "Module")) {
        return { obstacle: `code that runs at another time may read the unfilled ${name}` };
      }
      if (variable.scope.kind !== "FunctionDef") verdicts.push({ doubt: `no other code is taken to read ${name}` });
      for (const { node, isCertain } of this.readersOf(variable).get(binding) ?? []) {
        if (own.has(node)) carriers.add(node);
        else if (isCertain) return { obstacle: `the unfilled ${name} is read in another place too` };
        else if (node !== namespace)
          verdicts.push({ doubt: `an eval or another locals() is taken not to read ${name}` });
      }
    }
    return combined(verdicts);
  }

  private readersOf(variable: Variable): Map<Binding, Reader[]> {
    let byBinding = this.known.get(variable);
    if (byBinding) return byBinding;
    const { python } = this.file;
    // `line += x` reads `line` too.
    const augmented = variable.bindings.flatMap(({ name, by }) => (by.kind === "AugAssign" ? name : []));
    // An inner function has the variable in its `locals()` only if it uses it, and that use is a reader already.
    const body = closest(variable.scope, "FunctionDef", "Module");
    const seeing = (calls: readonly Call[] = []): Call[] =>
      startingIn(calls, variable.scope).filter(
        (call) => lastName(call.func) === "eval" || closest(call, "FunctionDef", "Module") === body,
      );
    const certain = [...python.scopes.usesOf(variable), ...augmented, ...seeing(this.byField.get(variable.name))];
    const readers = [
      ...certain.map((node) => ({ node, isCertain: true })),
      ...seeing(this.open).map((node) => ({ node, isCertain: false })),
    ];
    this.known.set(variable, (byBinding = new Map<Binding, Reader[]>()));
    for (const reader of readers) {
      for (const binding of python.definitionsOfName(variable.name, reader.node).bindings) {
        if (!byBinding.get(binding)?.push(reader)) byBinding.set(binding, [reader]);
      }
    }
    return byBinding;
  }
}

function assigns({ name, by }: Binding, part: Node): boolean {
  const source = by.kind === "AugAssign" ? by : sourceOf(name);
  return source !== undefined && contains(source, part);
}
