import {
  fieldsOf,
  handlerOf,
  isExpectedToFail,
  type LocalsTemplate,
  LOGGING_METHODS,
  mayBeWritten,
  namespaceContents,
  namespaceUses,
  type PythonFile,
} from "../../python/semantics/index.js";
import { lastName } from "../../python/syntax/tree.js";
import { defineRule, quoted, report } from "../rule.js";
import { adviceFor, similarName } from "./advice.js";
import { checkExecResult } from "./exec-results.js";
import { isMeantFor } from "./partial-fields.js";

export const missingField = defineRule({
  name: "missing-field",
  isDefault: true,
  summary: "Report a field of a template that locals() cannot hold.",
  explanation:
    "For format, format_map, % and logging calls, as far as the template's text is known. " +
    "The field is a typo, a global, a class " +
    "attribute, or an outer variable that the function never uses, and so raises KeyError. The rule also reports " +
    "what fails on only some of the project's Python versions, and is silent wherever the name may be there.",
  example: { before: 'def greet(name):\n    return "Hello %(nmae)s" % locals()' },

  mayApply: (facts) =>
    facts.templates > 0 ||
    (facts.hasLocalsCall && facts.mayPassLocalsTo(["dict", ...LOGGING_METHODS])) ||
    (facts.mayIndexLocals && facts.mentions("exec")),
  check(python) {
    const uses = namespaceUses(python);
    const contents = namespaceContents(python);
    const missing = uses.templates.flatMap((filling) => {
      const { site, template, style, namespace, keywords } = filling;
      const fields = fieldsOf(python, template, style).names;
      return [...fields].flatMap(([name, isCertain]) => {
        const absence = keywords.includes(name) ? undefined : contents.absenceOf(name, namespace);
        if (!absence || handlerOf(python, site, "KeyError")?.isSpecific || isExpectedToFail(python, site)) return [];
        if (!(isCertain || isAddedInVain(python, filling, name)) || mayBeGiven(python, filling, name, fields))
          return [];
        const message = `the field ${quoted(name)}${isCertain ? "" : ", which the template may have,"} is not in ${lastName(namespace.func)}()`;
        const isExposed = mayBeWritten(python, python.scopes.scopeOf(namespace));
        return report({ site, message }, adviceFor(python, filling, name, absence, isExposed));
      });
    });
    return [...missing, ...uses.calls.flatMap((call) => checkExecResult(python, call) ?? [])];
  },
});

/** If the scope has the variable, the paths that add the field may be just those that bind it. */
function isAddedInVain(python: PythonFile, filling: LocalsTemplate, name: string): boolean {
  const { scopes } = python;
  return !scopes.memberOf(scopes.scopeOf(filling.namespace), name) && isMeantFor(python, filling, name);
}

/**
 * Whatever runs a module can give it names, as a build tool or a debugger does. So at the top level a field counts only
 * if the file has that variable, one like it, or that of another field.
 */
function mayBeGiven(
  python: PythonFile,
  filling: LocalsTemplate,
  name: string,
  fields: ReadonlyMap<string, boolean>,
): boolean {
  const { scopes } = python;
  const scope = scopes.scopeOf(filling.namespace);
  if (scope.kind !== "Module") return false;
  return ![...fields.keys()].some((it) => scopes.memberOf(scope, it)) && !similarName(python, filling, name);
}
