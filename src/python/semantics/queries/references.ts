// Where a name is defined and used.
import { isKeyword, type Token } from "../../lexical/token.js";
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { isSequence, isStoredInto, storeInto } from "../../syntax/tree.js";
import { RESERVED_WORDS } from "../../language/words.js";
import type { Variable } from "../binding/scopes.js";
import { derivesFrom } from "../evaluator/classes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { receiverIn } from "../evaluator/stores.js";
import { classOf, type ClassValue } from "../evaluator/values.js";

export type Reference = { readonly file: PythonFile; readonly token: Token } & (
  | { readonly kind: "variable"; readonly node: ast.Name; readonly variable: Variable | undefined }
  // One in a pattern has no node: `case Mail(name=x)`.
  | { readonly kind: "attribute"; readonly node: ast.Attribute | undefined }
  | { readonly kind: "keyword"; readonly node: ast.Argument }
  // `from module import name`, `import module.name`, or with no module `import name`.
  | { readonly kind: "import"; readonly module: string }
);

/** Each place where the file writes this word as a name, in order. */
export function referencesIn(file: PythonFile, word: string): readonly Reference[] {
  return file.derived(word, readReferences);
}

function readReferences(file: PythonFile, word: string): Reference[] {
  const { syntax } = file;
  const tokens = RESERVED_WORDS.has(word) ? syntax.reservedNames : syntax.occurrencesOf(word);
  return tokens.filter(({ text }) => text === word).map((token) => referenceAt(file, token));
}

function referenceAt(file: PythonFile, token: Token): Reference {
  const { syntax } = file;
  const module = importedFrom(file, token);
  if (module !== undefined) return { file, token, kind: "import", module };
  const call = token.parent && token.next.text === "=" ? syntax.nodeOf(token.parent) : undefined;
  const args = call?.kind === "Call" || call?.kind === "ClassHeader" ? call.arguments : [];
  const argument = args.find(({ start }) => start === token.start);
  if (argument) return { file, token, kind: "keyword", node: argument };
  const node = syntax.nodeOf(token);
  if (node?.kind === "Name") return { file, token, kind: "variable", node, variable: variableNamedBy(file, node) };
  return { file, token, kind: "attribute", node: node?.kind === "Attribute" ? node : undefined };
}

/** As `variableOf`, but also for the name of a parameter, which is written outside its function's scope. */
export function variableNamedBy({ scopes }: PythonFile, node: ast.Name): Variable | undefined {
  const store = storeInto(node);
  return store?.kind === "Parameter" ? scopes.memberOf(store.parent, node.id) : scopes.variableOf(node);
}

/** The module whose member this token of an import names. */
export function importedFrom({ syntax }: PythonFile, token: Token): string | undefined {
  const statement = isKeyword(token.previous, "as") ? undefined : syntax.statementAt(token);
  if (statement?.kind !== "Import" && statement?.kind !== "ImportFrom") return undefined;
  if (statement.kind === "ImportFrom" && statement.names.some((alias) => contains(alias, token)))
    return statement.module;
  const isDot = ({ text }: Token): boolean => text === "." || text === "...";
  let before = "";
  for (let at = token.previous; isDot(at) || (at.kind === "name" && isDot(at.next)); at = at.previous) {
    before = at.text + before;
  }
  // `a.b.` is `a.b`, but the dots of `from ..name import` stay.
  return before.replaceAll(".", "") === "" ? before : before.slice(0, -1);
}

/** The class that gets an attribute here: in its body, or by `self.name = ...` in a method. */
export function classDefinedAt(reference: Reference): ClassValue | undefined {
  const { file } = reference;
  if (reference.kind === "variable") {
    const { variable, node } = reference;
    const isMember = variable?.scope.kind === "ClassDef" && variable.bindings.some(({ name }) => name === node);
    return isMember ? { kind: "class", file, node: variable.scope } : undefined;
  }
  if (reference.kind !== "attribute" || !reference.node) return undefined;
  const { node } = reference;
  const receiver = isStoredInto(node) ? receiverIn({ file, object: node.value, node }) : undefined;
  const of = receiver && classOf(receiver);
  return of?.kind === "class" ? of : undefined;
}

/** Whether other code gets the value: as an argument, an item or an assigned value. Not so `f()` and `f.name`. */
export function isHandedOn(python: PythonFile, node: ast.Node): boolean {
  const { parent } = node;
  if (!parent || parent.kind === "Attribute" || parent.kind === "Subscript") return false;
  const whole = parent.kind === "Tuple" ? parent.parent : parent;
  if (whole.kind === "Argument") {
    const { func } = whole.parent;
    return func !== undefined && !python.isBuiltin(func, "isinstance", "issubclass", "super");
  }
  if (parent.kind === "Parameter") return parent.default === node;
  return "value" in parent ? parent.value === node : isSequence(parent) || ["IfExp", "BoolOp"].includes(parent.kind);
}

export function isImported({ scopes }: PythonFile, name: ast.Expression): boolean {
  return scopes.variableOf(name)?.bindings.some(({ by }) => by.kind === "Alias") === true;
}

export function isParameter({ bindings }: Variable): boolean {
  return bindings.some(({ by }) => by.kind === "Parameter");
}

/** Whether one class is the other or derives from it. */
export function areRelated(a: ClassValue, b: ClassValue): boolean {
  return derivesFrom(a, b) || derivesFrom(b, a);
}
