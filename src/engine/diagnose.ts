import { PythonFile } from "../python/semantics/python-file.js";
import type { Syntax } from "../python/syntax/syntax.js";
import { type Diagnosis, fix, report } from "../transforms/rule.js";
import type { Selection } from "./catalog.js";
import { Suppressions } from "./suppression.js";
import type { RuleName } from "./types.js";

export interface RuleDiagnosis extends Diagnosis {
  readonly rule: RuleName;
}

/** Runs the selected rules once. An inner site comes before the site around it, and an earlier before a later. */
export function diagnose(syntax: Syntax, selection: Selection): RuleDiagnosis[] {
  const python = new PythonFile(syntax);
  const suppressions = new Suppressions(syntax.source, syntax.tokens.comments, python.layout.lines);
  return selection.selected
    .flatMap((rule) =>
      rule
        .check(python, selection)
        .filter(({ site }) => !suppressions.silences(rule.name, site))
        .map((diagnosis) => ({ ...whereTextIsOutput(python, diagnosis), rule: rule.name })),
    )
    .sort((a, b) => a.site.end - b.site.end);
}

function whereTextIsOutput({ layout }: PythonFile, diagnosis: Diagnosis): Diagnosis {
  if (diagnosis.fix === "none") return diagnosis;
  if (layout.isEchoed(diagnosis.site)) {
    return report(diagnosis, "the f-string prints this code itself, so move it out or change it by hand");
  }
  if (!layout.isInTString(diagnosis.site)) return diagnosis;
  return fix(diagnosis, diagnosis.edits, "the t-string hands this code's text to its consumer");
}
