// Is an entry whose key is no string unwanted? To drop one that was meant turns a loud error into silence.
import { takesData } from "../../language/conventions.js";
import { filledByPosition } from "../../lexical/signature.js";
import { endsOperand, type Token } from "../../lexical/token.js";
import { quoted } from "../../syntax/quoted.js";
import {
  alwaysHasStringKey,
  areAll,
  areAlternatives,
  choiceDecidedBy,
  declaredSignature,
  dictBuilderOf,
  functionsRunBy,
  hasTooManyGuesses,
  isImported,
  isMappingClass,
  isNone,
  isNonString,
  isPartial,
  isStr,
  type Key,
  originOf,
  partsOfMapping,
  type PythonFile,
  type Value,
} from "../../semantics/index.js";
import type { CallSite, Expression, Node } from "../../syntax/nodes.js";
import { calleeIsExact } from "../exact-callee.js";
import { isFragment } from "../fragments.js";
import { assumed, PROVED, refuted, type Verdict } from "../verdict.js";
import { isFollowedToEnd, whyKeyReplaced } from "../key-uses.js";
import type { Unpacking } from "./unpacking.js";

/** The keys that YAML reads as `True` and `False`. */
const YAML_BOOLEANS: readonly string[] = ["on", "off", "yes", "no"];

/**
 * Allowed: constants that the callee does not keep as data or look for, that are no table, and without which it still
 * gets something. `holder` is the mapping that has the keys, if no literal at the call does.
 */
export function keysAreStray(unpacking: Unpacking, keys: readonly Key[], holder?: Expression): Verdict {
  const reason =
    whyData(unpacking) ??
    whyRead(unpacking, keys) ??
    whyForParameter(unpacking, keys) ??
    whyFromYaml(unpacking, keys) ??
    (holder ? undefined : keys.map(({ node }) => whyKeyReplaced(unpacking.python, node)).find(Boolean)) ??
    whyNothingLeft(unpacking, keys, holder) ??
    (!holder && keys.some(({ node }) => choiceDecidedBy(node))
      ? "if that leaves the dict empty, `or` takes its other side"
      : undefined);
  return reason === undefined ? PROVED : assumed("stray-key", reason);
}

/** The user has named this callee as one that must get only strings. That cannot be meant for a dict. */
export function canGuard(python: PythonFile, call: CallSite): Verdict {
  return dictBuilderOf(python, call)?.takesMapping === "yes"
    ? refuted("they are this callee's data, so pass the mapping without ** to keep them")
    : PROVED;
}

/** `frame.assign(**columns)`, also where a function of the project hands its `**kwargs` to it. */
function whyData({ python, call: { func }, callees }: Unpacking): string | undefined {
  if (isPartial(python, func)) return "partial hands it on to a callee that may take it as data";
  if (func && hasTooManyGuesses(python, func)) return "the callee has too many possible values to rule out a dict";
  if (func && isMappingClass(python, func)) return "the callee is a mapping class, whose keys are its data";
  // What the project's own `assign` does is known from its body.
  const names = callees.stops.flatMap(({ file, call, isUnseen }) =>
    call.func && (isUnseen || originOf(file, call.func)) ? file.lastNamesOf(call.func) : [],
  );
  const name = names.find(takesData);
  return name && `the keywords of ${quoted(name)} are data, so the entry was probably meant`;
}

/** What is seen of a callee that gets the keys in its `**kwargs`. */
function whyRead(unpacking: Unpacking, keys: readonly Key[]): string | undefined {
  const { flows } = unpacking.callees;
  const kinds = new Set(keys.map(kindOf));
  const named = flows.flatMap(({ uses }) =>
    uses.flatMap(({ file, use }) => (use.kind !== "scan" && "key" in use && use.key ? file.valuesOf(use.key) : [])),
  );
  if (named.some((it) => !isStr(it) && kinds.has(typeNameOf(it)))) return "the callee looks for such a key";
  // A lone `None` is the usual stray, but it is also the prefix of a default namespace.
  if (keys.every(({ values }) => areAll(values, isNone))) {
    const isKept = flows.some(({ escapes }) => escapes.length > 0);
    return isKept && unpacking.python.derived(undefined, looksUpNone) ? "this file looks up the key None" : undefined;
  }
  if (isTable(unpacking, keys) && readsAnyKey(unpacking)) {
    return "several keys of one kind go to a callee that reads or keeps them, so they are probably data";
  }
  const isRead = (): boolean => flows.some(({ uses }) => uses.length > 0) || readsAnyKey(unpacking);
  return leavesKwargsEmpty(unpacking, keys) && isRead()
    ? "the callee reads its **kwargs, which removal would leave empty, so it was probably meant"
    : undefined;
}

/** `{PORT: 5432}`, `{5432: "port"}` or `{0: 3, 1: 4}`, for a parameter that would be left with its default. */
function whyForParameter(unpacking: Unpacking, keys: readonly Key[]): string | undefined {
  const { python, call, callees, keywordsAfterFix } = unpacking;
  const entries = keys.map(({ node }) => (node.parent?.kind === "Entry" ? node.parent : node));
  const words = new Set(entries.flatMap((it) => python.syntax.textOf(it).toLowerCase().split(/\W/)));
  const positions = isTable(unpacking, keys) ? keys.map(({ node }) => python.syntax.textOf(node)) : [];
  for (const signature of callees.signatures) {
    const given = [...filledByPosition(call.arguments, signature), ...keywordsAfterFix.map(({ text }) => text)];
    const isMeant = (name: string): boolean =>
      words.has(name) || positions.includes(`${signature.positional.indexOf(name)}`);
    const name = [...signature.keywords].find((it) => !given.includes(it) && isMeant(it));
    if (name !== undefined) return `the entry may be meant for the parameter ${quoted(name)}`;
  }
  return undefined;
}

