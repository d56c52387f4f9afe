// What uses a variable without writing its name as code.
import {
  fieldsNamed,
  literalsBehind,
  namespaceUses,
  type PythonFile,
  type Reference,
  referencesIn,
  type Variable,
} from "../../python/semantics/index.js";
import { contains, type Span } from "../../python/span.js";
import { stringsHolding, stringValue } from "../../python/syntax/literals.js";
import { reservedWordsIn } from "./words.js";

/** Whether nothing outside its function can name it. A caller names a parameter, and an import another module's name. */
export function isLocal({ scope, bindings }: Variable): boolean {
  const isShared = bindings.some(({ by }) => by.kind === "Parameter" || (by.kind === "Alias" && !by.isRenamed));
  return scope.kind !== "Module" && scope.kind !== "ClassDef" && !isShared;
}

/** The reserved words that the source uses for anything but local variables. */
export function wordsSeenOutside(python: PythonFile): string[] {
  return reservedWordsIn(python).filter((word) => sharedReferencesIn(python, word).length > 0);
}

export function sharedReferencesIn(python: PythonFile, word: string): Reference[] {
  return referencesIn(python, word).filter((it) => !(it.kind === "variable" && it.variable && isLocal(it.variable)));
}

export interface OtherUses {
  /** The `name` of `"{name}".format(**locals())`. */
  readonly fields: readonly Span[];
  /** Code that may use it under its old name, such as `render(page, locals())`. */
  readonly doubts: readonly Span[];
}

export function otherUsesOf(python: PythonFile, variable: Variable): OtherUses {
  const { name, scope } = variable;
  const readers = [
    ...["locals", "vars", "dir"].flatMap((it) => python.callsOf(it)).filter((call) => call.arguments.length === 0),
    ...["eval", "exec"].flatMap((it) => python.callsOf(it)).filter((call) => call.arguments.length === 1),
  ].filter((call) => python.scopes.scopeOf(call) === scope || (isLocal(variable) && contains(scope, call)));
  const templates = readers.length > 0 ? namespaceUses(python).templates : [];
  const fields = new Map<number, Span>();
  const doubts: Span[] = [];
  for (const reader of readers) {
    const key = reader.parent.kind === "Subscript" ? reader.parent.slice : undefined;
    const text = key && stringValue(python.syntax, key);
    // `locals()["name"]`
    if (key && text !== undefined && key.end - key.start === text.length + 2) {
      if (text === name) fields.set(key.start, { start: key.start + 1, end: key.end - 1 });
      continue;
    }
    const filled = templates.find(({ namespace }) => namespace === reader);
    const pieces = filled && literalsBehind(python, filled.template);
    if (!filled || !pieces || pieces.others.length > 0 || filled.keywords.includes(name)) doubts.push(reader);
    for (const piece of pieces?.literals.flatMap((literal) => literal.pieces) ?? []) {
      for (const field of fieldsNamed(piece, name, filled?.style ?? "format")) {
        fields.set(field.start, field);
        // Another function may fill the same template.
        if (isLocal(variable) && !contains(scope, field)) doubts.push(reader);
      }
    }
  }
  // `show("{name}")` may fill it from its caller's frame.
  const unfilled = (isLocal(variable) ? stringsHolding(python.syntax, name, scope) : []).filter(
    ({ parent, pieces }) => {
      const found = pieces.flatMap((it) => [...fieldsNamed(it, name, "format"), ...fieldsNamed(it, name, "percent")]);
      return parent.kind === "Argument" && found.some(({ start }) => !fields.has(start));
    },
  );
  return { fields: [...fields.values()], doubts: [...doubts, ...unfilled] };
}
