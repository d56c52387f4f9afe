import {
  areAll,
  fieldsOf,
  fieldsOfValues,
  handlerOf,
  impossibleFieldsOf,
  isExpectedToFail,
  isKnownText,
  LOGGING_METHODS,
  absenceOf,
  namespaceUses,
  type PythonFile,
} from "../../python/semantics/index.js";
import { lastName } from "../../python/syntax/tree.js";
import { defineRule, type Diagnostic, quoted, report } from "../rule.js";
import { adviceFor, similarName } from "./advice.js";
import { dollarTemplatesIn, type Filling } from "./dollar-templates.js";
import { checkExecResults } from "./exec-results.js";
import { isMeantFor } from "./partial-fields.js";

export const missingField = defineRule({
  name: "missing-field",
  isDefault: true,
  summary: "Report a field of a template that locals() cannot hold.",
  explanation:
    "For format, format_map, %, string.Template and logging calls, as far as the template's text is known. " +
    "The field is a typo, a global, a class " +
    "attribute, or an outer variable that the function never uses, and so raises KeyError. The rule also reports " +
    "what fails on only some of the project's Python versions, and is silent wherever the name may be there.",
  example: { before: 'def greet(name):\n    return "Hello %(nmae)s" % locals()' },

  mayApply: (facts) =>
    facts.templates > 0 ||
    (facts.hasLocalsCall && facts.mayPassLocalsTo(["dict", "substitute", ...LOGGING_METHODS])) ||
    facts.mayReadAfterExec,
  check: (python) => [
    ...[...namespaceUses(python).templates, ...dollarTemplatesIn(python)].flatMap((it) => checkTemplate(python, it)),
    ...checkExecResults(python),
  ],
});

const FAULTS = {
  code: "a field cannot run code, so put the value in a variable, or use an f-string",
  quotes: "its quotes count as part of the key, so leave them out",
};

function checkTemplate(python: PythonFile, filling: Filling): Diagnostic[] {
  const { site, template, style, namespace, keywords } = filling;
  // Only a view that reads other modules knows the text of `self.template`.
  if (template.kind === "Attribute" || lacksNothing(python, filling)) return [];
  const fields = fieldsOf(python, template, style).names;
  const missing = [...fields].flatMap(([name, isCertain]) => {
    const absence = keywords.includes(name) ? undefined : absenceOf(python, name, namespace);
    if (!absence || !(isCertain || isMeantFor(python, filling, name))) return [];
    if (mayBeGiven(python, filling, name, fields)) return [];
    const message = `the field ${quoted(name)}${isCertain ? "" : ", which the template may have,"} is not in ${lastName(namespace.func)}()`;
    return report({ site, message }, adviceFor(python, filling, name, absence));
  });
  const impossible = impossibleFieldsOf(python, template, style).map(({ field, fault }) =>
    report({ site, message: `the field ${quoted(field)} can never be looked up` }, FAULTS[fault]),
  );
  const found = [...missing, ...impossible];
  const isExpected = (): boolean => handlerOf(python, site, "KeyError")?.isSpecific || isExpectedToFail(python, site);
  return found.length > 0 && isExpected() ? [] : found;
}

/** format-map has asked the view that reads modules about each `template.format(...)`, so most templates need no second evaluation. */
function lacksNothing(python: PythonFile, { site, template, style, namespace, keywords }: Filling): boolean {
  if (site.kind !== "Call" || lastName(site.func) !== "format") return false;
  const isThere = (name: string): boolean => keywords.includes(name) || !absenceOf(python, name, namespace);
  return python.acrossModules(
    (view) =>
      areAll(view.valuesOf(template), isKnownText) &&
      [...fieldsOfValues(view.valuesOf(template), style).keys()].every(isThere) &&
      impossibleFieldsOf(view, template, style).length === 0,
  );
}

/**
 * Whatever runs a module can give it names, as a build tool or a debugger does. So at the top level a field counts only
 * if the file has that variable, one like it, or that of another field.
 */
function mayBeGiven(python: PythonFile, filling: Filling, name: string, fields: ReadonlyMap<string, boolean>): boolean {
  const { scopes } = python;
  const scope = scopes.scopeOf(filling.namespace);
  if (scope.kind !== "Module") return false;
  return ![...fields.keys()].some((it) => scopes.memberOf(scope, it)) && !similarName(python, filling, name);
}
