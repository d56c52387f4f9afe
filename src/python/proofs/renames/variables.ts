// What uses a variable without writing its name as code.
import {
  fieldsNamed,
  flowOf,
  literalsBehind,
  namespaceUses,
  type PythonFile,
  type Variable,
} from "../../semantics/index.js";
import { contains, type Span } from "../../text/span.js";
import { stringsHolding } from "../../syntax/literals.js";
import type { Node } from "../../syntax/nodes.js";
import { isCallee } from "../../syntax/tree.js";
import { RESERVED_WORDS } from "../../language/words.js";
import { readersByName, whyReadByName } from "../all-uses-known.js";
import { isReadAsName, keywordsThatMayBe, mayMeanVariable } from "../slips.js";
import { assumed, type Verdict } from "../verdict.js";
import { wordsIn } from "./strings.js";

const SHOWS_NAME = assumed("no-reflection", "other code may read its `__name__`");

export interface OtherUses {
  /** The `name` of `"{name}".format(**locals())` and of `locals()["name"]`, which change with the variable. */
  readonly strings: readonly Span[];
  /** What the rename needs besides, each with the place that it is about. */
  readonly needs: readonly { readonly at: Span; readonly verdict: Verdict }[];
}

/** Whether nothing outside its function can name it. A caller names a parameter, and an import another module's name. */
export function isLocal({ scope, bindings }: Variable): boolean {
  const isShared = bindings.some(({ by }) => by.kind === "Parameter" || (by.kind === "Alias" && !by.isRenamed));
  return scope.kind !== "Module" && scope.kind !== "ClassDef" && !isShared;
}

export function otherUsesOf(python: PythonFile, variable: Variable): OtherUses {
  const { name, scope, bindings } = variable;
  const { layout, scopes, syntax } = python;
  const readers = readersByName(python, variable).map((reader) => ({
    ...reader,
    read: stringsReadBy(python, reader.node, variable),
  }));
  const strings = [...new Map(readers.flatMap(({ read = [] }) => read).map((it) => [it.start, it])).values()];
  const unknown = readers.filter(({ read }) => !read);
  const echoed = scopes.usesOf(variable).filter((it) => layout.isEchoed(it) || layout.isInTString(it));
  // `show("{name}")` may fill it from its caller's frame.
  const unfilled = (isLocal(variable) ? stringsHolding(syntax, name, scope) : []).filter(({ parent, pieces }) => {
    const fields = pieces.flatMap((it) => [...fieldsNamed(it, name, "format"), ...fieldsNamed(it, name, "percent")]);
    return parent.kind === "Argument" && fields.some(({ start }) => !strings.some((it) => it.start === start));
  });
  const [keyword] = RESERVED_WORDS.has(name) ? keywordsThatMayBe(python, variable) : [];
  const definition = bindings[0]?.name ?? scope;
  const needs = [
    ...(isLocal(variable) ? [{ at: definition, verdict: isReadAsName(python, variable, strings) }] : []),
    ...(isLocal(variable) && mayShowName(python, variable) ? [{ at: definition, verdict: SHOWS_NAME }] : []),
    ...(keyword ? [{ at: keyword, verdict: mayMeanVariable(python, keyword) }] : []),
    ...unknown.map((reader) => ({ at: reader.node, verdict: whyReadByName(python, variable, reader) })),
    ...echoed.map((at) => ({ at, verdict: assumed("no-reflection", "a string shows the variable's name as text") })),
    ...unfilled.map((at) => ({ at, verdict: assumed("no-reflection", `${syntax.quote(at)} may use it too`) })),
  ];
  return { strings, needs };
}

/** Whether other code gets a function or a class, which has its own name in `__name__`. Allowed: a function that is only called. */
function mayShowName({ scopes }: PythonFile, variable: Variable): boolean {
  return variable.bindings.some(
    ({ by }) =>
      by.kind === "ClassDef" ||
      (by.kind === "FunctionDef" && (by.decorators.length > 0 || !scopes.usesOf(variable).every(isCallee))),
  );
}

/** Nothing unless all that reads the variable through this `locals()` is written out, and serves no other function. */
function stringsReadBy(python: PythonFile, reader: Node, { name, scope }: Variable): Span[] | undefined {
  if (reader.kind !== "Call" || reader.arguments.length > 0) return undefined;
  const filled = namespaceUses(python).templates.find(({ namespace }) => namespace === reader);
  if (filled) {
    const { literals, others } = literalsBehind(python, filled.template);
    const fields = literals.flatMap(({ pieces }) => pieces.flatMap((it) => fieldsNamed(it, name, filled.style)));
    const isKnown = others.length === 0 && !filled.keywords.includes(name);
    return isKnown && fields.every((it) => contains(scope, it)) ? fields : undefined;
  }
  const { keys, escapes, handovers, uses } = flowOf(python, reader);
  const own = keys.filter(({ text }) => text === name).map(({ node }) => node);
  const isKnown = escapes.length + handovers.length === 0 && uses.every(({ use }) => use.kind !== "pass");
  const spans = own.flatMap((it) => (it.kind === "Str" ? wordsIn(it, name) : []));
  return isKnown && spans.length === own.length ? spans : undefined;
}
