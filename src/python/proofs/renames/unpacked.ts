// Which keys a mapping that is unpacked may have.
import {
  exactText,
  flowOf,
  keysOf,
  literalsBehind,
  type MappingFlow,
  type PythonFile,
  type Source,
  sourceOf,
  sourcesOf,
  type Variable,
} from "../../semantics/index.js";
import type { Expression } from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import { keysWrittenIn, readersAfter } from "./keys.js";
import { tieTo } from "./meaning.js";
import { declarationsInModule, declarationsOfVariable } from "./members.js";
import type { Subject } from "./namer.js";

/** The ties of its keys that are the word. Nothing unless every key that it may get is written out. */
export function keysOfSource(subject: Subject, file: PythonFile, { kind, node }: Source): string[] | undefined {
  if (kind === "parameter") return undefined;
  if (kind === "written") return keysWrittenInto(subject, file, node);
  const global = globalBehind(subject, file, node);
  if (!global) {
    const { known, rest } = keysOf(file.valuesOf(node));
    const texts = known.map((it) => exactText(it.values.read()));
    const isKnown = rest === "none" && !texts.includes(undefined);
    return isKnown ? known.flatMap((it, at) => (texts[at] === subject.word ? tieTo(file, it.node) : [])) : undefined;
  }
  const sources = global.variable.bindings.flatMap(({ name }) => sourcesOf(global.file, sourceOf(name) ?? name));
  return allOf(
    sources.map((it) => (it.kind === "written" ? keysWrittenInto(subject, global.file, it.node) : undefined)),
  );
}

/** For the `OPTIONS` of an import, or `settings.OPTIONS`: that variable in its own module. */
export function globalBehind(
  { isOwnModule }: Subject,
  file: PythonFile,
  node: Expression,
): { file: PythonFile; variable: Variable } | undefined {
  const subject = { word: lastName(node) ?? "", isOwnModule };
  const variable = file.scopes.variableOf(node);
  const modules = node.kind === "Attribute" ? file.valuesOf(node.value).filter((it) => it.kind === "module") : [];
  const [found, ...others] = variable?.bindings.every(({ by }) => by.kind === "Alias")
    ? declarationsOfVariable(subject, file, variable)
    : modules.flatMap(({ name }) => declarationsInModule(subject, file, name));
  return found?.kind === "variable" && found.file.id !== file.id && others.length === 0 ? found : undefined;
}

/** For `{...}` or `dict(...)`, and all that is put into it wherever it goes. */
function keysWrittenInto(
  { word }: Subject,
  home: PythonFile,
  node: (Source & { kind: "written" })["node"],
): string[] | undefined {
  const tiesOf = (file: PythonFile, key: Expression): string[] | undefined => {
    const text = exactText(file.valuesOf(key));
    if (text !== word) return text === undefined ? undefined : [];
    const { literals, others } = literalsBehind(file, key);
    return others.length === 0 ? literals.map((it) => tieTo(file, it)) : undefined;
  };
  const flow = flowOf(home, node);
  const flows: MappingFlow[] = [flow, ...flow.escapes.flatMap((it) => readersAfter(it).flows)];
  const added = flows
    .flatMap(({ uses }) => uses)
    .map(({ file, node: holder, use }) => {
      if (use.kind !== "update") return use.kind === "store" ? tiesOf(file, use.key) : [];
      // What its own scope merges into it is a source of its own.
      const isNear = file === home && file.scopes.scopeOf(holder) === file.scopes.scopeOf(node);
      if (!isNear && use.call.arguments.some(({ equals }) => !equals)) return undefined;
      return keysWrittenIn(file, use.call).flatMap((key) => (key.text === word ? tieTo(file, key.node) : []));
    });
  const own = node.kind === "Dict" ? node.entries.map(({ key }) => (key ? tiesOf(home, key) : [])) : [];
  return allOf([...own, ...added]);
}

function allOf(parts: readonly (readonly string[] | undefined)[]): string[] | undefined {
  return parts.includes(undefined) ? undefined : parts.flatMap((it) => it ?? []);
}
