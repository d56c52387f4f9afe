// Where the keys of a mapping go and come from, beyond the file in which `flowOf` and `sourcesOf` end.
import {
  classifyUse,
  type Escape,
  exactText,
  filesHolding,
  flowOf,
  keysOf,
  literalsBehind,
  type MappingFlow,
  type NamedKey,
  type PythonFile,
  type Source,
  sourceOf,
  sourcesOf,
} from "../../semantics/index.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, statementOf } from "../../syntax/tree.js";
import { tieTo } from "./meaning.js";
import { globalBehind } from "./members.js";

/** The ties of the keys that are the word. Nothing unless all keys are written out. */
type Ties = readonly string[] | undefined;

export function kwargsOf({ parameters }: ast.FunctionDef | ast.Lambda): ast.Parameter | undefined {
  return parameters.find(({ stars }) => stars === "**");
}

/**
 * The `kwargs.pop("word")` that takes the key out on every path, before anything else gets the mapping. The function
 * then has a parameter of its own, whatever it hands on.
 */
export function consumingPop(file: PythonFile, kwargs: ast.Parameter, word: string): NamedKey | undefined {
  const { keys, uses } = flowOf(file, kwargs);
  const keyAt = (node?: ast.Node): NamedKey | undefined => keys.find((it) => it.node === node && it.text === word);
  const isCertain = (node: ast.Node): boolean => {
    const block = statementOf(node)?.parent;
    // `if "word" in kwargs:`
    const test = block?.parent.kind === "Branch" ? block.parent.test : undefined;
    const isGuarded = test?.kind === "Compare" && test.ops[0] === "in" && keyAt(test.left);
    return (isGuarded ? closest(test, "Block") : block) === kwargs.parent.body;
  };
  for (const { node, use } of uses.filter((it) => it.file === file).sort((a, b) => a.node.start - b.node.start)) {
    const key = use.kind === "remove" ? keyAt(use.key) : undefined;
    if (key && isCertain(node)) return key;
    if (!["read", "remove", "test", "store", "update"].includes(use.kind)) return undefined;
  }
  return undefined;
}

/**
 * For a value that a global or a class holds, or that a function returns: the flows of the code that gets it, and
 * whether nothing else can get it in that way.
 */
export function readersAfter({ file, node }: Escape): { flows: MappingFlow[]; areAll: boolean } {
  const variable = file.scopes.variableOf(node);
  const holder = variable?.bindings[0]?.name === node ? variable : undefined;
  if (holder?.scope.kind === "Module") return { flows: importersOf(file, holder.name), areAll: true };
  if (holder?.scope.kind === "ClassDef") {
    const reads = file.syntax.nodesOf(holder.name).filter((it) => it.kind === "Attribute");
    return { flows: reads.map((it) => flowOf(file, it)), areAll: false };
  }
  const giver = node.parent?.kind === "Return" ? closest(node, "FunctionDef") : undefined;
  return { flows: giver ? callersOf(file, giver.name.id) : [], areAll: false };
}

function importersOf(home: PythonFile, name: string): MappingFlow[] {
  return filesHolding(home, [name]).flatMap((file) => {
    const reads = file.syntax.nodesOf(name).filter((it) => it.kind === "Name" || it.kind === "Attribute");
    const isOfHome = (it: ast.Expression): boolean =>
      it.parent.kind !== "Alias" && file.id !== home.id && globalBehind(file, it)?.file.id === home.id;
    return reads.filter(isOfHome).map((it) => flowOf(file, it));
  });
}

function callersOf(home: PythonFile, name: string): MappingFlow[] {
  return filesHolding(home, [`${name}(`]).flatMap((file) => {
    const calls = file.syntax.callsNamed(name).filter((it) => classifyUse(file, it).kind !== "test");
    const isOfHome = ({ func }: ast.Call): boolean =>
      file.valuesOf(func).some((it) => it.kind === "function" && it.file.id === home.id);
    return calls.filter(isOfHome).map((it) => flowOf(file, it));
  });
}

