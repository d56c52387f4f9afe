// Can anything read a variable by its name?
import { addTo } from "../../util/collections.js";
import { quoted } from "../syntax/quoted.js";
import {
  callersFrameReaderIn,
  keysReadFrom,
  type PythonFile,
  type Reflection,
  reflectionsIn,
  type Variable,
} from "../semantics/index.js";
import { contains, startingIn } from "../text/span.js";
import type { Node } from "../syntax/nodes.js";
import { closest } from "../syntax/tree.js";
import { assumed, PROVED, refuted, type Verdict } from "./verdict.js";

export interface NameReader {
  /** A call of `locals`, `eval` or their like, or the place that gets hold of a frame. */
  readonly node: Node;
  /** As `locals()["line"]` and `"{line}".format(**locals())` are. */
  readonly isCertain: boolean;
}

/** Proved if nothing but code that names it can read the variable. */
export function allUsesKnown(python: PythonFile, variable: Variable): Verdict {
  const [reader] = readersByName(python, variable);
  return reader ? whyReadByName(python, variable, reader) : PROVED;
}

export function whyReadByName({ syntax }: PythonFile, { name }: Variable, { node, isCertain }: NameReader): Verdict {
  return isCertain
    ? refuted(`${quoted(name)} is also read by its name, from ${syntax.quote(node)}`)
    : assumed("no-reflection", `${syntax.quote(node)} may read ${quoted(name)} by name`);
}

/** The code that may read the variable by its name, the certain first. A mapping of which only other keys are read is not among it. */
export function readersByName(python: PythonFile, variable: Variable): NameReader[] {
  const { byKey, open, anywhere } = python.derived(undefined, indexReflections);
  const { name, scope } = variable;
  const seeing = (nodes: readonly Indexed[] = []): Node[] =>
    startingIn(nodes, scope)
      .filter((it) => shows(python, it, variable))
      .map(({ node }) => node);
  const frame = python.acrossModules((view) => view.derived(scope, callersFrameReaderIn));
  return [
    ...seeing(byKey.get(name)).map((node) => ({ node, isCertain: true })),
    ...[...seeing(open), ...anywhere, ...(frame ? [frame] : [])].map((node) => ({ node, isCertain: false })),
  ];
}

type Indexed = Reflection & Pick<Node, "start" | "end">;

/** A file may have thousands of templates, each with its `locals()`. */
interface Index {
  readonly byKey: Map<string, Indexed[]>;
  /** Those that may read any name of their scope, and those that may read any scope. */
  readonly open: Indexed[];
  readonly anywhere: Node[];
}

function indexReflections(python: PythonFile): Index {
  const index: Index = { byKey: new Map(), open: [], anywhere: [] };
  for (const reflection of reflectionsIn(python)) {
    const { kind, node } = reflection;
    const indexed = { ...reflection, start: node.start, end: node.end };
    const isMapping = kind === "mapping" && node.kind === "Call";
    const { keys, areAll } = isMapping ? keysReadFrom(python, node) : { keys: [], areAll: false };
    for (const key of keys) addTo(index.byKey, key, indexed);
    if (reflection.scope === "any") index.anywhere.push(node);
    else if (!areAll) index.open.push(indexed);
  }
  return index;
}

function shows({ scopes }: PythonFile, { kind, node, scope }: Reflection, variable: Variable): boolean {
  if (scope === variable.scope) return true;
  if (scope === "any" || scopes.lookup(variable.name, node) !== variable) return false;
  if (variable.scope.kind === "Module") return kind !== "mapping" || !closest(node, "FunctionDef");
  if (scope.kind === "Module") return false;
  // A comprehension may share the frame around it. An inner function has the variable only if it uses it.
  const isInSameFunction = closest(scope, "FunctionDef") === closest(variable.scope, "FunctionDef");
  return isInSameFunction || scopes.usesOf(variable).some((it) => contains(scope, it));
}
