// Where a function, a class or an instance gets to. That code need not have the word, nor even name it.
import { isKeyword } from "../../lexical/token.js";
import {
  classOf,
  type ClassValue,
  derivesFrom,
  flowOf,
  GAP,
  isHandedOn,
  type MappingFlow,
  type PythonFile,
  type Value,
} from "../../semantics/index.js";
import type { Place } from "../../semantics/signatures/mapping-flow.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, isSequence, lastName } from "../../syntax/tree.js";
import { readersAfter } from "./keys.js";

/** The budget of one declaration: through how many variables, tables and returns it is followed. */
const MAX_FLOWS = 500;

/** The `Sub` of `class Sub(name)`, and the `post` of `from mail import name as post`. */
export function otherNamesIn({ syntax }: PythonFile, name: string): string[] {
  return syntax.occurrencesOf(name).flatMap(({ parent: open, next }) => {
    if (open && isKeyword(open.previous.previous, "class")) return open.previous.text;
    return isKeyword(next, "as") && syntax.statementAt(next)?.kind === "ImportFrom" ? next.next.text : [];
  });
}

/** Where the file hands on what has this name: as an argument, an item or an assigned value. */
export function mentionsOf(file: PythonFile, name: string, within?: ast.Node): ast.Expression[] {
  return namesIn(file, name, within).filter((node) => isHandedOn(file, node));
}

/** Each `name` and `anything.name`. */
export function namesIn({ syntax }: PythonFile, name: string, within?: ast.Node): ast.Expression[] {
  return syntax.nodesOf(name, within).filter((it) => it.kind === "Name" || it.kind === "Attribute");
}

/** The expressions that may give one of these values, or a table that has it. Nothing if there are too many. */
export function holdersOf(values: readonly Place[]): Place[] | undefined {
  const flows = new Set(values.map(({ file, node }) => flowOf(file, node)));
  for (const { uses, escapes } of flows) {
    if (flows.size > MAX_FLOWS) return undefined;
    for (const it of uses) for (const next of carriersOf(it)) flows.add(flowOf(it.file, next));
    // To find the callers of a method such as `get`, the whole project would be parsed.
    const followed = escapes.filter(({ node }) => node.parent?.kind !== "Return" || !closest(node, "ClassDef"));
    for (const next of followed.flatMap((it) => readersAfter(it).flows)) flows.add(next);
  }
  return [...flows].flatMap(({ uses }) => uses);
}

/** For `it`: `[it]`, `{"a": it}` and `partial(it)`, and back out by `it[key]` or `for item in it`. */
function carriersOf({ file, node: { parent }, use }: MappingFlow["uses"][number]): readonly ast.Expression[] {
  if (use.kind === "read") return [use.node];
  const item = use.kind === "scan" && use.loop ? file.scopes.variableOf(use.loop.target) : undefined;
  if (item) return file.scopes.usesOf(item);
  if (isSequence(parent)) return [parent];
  const whole = parent.parent;
  return whole?.kind === "Dict" || (whole?.kind === "Call" && lastName(whole.func) === "partial") ? [whole] : [];
}

/** Whether it is the class, a subclass, an instance of those, or the `self` of a base. */
export function mayBeOf(value: Value, owner: ClassValue): boolean {
  const of = classOf(value);
  return of.kind === "class" && (derivesFrom(of, owner) || (of.mayBeSubclass === true && derivesFrom(owner, of)));
}

/** Each `getattr(object, computed)` and its kin that may be about this attribute of such an object. */
export function computedAccesses(file: PythonFile, name: string, isObject: (it: Value) => boolean): ast.Call[] {
  // `"visit_" + kind` is no `send`.
  const fits = (text: string): boolean => {
    const parts = text.split(GAP);
    return parts.length === 1 ? text === name : name.startsWith(parts[0] ?? "") && name.endsWith(parts.at(-1) ?? "");
  };
  const calls = ["getattr", "setattr", "hasattr", "delattr"].flatMap((it) => file.callsOf(it));
  return calls.filter(({ arguments: [object, key] }) => {
    if (!object || !key || (key.value.kind === "Str" && key.value.fields.length === 0)) return false;
    const mayFit = (it: Value): boolean => it.kind !== "str" || it.texts.some(fits);
    return file.valuesOf(object.value).some(isObject) && file.valuesOf(key.value).some(mayFit);
  });
}
