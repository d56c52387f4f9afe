import { isPositional } from "../../python/lexical/item-lists.js";
import { canCopyFirst, errorIsUnexpected, keysAreDistinct, takesMapping } from "../../python/proofs/index.js";
import type { DictBuilder, PythonFile } from "../../python/semantics/index.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { asLiteral } from "../editing/arguments.js";
import { insert } from "../editing/edit.js";
import { hasDisplayForm, withValidKeys } from "../editing/entries.js";
import { type Diagnostic, fix, NO_QUOTE_LEFT, type Problem, report } from "../rule.js";

/** Where keys are the data, passes them in a positional mapping, so that every one arrives. */
export function keepKeys(python: PythonFile, call: CallSite, builder: DictBuilder, problem: Problem): Diagnostic {
  const byHand = (why: string): Diagnostic =>
    report(problem, `the key is data, but ${why}, so add it with update() or a subscript`);
  const positionals = call.arguments.filter(isPositional);
  const named = call.arguments.filter((argument) => !isPositional(argument));
  const [source, ...surplus] = positionals.slice(builder.leading);
  const lacking = builder.leading - positionals.length;
  if (lacking > (builder.hasFactory ? 1 : 0)) return byHand("the callee takes no mapping");
  if (surplus.length > 0 || positionals.some(({ stars }) => stars)) return byHand("the other arguments are not known");
  if (named.some(({ badName }) => badName)) return byHand("the call has an invalid keyword");
  if (source && (builder.mayCount || !python.hasBuiltins(call, "dict"))) {
    return byHand("it cannot be merged with the positional argument");
  }
  if (source ? !python.version.allows("general unpacking") : named.length > 1 && !hasDisplayForm(python, named)) {
    return byHand("a literal cannot merge mappings before Python 3.5");
  }
  const keys = withValidKeys(python, named);
  if (!keys) return report(problem, NO_QUOTE_LEFT);

  const factory = lacking > 0 && named[0] ? [insert(named[0].start, "None, ")] : [];
  const edits = [...factory, ...asLiteral(python, call, keys, source ? [source, ...named] : named)];
  return fix(problem, "Pass the keys in a positional mapping", edits, [
    takesMapping(python, call),
    keysAreDistinct(python, call),
    errorIsUnexpected(python, call),
    ...(source ? [canCopyFirst(python, source)] : []),
  ]);
}