/** The keys of `{"a": 1}` or `dict(a=1)`. */
export function keysWrittenIn(file: PythonFile, node: ast.Dict | ast.Call): { node: ast.Node; text: string }[] {
  if (node.kind === "Dict")
    return node.entries.flatMap(({ key }) => (key ? { node: key, text: stringValue(file.syntax, key) ?? "" } : []));
  return node.arguments.flatMap((it) => (it.equals ? { node: it, text: file.syntax.firstToken(it).text } : []));
}

/** `type("Job", bases, members)`, or the state that `__getstate__` returns where no `__setstate__` reads it. */
export function becomesAttributes({ setsAttributes, escapes }: MappingFlow): boolean {
  const isNamespace = ({ file, node }: Escape): boolean =>
    node.kind === "Argument" && node.parent.arguments[2] === node && file.isBuiltin(node.parent.func, "type");
  const isState = ({ file: { scopes }, node }: Escape): boolean => {
    const method = node.parent?.kind === "Return" ? closest(node, "FunctionDef") : undefined;
    return method?.name.id === "__getstate__" && !scopes.memberOf(scopes.scopeOf(method), "__setstate__");
  };
  return setsAttributes || escapes.some((it) => isNamespace(it) || isState(it));
}

/** For one source of a mapping that is unpacked. */
export function tiesInSource(file: PythonFile, { kind, node }: Source, word: string): Ties {
  if (kind === "parameter") return undefined;
  if (kind === "written") return tiesInWritten(file, node, word);
  const global = globalBehind(file, node);
  if (global) {
    const sources = global.variable.bindings.flatMap(({ name }) => sourcesOf(global.file, sourceOf(name) ?? name));
    return allOf(sources.map((it) => (it.kind === "written" ? tiesInWritten(global.file, it.node, word) : undefined)));
  }
  const { known, rest } = keysOf(file.valuesOf(node));
  const texts = known.map((it) => exactText(it.values.read()));
  if (rest !== "none" || texts.includes(undefined)) return undefined;
  return known.filter((_, at) => texts[at] === word).map((it) => tieTo(file, it.node));
}

/** For `{...}` or `dict(...)`, and all that is put into it wherever it goes. */
function tiesInWritten(home: PythonFile, node: ast.Dict | ast.Call, word: string): Ties {
  const tiesOf = (file: PythonFile, key: ast.Expression): Ties => {
    const text = exactText(file.valuesOf(key));
    if (text !== word) return text === undefined ? undefined : [];
    const { literals, others } = literalsBehind(file, key);
    return others.length === 0 ? literals.map((it) => tieTo(file, it)) : undefined;
  };
  const addedBy = ({ file, node: holder, use }: MappingFlow["uses"][number]): Ties => {
    if (use.kind !== "update") return use.kind === "store" ? tiesOf(file, use.key) : [];
    // `sourcesOf` lists the `other` of `options.update(other)`, but only in the mapping's own scope.
    const isNear = file === home && file.scopes.scopeOf(holder) === file.scopes.scopeOf(node);
    if (!isNear && use.call.arguments.some(({ equals }) => !equals)) return undefined;
    return keysWrittenIn(file, use.call).flatMap((key) => (key.text === word ? tieTo(file, key.node) : []));
  };
  const flow = flowOf(home, node);
  const uses = [flow, ...flow.escapes.flatMap((it) => readersAfter(it).flows)].flatMap((it) => it.uses);
  const own = node.kind === "Dict" ? node.entries.map(({ key }) => (key ? tiesOf(home, key) : [])) : [];
  return allOf([...own, ...uses.map(addedBy)]);
}

function allOf(parts: readonly Ties[]): Ties {
  return parts.includes(undefined) ? undefined : parts.flatMap((it) => it ?? []);
}
