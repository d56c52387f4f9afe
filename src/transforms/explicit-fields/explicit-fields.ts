import {
  assumed,
  hasKnownFields,
  isExactly,
  isFieldVariable,
  type Needs,
  refuted,
  type Verdict,
} from "../../python/proofs/index.js";
import {
  fieldsFilledBy,
  GAP,
  literalsBehind,
  type LocalsTemplate,
  namespaceUses,
  type PythonFile,
  textsIn,
} from "../../python/semantics/index.js";
import type { Argument } from "../../python/syntax/nodes.js";
import { asMethod } from "../../python/syntax/tree.js";
import { type Edit, isolateFrom, isRefuted, replace, type Rewrite, together } from "../editing/edit.js";
import { removeItems } from "../editing/removal.js";
import { keepOnlyTemplate } from "../editing/keep-template.js";
import { problemAt, reportOtherTemplates, withTemplate } from "../locals-templates.js";
import { defineRule, type Diagnostic, fix, NO_QUOTE_LEFT, quoted, report } from "../rule.js";
import { ListLayout } from "./list-layout.js";

export const explicitFields = defineRule({
  name: "explicit-fields",
  isDefault: false,
  summary: "Name a template's fields at the call, in place of locals().",
  explanation:
    "For the templates that cannot be f-strings: a translated one, a module's constant, a logging call, a field " +
    "that is bound later, and code for Python 2.7. The fix is safe where the fields are known and each is certainly " +
    "bound. A template that stays gets a finding that says why.",
  example: {
    before: 'def down(host):\n    return _("%(host)s is down") % locals()',
    after: 'def down(host):\n    return _("%(host)s is down") % {"host": host}',
  },

  mayApply: (facts) => facts.hasLocalsCall,
  check(python, { lineLength }) {
    const lists = new ListLayout(python, lineLength);
    const found = namespaceUses(python).templates.map((it) =>
      withTemplate(python, checkTemplate(python, lists, it), it.template),
    );
    return [...found, ...reportOtherTemplates(python)];
  },
});

function checkTemplate(python: PythonFile, lists: ListLayout, filling: LocalsTemplate): Diagnostic {
  const fields = [...fieldsFilledBy(python, filling).names].filter(([name]) => !filling.keywords.includes(name));
  const needs: Needs = [
    ...hasKnownFields(python, filling),
    ...fields.map(([name, isOnEveryPath]) => canName(python, filling, name, isOnEveryPath)),
  ];
  const refutation = needs.find((it) => it.kind === "refuted");
  if (refutation) return report(problemAt(filling.site), refutation.advice);
  if (fields.length > 0) {
    const names = fields.map(([name]) => name);
    const problem = problemAt(filling.site, "this template can name its fields in place of locals()");
    const named = together(afterEarlierCall(python, filling), nameFields(python, lists, filling, names));
    return fix(problem, "Name the fields", named, needs);
  }
  const problem = problemAt(filling.site, "this template takes no field from locals()");
  const unshown = filling.isLogged ? [assumed("no-reflection", "the logger is taken not to show its arguments")] : [];
  return fix(problem, "Remove `locals()`", withoutNamespace(python, filling), [...needs, ...unshown]);
}

/** Every name is now read at every call, also on a path where the template does not have it. */
function canName(python: PythonFile, filling: LocalsTemplate, name: string, isOnEveryPath: boolean): Verdict {
  const verdict = isFieldVariable(python, filling, name, filling.namespace);
  return verdict.kind === "assumed" && !isOnEveryPath
    ? refuted(`only some paths have the field ${quoted(name)}, and only some give it a value`)
    : verdict;
}

function nameFields(python: PythonFile, lists: ListLayout, filling: LocalsTemplate, names: readonly string[]): Rewrite {
  const { namespace } = filling;
  const argument = keywordsPlaceOf(filling);
  if (python.syntax.hasComment(argument ?? namespace)) return refuted("there is a comment inside its locals()");
  if (argument) {
    const keywords = names.map((name) => `${name}=${name}`);
    return asFormat(filling, lists.asArguments(argument, keywords));
  }
  const entries: string[] = [];
  for (const name of names) {
    const key = python.layout.stringAt(namespace, name);
    if (key === undefined) return refuted(NO_QUOTE_LEFT);
    entries.push(`${key}: ${name}`);
  }
  return lists.asDict(namespace, entries, filling.site.kind === "BinOp" ? filling.site : filling.template);
}

/** In `run(a.format(**locals()), b.format(**locals()))` the fix for `a` moves `b`, so `b` is laid out in the next pass. */
function afterEarlierCall({ syntax }: PythonFile, { site, namespace }: LocalsTemplate): Edit[] {
  const lineStart = syntax.lines.startAround(namespace.start);
  const before = syntax.occurrencesOf("locals", { start: lineStart, end: site.start });
  return before.slice(-1).map(isolateFrom);
}

/** The argument that is `locals()`, if its call takes keywords in its place: `format`, `format_map` or `dict`. */
function keywordsPlaceOf({ site, namespace: { parent }, isLogged }: LocalsTemplate): Argument | undefined {
  return parent.kind === "Argument" && !(isLogged && parent.parent === site) ? parent : undefined;
}

/** `format_map(locals())` becomes `format(...)`. */
function asFormat({ site, namespace: { parent } }: LocalsTemplate, inner: Rewrite): Rewrite {
  const method = site.kind === "Call" && parent.parent === site ? asMethod(site.func, "format_map") : undefined;
  return method ? together([replace(method.attrToken, "format")], inner) : inner;
}

function withoutNamespace(python: PythonFile, filling: LocalsTemplate): Rewrite {
  const { template, style, namespace, extras, isLogged } = filling;
  // `{{` and `%%` still need the call.
  const needsFilling = python.acrossModules((view) => {
    const { literals, others } = literalsBehind(view, template);
    const texts = [...literals, ...others].flatMap((piece) => textsIn(view, piece));
    // The `{x}` of `f"{x}".format(**locals())` is data, but any other unknown text may have braces.
    const special = [...(style === "format" ? "{}" : "%"), ...(template.kind === "Str" ? [] : [GAP])];
    return texts.some((text) => special.some((char) => text.includes(char)));
  });
  const { parent } = namespace;
  if (isLogged && extras.length === 0 && (needsFilling || parent.parent !== filling.site)) {
    return refuted("logging undoes %% only in a message that has arguments, so change the text by hand");
  }
  const isFinished =
    extras.length === 0 && !needsFilling && !isLogged && isExactly(python, template, "str").kind === "proved";
  const whole = isFinished ? keepOnlyTemplate(python, filling) : undefined;
  if (whole && !isRefuted(whole)) return whole;
  if (parent.kind !== "Argument") return [replace(namespace, "{}")];
  return asFormat(filling, removeItems(python, parent.parent.arguments, new Set([parent])));
}
