import { NAMESPACE_BUILTINS } from "../python/language/builtins.js";
import { isMapping } from "../python/lexical/item-lists.js";
import { assumed } from "../python/proofs/index.js";
import { namespaceUses, type PythonFile } from "../python/semantics/index.js";
import type { Span } from "../python/text/span.js";
import type { Argument, CallSite } from "../python/syntax/nodes.js";
import { lastName } from "../python/syntax/tree.js";
import { type Edit, insert, replace } from "./editing/edit.js";
import { removeItems, removeStars } from "./editing/removal.js";
import { withTemplate } from "./locals-templates.js";
import { type Diagnostic, fix, report, defineRule } from "./rule.js";
import { type FormatCall, formatCall, formatMapNeeds, toFormatMap, USE_VFORMAT } from "./editing/format-call.js";

export const formatMap = defineRule({
  name: "format-map",
  isDefault: true,
  summary: "Use format_map(locals()) in place of format(**locals()).",
  explanation:
    "format(**locals()) copies the namespace into keyword arguments, and format_map reads it as it is. The same " +
    "goes for vars() and globals(). The fix is safe when the template is known to be a plain str, and unsafe when " +
    "its type is unknown.",
  example: { before: '"Hello {name}".format(**locals())', after: '"Hello {name}".format_map(locals())' },

  mayApply: (facts) =>
    facts.unpackingCalls.some(
      (call) => call.callee === "format" && NAMESPACE_BUILTINS.some((name) => call.mentions(name)),
    ),
  check(python, { rules }) {
    // explicit-fields answers for each of these, and one that waits for a decision should change only once.
    const uses = rules.includes("explicit-fields") ? namespaceUses(python) : undefined;
    const taken = new Set<Span>(uses && [...uses.templates.map(({ site }) => site), ...uses.otherTemplates]);
    return python.callsUnpackingExpressions.flatMap((call) => (!taken.has(call) && checkCall(python, call)) || []);
  },
});

function checkCall(python: PythonFile, call: CallSite): Diagnostic | undefined {
  const namespace = call.arguments.find((it) => isMapping(it) && python.isBareCallOf(it.value, ...NAMESPACE_BUILTINS));
  const format = namespace && formatCall(python, call);
  if (!format || namespace.value.kind !== "Call") return undefined;
  const source = `${lastName(namespace.value.func)}()`;
  const others = format.arguments.filter((argument) => argument !== namespace);
  const template = format.arguments.length < call.arguments.length ? "..., " : "";
  const written = others.length === 0 ? source : `dict(${source}, ...)`;
  const problem = {
    site: call,
    message: `format(${call.arguments.length === 1 ? "" : "..., "}**${source}) can be format_map(${template}${written})`,
    withoutFix: `format(**${source}) copies the namespace`,
  };
  const needs = formatMapNeeds(python, format);
  if (others.length === 0 || needs.some(({ kind }) => kind === "refuted")) {
    const edits = toFormatMap(python, format, namespace);
    return withTemplate(python, fix(problem, "Use `format_map`", edits, needs), format.template);
  }

  const obstacle = whyNotMerged(python, call, format, others);
  if (obstacle) return report(problem, obstacle);
  const edits = [replace(format.method.attrToken, "format_map"), ...mergeIntoDict(python, format, namespace, source)];
  const hiding = "a keyword would now hide a variable of its name, where format raises TypeError";
  const merged = fix(problem, "Use `format_map` with a merged dict", edits, [
    assumed("no-expected-error", hiding),
    ...needs,
  ]);
  return withTemplate(python, merged, format.template);
}

function whyNotMerged(
  python: PythonFile,
  call: CallSite,
  { isKnownStr }: FormatCall,
  others: readonly Argument[],
): string | undefined {
  if (others.some((argument) => !argument.equals && !isMapping(argument))) {
    const advice = "format_map takes no positional arguments, so put them in variables and name their fields";
    return isKnownStr ? advice : `${advice}; if this is a string.Formatter, ${USE_VFORMAT}`;
  }
  if (others.some(({ keyword }) => keyword === undefined)) return "format_map takes one mapping, so merge them first";
  return python.hasBuiltins(call, "dict")
    ? undefined
    : "format_map takes no keywords and dict is rebound here, so put them in variables first";
}

/** `out="-", **locals()` becomes `dict(locals(), out="-")`. */
function mergeIntoDict(python: PythonFile, call: FormatCall, namespace: Argument, source: string): Edit[] {
  const { layout } = python;
  const isFirst = call.arguments[0] === namespace;
  const wrapped = call.arguments.filter((argument) => isFirst || argument !== namespace);
  const [first = namespace, last = namespace] = [wrapped[0], wrapped.at(-1)];
  const { open, arguments: all } = namespace.parent;
  const removal = isFirst
    ? [removeStars(python, namespace)]
    : removeItems(python, call.arguments, new Set([namespace]));
  const hasOwnLine = ({ start, end, comma }: Argument): boolean =>
    layout.startsLine(start) && comma?.start === end && layout.endsCode(comma.end);
  if (!all.every(hasOwnLine) || layout.isInField(open)) {
    return [insert(first.start, isFirst ? "dict(" : `dict(${source}, `), insert(last.end, ")"), ...removal];
  }
  // The new parentheses get lines of their own too.
  const outer = layout.lineBreakAt(first.start);
  const inner = outer + layout.indentStep(open.start, first.start);
  const opening = insert(first.start, isFirst ? `dict(${inner}` : `dict(${inner}${source},${inner}`);
  return [opening, insert(layout.lines.endAround(last.end), `${outer}),`), ...removal];
}
