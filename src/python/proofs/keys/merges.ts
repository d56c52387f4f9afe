// Does a call that builds a dict do the same with a mapping in place of its keywords?
import { isMapping, isPositional } from "../../lexical/item-lists.js";
import { isKeyword, type Token } from "../../lexical/token.js";
import { quoted } from "../../syntax/quoted.js";
import {
  areAll,
  dictBuilderOf,
  firstRepeated,
  flowOf,
  isDictOrSubclass,
  isLibraryMapping,
  keysIn,
  knownKeywordsOf,
  placesForClass,
  type PythonFile,
  sourcesOf,
  updatesAsDict,
  type Value,
  withoutNone,
} from "../../semantics/index.js";
import { contains } from "../../text/span.js";
import type { Argument, CallSite, Expression, Node, Parameter } from "../../syntax/nodes.js";
import { asMethod, closest, withParentheses } from "../../syntax/tree.js";
import { mayRunLookup } from "../can-move.js";
import { whyReplaced } from "../is-exactly.js";
import { isFragment } from "../fragments.js";
import { assumed, PROVED, refuted, type Verdict } from "../verdict.js";

/** Allowed: a dict class of the standard library, or a subclass that keeps its method in the whole project. */
export function takesMapping(python: PythonFile, call: CallSite): Verdict {
  const builder = dictBuilderOf(python, call);
  if (builder?.takesMapping === "no") {
    return refuted("the key is data, but the callee takes no mapping, so add it with update() or a subscript");
  }
  // `apply(Model())`, for `def apply(target: dict)`
  const receiver = asMethod(call.func, "update")?.value;
  const isSure = builder?.takesMapping === "yes" && !(receiver && isReplaced(python, receiver, updatesAsDict));
  return isSure || isFragment(python, call.func)
    ? PROVED
    : assumed("exact-callee", "cannot tell that the callee takes a mapping as a dict does");
}

/** Allowed: a dict, or what an annotation or the standard library calls a mapping. `otherwise` says what else it may be. */
export function isAnyMapping(python: PythonFile, mapping: Expression, otherwise: string): Verdict {
  // What YAML loads may be a list.
  const isKnown = (it: Value): boolean => isDictOrSubclass(it) || (it.kind === "instance" && isLibraryMapping(it));
  return areAll(withoutNone(python.valuesOf(mapping)), isKnown) && !isReplaced(python, mapping, isKnown)
    ? PROVED
    : assumed("plain-type", `${textOf(python, mapping)} ${otherwise}`);
}

/** For `d.update(mapping)`. Allowed: a known mapping. A list of pairs raises after `**`, and `update` takes it. */
export function isReadAlike(python: PythonFile, call: CallSite, mapping: Expression): Verdict {
  const builder = dictBuilderOf(python, call);
  if (builder?.takesMapping !== "yes") return PROVED;
  if (builder.mayCount)
    return isAnyMapping(python, mapping, "may be no Mapping, and a Counter counts the items of anything else");
  return isAnyMapping(python, mapping, "may be no plain mapping, which update() reads in another way than ** does");
}

/** What the project is seen to pass or to store outweighs an annotation or a first value. */
function isReplaced(python: PythonFile, subject: Expression, isWanted: (value: Value) => boolean): boolean {
  return python.acrossModules((view) => whyReplaced(view, placesForClass(view, subject), isWanted)) !== undefined;
}

/** A call raises for a keyword that two arguments give, and a literal keeps the later. Allowed: no two can share a key. */
export function keysAreDistinct(python: PythonFile, call: CallSite): Verdict {
  const named = call.arguments.filter((it) => !isPositional(it));
  const repeated = firstRepeated(named.flatMap((it) => knownKeywordsOf(python, it)));
  if (repeated !== undefined) return refuted(`the key ${quoted(repeated)} is given twice, so remove one`);
  const texts = named.flatMap((it) => possibleKeywordsOf(python, it));
  return named.length < 2 || (texts.every((it) => it !== undefined) && firstRepeated(texts) === undefined)
    ? PROVED
    : assumed("no-expected-error", "a key that is given twice would no longer raise TypeError");
}

/** `undefined` stands for any. */
function possibleKeywordsOf(python: PythonFile, argument: Argument): (string | undefined)[] {
  if (!isMapping(argument)) return [argument.keyword];
  const { keys, areAll } = keysIn(python, argument.value);
  const texts = keys.flatMap((key) => (key.kind === "string" ? [key.text] : key.kind === "unknown" ? [undefined] : []));
  return areAll ? [...new Set(texts)] : [undefined];
}

/**
 * `dict(a, **b())` copies `a` after it has evaluated `b()`, and `{**a, **b()}` before. Allowed: no later argument runs
 * code, or no other code can reach the first.
 */
export function canCopyFirst(python: PythonFile, source: Argument): Verdict {
  const { scopes, syntax } = python;
  const later = source.parent.arguments.filter(({ start }) => start > source.start);
  const runsCode = (token: Token): boolean => {
    if (token.text === "(") return syntax.nodeOf(token)?.kind === "Call";
    return isKeyword(token, "await") || isKeyword(token, "yield") || mayRunLookup(python, token);
  };
  if (source.value.kind === "Dict" || source.value.kind === "DictComp") return PROVED;
  if (!later.some(({ value }) => syntax.tokensIn(value).some(runsCode))) return PROVED;
  const scope = scopes.scopeOf(source);
  // What happens after the call cannot reach back, unless a loop comes round again.
  const isLater = (node: Node): boolean =>
    node.start >= source.parent.start && scopes.scopeOf(node) === scope && !closest(source, "For", "While");
  const isApart = (node: Node): boolean => scopes.scopeOf(node) === scope && !later.some((it) => contains(it, node));
  const staysHere = (from: Expression | Parameter): boolean => {
    const { escapes, uses } = flowOf(python, from);
    return escapes.every(({ node }) => isLater(node)) && uses.every(({ node }) => isApart(node));
  };
  const isOwn = sourcesOf(python, source.value).every(
    ({ kind, node }) => (kind === "written" || (kind === "parameter" && node.stars === "**")) && staysHere(node),
  );
  return isOwn
    ? PROVED
    : assumed(
        "no-side-effects",
        `a later argument may change ${textOf(python, source.value)}, which a literal has copied by then`,
      );
}

function textOf({ syntax }: PythonFile, expression: Expression): string {
  return syntax.quote(withParentheses(expression));
}
