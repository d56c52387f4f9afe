// What the code behind a call does with its keywords: whether all of it was seen, and whether it treats any key as mere
// text, so that a hyphen can do no harm.
import { makesNames } from "../language/conventions.js";
import { quoted } from "../syntax/quoted.js";
import {
  areAll,
  argumentUseOf,
  type Callees,
  exactText,
  functionsRunBy,
  GAP,
  isKnownText,
  isStr,
  type MappingFlow,
  parameterFor,
  patchesOf,
  type PythonFile,
  sourceOf,
} from "../semantics/index.js";
import type { Argument, Expression, Node, Parameter } from "../syntax/nodes.js";
import { closest, isSequence, lastName, statementOf } from "../syntax/tree.js";
import { between, startingIn } from "../text/span.js";
import { allUsesKnown } from "./all-uses-known.js";
import { calleeIsExact } from "./exact-callee.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

/** A key is only written out or compared, or it goes to code that is not seen, or it is read as the words of a name. */
export type KeyUse = "text" | "unseen" | "name";

/** A place that has a key or a list of keys, and the next places that get them from it. */
type Step = KeyUse | { readonly file: PythonFile; readonly next: readonly Expression[] };

// The methods whose result still has the keys, and the callees that keep or write what they get.
const PASSING_METHODS: readonly string[] = "keys items strip lstrip rstrip lower title encode".split(" ");
const WRITING: readonly string[] = "setattr format join escape write get pop setdefault".split(" ");
const BY_NAME: readonly string[] = ["getattr", "hasattr"];
const RUNNING: readonly string[] = "execute executemany exec eval namedtuple make_dataclass".split(" ");
const CODE = /\b(?:(?:CREATE|ALTER) TABLE|INSERT INTO|SELECT|UPDATE|WHERE)\b|\(\?P</;
const STARTING_SHELLS: readonly string[] = ["subprocess", "system", "popen"];
/** The `=` after a field, and the quote that may follow it. */
const ASSIGNING = new RegExp(`(?:^|${GAP}|%s|\\})=(?!=)(["']?)`);

/**
 * Whether kwfix has seen all that reads the keywords of a call. Allowed: no flow has an escape, nothing reads a variable
 * on the way by its name, and the project replaces no helper that gets the mapping and no constant that names a key.
 */
export function isFollowedToEnd(callees: Callees, { mayPrint = false } = {}): Verdict {
  const { signatures, flows } = callees;
  const escape = mayPrint && isOnlyPrinted(callees) ? undefined : signatures.find((it) => it.escape)?.escape;
  if (escape !== undefined) return assumed("key-as-written", `the keywords are ${escape}`);
  for (const { variables, uses, keys } of flows) {
    if (variables.some(({ file, variable }) => allUsesKnown(file, variable).kind !== "proved")) {
      return assumed("no-reflection", "the callee reads its variables by name");
    }
    if (
      uses.some(({ file, use }) => use.kind === "pass" && calleeIsExact(file, use.argument.parent).kind !== "proved")
    ) {
      return assumed("exact-callee", "the keywords go to a function that other code may replace");
    }
    const replaced = keys.map(({ file, node }) => whyKeyReplaced(file, node)).find(Boolean);
    if (replaced !== undefined) return assumed("key-as-written", replaced);
  }
  return PROVED;
}

/** For a key that is a constant, such as the `COLUMN` of `report.COLUMN = "total"` in another file. */
export function whyKeyReplaced(file: PythonFile, key: Node): string | undefined {
  const name = file.scopes.variableOf(key)?.scope.kind === "FunctionDef" ? undefined : lastName(key);
  const isPatched = name !== undefined && file.acrossModules((view) => view.derived(name, patchesOf)).length > 0;
  return isPatched ? `other code gives ${quoted(name)} another value` : undefined;
}

/** `def show(**options): print(options)` looks at every key, and means nothing by any. */
function isOnlyPrinted({ stops, signatures, flows }: Callees): boolean {
  const escapes = [stops, signatures, flows].every(({ length }) => length === 1) ? (flows[0]?.escapes ?? []) : [];
  return (
    escapes.length > 0 &&
    escapes.every(
      ({ file, node: { parent } }) => parent?.kind === "Argument" && file.isBuiltin(parent.parent.func, "print"),
    )
  );
}

export function useOfKeys(flows: readonly MappingFlow[]): KeyUse {
  const all = flows.flatMap(({ uses }) => uses);
  const steps = all.map(({ file, node, use }): Step => {
    // `popitem` names no key.
    if (use.kind === "read" || use.kind === "remove")
      return !use.key ? "unseen" : isWholeName(file, use.key) ? "text" : "name";
    // `run(command, env=variables)` and `os.environ.update(variables)`
    if (use.kind === "pass" && use.argument.keyword === "env") return "unseen";
    if (use.kind === "merge" && lastName(use.into) === "environ") return "unseen";
    if (use.kind === "pass") return file.isBuiltin(use.argument.parent.func, "map", "filter") ? "unseen" : "text";
    if (use.kind !== "scan") return "text";
    const around = closest(node, "FunctionDef") ?? statementOf(node);
    return around && file.derived(around, writesCode) ? "name" : { file, next: [node] };
  });
  return follow(steps);
}

/** Whether text that a function or a statement makes of the keys may be SQL, Python or a pattern, which need identifiers. */
export function writesCode({ syntax }: PythonFile, within: Node): boolean {
  const strings = startingIn(syntax.tokens.strings, within).map((it) => syntax.textOf(between(it, it.partner)));
  return RUNNING.some((word) => syntax.occurrencesOf(word, within).length > 0) || strings.some((it) => CODE.test(it));
}

/** The `render` of `render(request, "page.html", dict(user-name=name))`. */
export function makerOfNames(flows: readonly MappingFlow[]): string | undefined {
  return flows
    .flatMap(({ uses }) => uses)
    .flatMap(({ use }) => (use.kind === "pass" ? (lastName(use.argument.parent.func) ?? []) : []))
    .find(makesNames);
}

/** For the `name` of `__getattr__(self, name)`. */
export function useOfKeyIn(file: PythonFile, parameter: Parameter): KeyUse {
  return follow([intoParameter(file, parameter)]);
}

/** For an expression that holds a key. */
export function useOfKeyAt(file: PythonFile, key: Expression): KeyUse {
  return follow([stepFrom(file, key)]);
}

function follow(steps: Step[]): KeyUse {
  const seen = new Set<Expression>();
  for (const step of steps) {
    if (typeof step === "string") continue;
    for (const node of step.next.filter((it) => !seen.has(it))) {
      seen.add(node);
      steps.push(stepFrom(step.file, node));
    }
  }
  return steps.includes("name") ? "name" : steps.includes("unseen") ? "unseen" : "text";
}

/** Not `kw.get(f"{side}_margin")`: a search of the project finds a spelling only if it stands there whole. */
function isWholeName(file: PythonFile, key: Expression): boolean {
  const sources = file.scopes.variableOf(key)?.bindings.flatMap(({ name }) => sourceOf(name) ?? []) ?? [];
  return [key, ...sources].every(
    (it) => ["Name", "Attribute", "Subscript"].includes(it.kind) || areAll(file.valuesOf(it), isKnownText),
  );
}

function stepFrom(file: PythonFile, node: Expression): Step {
  const { parent } = node;
  const hasUnderscore = (it: Expression): boolean =>
    file.valuesOf(it).some((value) => isStr(value) && value.texts.some((text) => text.includes("_")));
  switch (parent.kind) {
    case "For":
    case "Generator":
      return parent.iter === node ? into(file, parent.target) : "text";
    case "Assign":
      return into(file, ...parent.targets);
    case "BoolOp":
    case "IfExp":
    case "Tuple":
    case "ListComp":
    case "SetComp":
    case "GeneratorExp":
      return { file, next: [parent] };
    case "Attribute": {
      const call = parent.parent;
      if (call.kind !== "Call") return "name";
      const [first, second] = call.arguments.map(({ value }) => exactText(file.valuesOf(value)));
      // From here on, both spellings are one text.
      if (parent.attr === "replace" && first === "_" && second === "-") return "text";
      return keepsWords(parent.attr, first, second) ? { file, next: [call] } : "name";
    }
    case "Argument":
      return asArgument(file, parent);
    // `key[:3]`
    case "Subscript":
      return parent.value === node ? "name" : lastName(parent.value) === "environ" ? "unseen" : "text";
    // `"_" in key`
    case "Compare":
      return parent.left !== node && hasUnderscore(parent.left) ? "name" : "text";
    // `"set_" + key`
    case "BinOp":
      return [parent, parent.left, parent.right].some(hasUnderscore)
        ? "name"
        : writtenWith(file, parent.left, parent.right);
    case "Str":
      return hasUnderscore(parent) ? "name" : writtenWith(file, parent);
    // A test, or the key of another dict.
    case "Expr":
    case "Branch":
    case "UnaryOp":
    case "Entry":
    case "DictComp":
      return "text";
    default:
      return "unseen";
  }
}

/**
 * Whatever reads `name=value` may take only identifiers, as a shell does. Allowed: any other text, a flag, and
 * `name="value"` in a file that starts no shell, which is markup.
 */
function writtenWith(file: PythonFile, ...templates: readonly Expression[]): KeyUse {
  const assigns = (text: string): boolean => {
    const quote = text.trimStart().startsWith("-") ? undefined : ASSIGNING.exec(text)?.[1];
    if (quote === "" || text.includes("export ")) return true;
    return quote !== undefined && STARTING_SHELLS.some((word) => file.syntax.occurrencesOf(word).length > 0);
  };
  const texts = templates.flatMap((it) => file.valuesOf(it).filter(isStr)).flatMap((it) => it.texts);
  return texts.some(assigns) ? "unseen" : "text";
}

/** The key of `for key, value in ...` is the first. */
function into(file: PythonFile, ...targets: readonly Expression[]): Step {
  const first = (it: Expression): Expression => (isSequence(it) && it.elts[0] ? first(it.elts[0]) : it);
  const variables = targets.flatMap((it) => file.scopes.variableOf(first(it)) ?? []);
  return { file, next: variables.flatMap((it) => file.scopes.usesOf(it)) };
}

function intoParameter(file: PythonFile, parameter: Parameter): Step {
  const variable = file.scopes.variableOfParameter(parameter);
  return variable ? { file, next: file.scopes.usesOf(variable) } : "unseen";
}

/** Whether the method does the same with `a-b` as with `a_b`. Not `key.replace("_", " ")` or `key.startswith("on_")`. */
function keepsWords(method: string, first: string | undefined, second: string | undefined): boolean {
  const lacksUnderscore = first?.includes("_") === false;
  if (method === "replace") return lacksUnderscore || second === "-";
  if (method === "startswith") return lacksUnderscore || first === "_";
  return method === "endswith" ? lacksUnderscore : PASSING_METHODS.includes(method);
}

function asArgument(file: PythonFile, argument: Argument): Step {
  const call = argument.parent;
  const name = lastName(call.func) ?? "";
  if (call.kind !== "Call" || BY_NAME.includes(name)) return "name";
  // `sorted(kw)` and `str(key)`. `enumerate` puts something else first.
  if (argumentUseOf(file, call) && name !== "enumerate") return { file, next: [call] };
  const [callee, ...others] = functionsRunBy(file, call);
  if (callee?.kind !== "function") {
    if (!WRITING.includes(name) || argument.stars) return "unseen";
    return call.func.kind === "Attribute" ? writtenWith(file, call.func.value) : "text";
  }
  const parameter = others.length === 0 ? parameterFor(callee, argument) : undefined;
  return parameter ? intoParameter(callee.file, parameter) : "unseen";
}