/** `{True: "push"}` is what YAML makes of `on: push`. Allowed: a callee that is seen to have no use for such a word. */
function whyFromYaml({ python, call, callees, keywordsAfterFix }: Unpacking, keys: readonly Key[]): string | undefined {
  if (!keys.some((key) => kindOf(key) === "bool")) return undefined;
  const free = YAML_BOOLEANS.filter((word) => !keywordsAfterFix.some(({ text }) => text === word));
  const name = free.find((word) => callees.signatures.some((it) => it.keywords.has(word) || it.keys?.has(word)));
  if (name !== undefined) return `the key may be what YAML makes of ${quoted(name)}, which the callee takes`;
  return callees.stops.some(({ isUnseen }) => isUnseen) && !isFragment(python, call.func)
    ? "the key may be what YAML makes of `on` or `off`, which the callee may take"
    : undefined;
}

/** `prefixes[None]` or `prefixes.get(None)` */
function looksUpNone({ syntax }: PythonFile): boolean {
  const isIndex = ({ previous, next }: Token): boolean =>
    previous.text === "[" && endsOperand(previous.previous) && next.next.text !== "=";
  return syntax.occurrencesOf("None").some((it) => isIndex(it) || it.previous.previous.text === "get");
}

/** Whether the call has two different keys of the kind of one of these, as in `{2023: 10, 2024: 12}`. */
function isTable({ python, keys: all }: Unpacking, keys: readonly Key[]): boolean {
  const bad = all.filter(isNonString);
  const spellingsOf = (kind: string | undefined): Set<string> =>
    new Set(bad.filter((it) => kindOf(it) === kind).map(({ node }) => python.syntax.textOf(node)));
  return [...new Set(keys.map(kindOf))].some((kind) => spellingsOf(kind).size > 1);
}

function kindOf({ values: [value] }: Key): string | undefined {
  return value && typeNameOf(value);
}

function typeNameOf(value: Value): string {
  if (value.kind !== "scalar" && value.kind !== "sequence") return value.kind;
  return value.type === "int" || value.type === "float" ? "number" : value.type;
}

/** Whether the callee is seen to take any keyword, and may do more with them than look some up by name. */
function readsAnyKey({ python, call, format, callees }: Unpacking): boolean {
  if (format || !callees.signatures.some(({ rest }) => rest === "any")) return callees.isOverBudget;
  // `sum(kwargs.values())` is a `test`, since it looks at no key.
  return (
    callees.flows.some(({ uses }) => uses.some(({ use }) => use.kind === "test")) ||
    [isFollowedToEnd(callees), calleeIsExact(python, call)].some(({ kind }) => kind !== "proved")
  );
}

/** `total(label="a", **{2023: 10})`, for `def total(label, **amounts)`. */
function leavesKwargsEmpty({ python, call, keywordsAfterFix }: Unpacking, keys: readonly Key[]): boolean {
  const callees = call.kind === "Call" ? python.acrossModules((view) => functionsRunBy(view, call)) : [];
  return callees.some((callee) => {
    const signature = callee.kind === "function" ? declaredSignature(callee) : undefined;
    if (signature?.rest !== "any") return false;
    const left = keywordsAfterFix.filter(({ text }) => text === undefined || !signature.keywords.has(text));
    return keys.some(({ node }) => left.every((other) => areAlternatives(other.node, node)));
  });
}

/** Nobody writes `client.send(**{404: page})` to mean `client.send()`, and kwfix may not see what that callee does. */
function whyNothingLeft(unpacking: Unpacking, keys: readonly Key[], holder?: Expression): string | undefined {
  const { python, call } = unpacking;
  const gone = new Set(keys.map(({ node }) => node));
  const mappings = new Set(holder ? [holder] : keys.flatMap(({ node }) => mappingAround(node)));
  const isEmptied = [...mappings]
    .map((mapping) => partsOfMapping(mapping))
    .some(
      ({ entries, others }) =>
        entries.every(({ key }) => gone.has(key)) && !others.some((other) => alwaysHasStringKey(python, other)),
    );
  if (!isEmptied || unpacking.isStrFormat || !isMethodOrImport(python, call)) return undefined;
  if (isFragment(python, call.func) && !isTable(unpacking, keys)) return undefined;
  return "removal may leave the callee nothing of this mapping, so it was probably meant";
}

/** The whole argument, or the side of a conditional, that a key of a literal is merged into. */
function mappingAround(key: Node): Expression[] {
  let mapping: Expression | undefined;
  for (let at = key.parent; at?.kind === "Dict" || at?.kind === "BinOp" || at?.kind === "Entry"; at = at.parent) {
    if (at.kind !== "Entry") mapping = at;
  }
  return mapping ? [mapping] : [];
}

function isMethodOrImport(python: PythonFile, { func }: CallSite): boolean {
  if (!func) return false;
  const isElsewhere = (value: Value): boolean => {
    if (value.kind === "external") return value.name.includes(".") || python.scopes.starImports.length > 0;
    if (value.kind === "function" && value.isBound) return true;
    if (value.kind === "function" || value.kind === "class") return value.file !== python;
    return value.kind === "unknown" && (value.origin?.kind === "Attribute" || value.origin?.kind === "ImportFrom");
  };

  return func.kind === "Attribute" || isImported(python, func) || python.valuesOf(func).some(isElsewhere);
}
