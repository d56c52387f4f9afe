import type { Token } from "../../python/lexical/token.js";
import { assumed, isFreshName, isReadAsName, keywordsAreCertain } from "../../python/proofs/index.js";
import { type PythonFile, referencesIn, type Variable } from "../../python/semantics/index.js";
import { replace } from "../editing/edit.js";
import { defineRule, type Diagnostic, fix, quoted, type RuleSettings } from "../rule.js";
import { isLocal, otherUsesOf } from "./variables.js";
import { newNameFor, problemWith, reservedWordsIn } from "./words.js";

export const reservedNames = defineRule({
  name: "reserved-names",
  isDefault: true,
  summary: "Rename a parameter, variable, attribute or module whose name is a reserved word.",
  explanation:
    "Python refuses a file that uses a reserved word as a name, as it has async since 3.7. The name gets a trailing " +
    "underscore in the whole project, in one fix. That is safe for a local variable, and unsafe where code outside " +
    "the project may use the name. With --rename async=background, you choose the name and the fix is safe.",
  example: {
    before: "def decay(steps):\n    lambda = 0.5\n    return steps * lambda",
    after: "def decay(steps):\n    lambda_ = 0.5\n    return steps * lambda_",
  },

  mayApply: (facts) => facts.hasReservedName,
  // A name that other files can see is renamed by `planRename`, which a `Program` calls with all of them.
  check: (python, settings) =>
    reservedWordsIn(python).flatMap((word) => {
      const places = new Map<Variable, Token[]>();
      for (const reference of referencesIn(python, word)) {
        const variable = reference.kind === "variable" ? reference.variable : undefined;
        if (variable && !places.get(variable)?.push(reference.token)) places.set(variable, [reference.token]);
      }
      const locals = [...places].filter(([variable]) => isLocal(variable));
      return locals.map(([variable, names]) => checkLocal(python, variable, names, settings));
    }),
});

function checkLocal(
  python: PythonFile,
  variable: Variable,
  names: readonly Token[],
  settings: RuleSettings,
): Diagnostic {
  const { name: word, bindings, scope } = variable;
  const name = newNameFor(word, settings);
  const problem = { ...problemWith(python, word), site: bindings[0]?.name ?? scope };
  const { fields, doubts } = otherUsesOf(python, variable);
  return fix(
    { ...problem, message: `${problem.message}; rename it to ${quoted(name)}`, withoutFix: problem.message },
    `Rename ${quoted(word)} to ${quoted(name)}`,
    [...names, ...fields].map((span) => replace(span, name)).sort((a, b) => a.start - b.start),
    [
      isFreshName(python, name, variable),
      isReadAsName(python, variable, fields),
      keywordsAreCertain(python, variable),
      ...doubts.map((it) =>
        assumed(
          "no-reflection",
          `${quoted(python.syntax.textOf(it))} on line ${python.syntax.lines.lineOf(it.start)} may use it too`,
        ),
      ),
    ],
  );
}
