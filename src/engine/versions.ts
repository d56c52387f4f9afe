import { cluesIn, type VersionClues } from "../python/versions/clues.js";
import { assumed } from "../python/proofs/index.js";
import {
  isBefore,
  isTargetVersion,
  type ProjectPython,
  releaseOf,
  TARGET_VERSIONS,
} from "../python/language/releases.js";
import { spanKey } from "../python/text/span.js";
import { requiredByScript } from "../python/versions/script-metadata.js";
import type { PythonFile } from "../python/semantics/evaluator/python-file.js";
import type { Syntax } from "../python/syntax/syntax.js";
import { PythonVersion } from "../python/versions/version.js";
import { alsoNeeding } from "../transforms/rule.js";
import { groupBy } from "../util/collections.js";
import type { Selection } from "./catalog.js";
import { diagnose, type Found, type RuleDiagnostic } from "./diagnose.js";
import { fixKindOf, judge } from "./judge.js";
import { withoutRivals } from "./rivals.js";
import type { FixOptions } from "./types.js";

/** The versions that run a source. A target comes first, then the script's own metadata, and then its project. */
export function versionOf(syntax: Syntax, { targetVersion, project, isNotebook }: FixOptions): PythonVersion {
  const python = withTarget({ targetVersion, project: requiredByScript(syntax.source) ?? project });
  // Once the clues are read, nothing here keeps the syntax alive.
  let clues: Syntax | VersionClues = syntax;
  return new PythonVersion(python, () => ("tokens" in clues ? (clues = cluesIn(clues, python, isNotebook)) : clues));
}

/** What the project says, with the target in place of its oldest version. */
export function withTarget({ targetVersion, project = {} }: FixOptions): ProjectPython {
  if (targetVersion === undefined) return project;
  if (!isTargetVersion(targetVersion)) {
    const known = TARGET_VERSIONS.join(", ");
    throw new RangeError(`There is no target version ${JSON.stringify(targetVersion)}. Choose from ${known}.`);
  }
  const oldest = releaseOf(targetVersion);
  return project.newest && !isBefore(project.newest, oldest) ? { oldest, newest: project.newest } : { oldest };
}

/** Why the rest of its project suggests that Python 2 runs a source. It may read every file, so only a fix is worth it. */
type OuterSign = () => string | undefined;

/** Runs the rules, and judges their fixes. */
export function diagnoseFor(python: PythonFile, selection: Selection, outerSign?: OuterSign): RuleDiagnostic[] {
  return withoutRivals(foundForVersions(python, selection, outerSign).map((found) => judge(found, selection)));
}

/**
 * Where Python 2 and 3 may both run a source, runs the rules for both and again for 3 alone. A fix for both wins.
 * One that only the second run has needs Python 3: a sign makes it unsafe, and a target of 2.7 withholds it.
 */
function foundForVersions(python: PythonFile, selection: Selection, outerSign?: OuterSign): Found[] {
  const { version } = python;
  const found = diagnose(python, selection);
  if (found.length === 0 || version.isPython2Only) return found;
  const run = (other: PythonVersion): Found[] => {
    const selected = selection.selected.filter(({ name }) => found.some(({ rule }) => rule === name));
    return python.assuming(other, () => diagnose(python, { ...selection, selected }));
  };
  if (version.mustRunOn27) {
    const safeOn3 = new Set(
      run(version.withoutPython2())
        .filter((it) => isSafe(it, selection))
        .map(keyOf),
    );
    return found.map((it) => (!it.fix && safeOn3.has(keyOf(it)) ? { ...it, needsPython3: true } : it));
  }
  const sign = found.some(hasFix) && version.mayRunOn2 ? (version.sign ?? outerSign?.()) : undefined;
  if (sign === undefined) return found;

  const portable = groupBy(run(version.assumingPython2()), keyOf);
  const doubted = new Set<string>();
  return found.flatMap((diagnostic, index) => {
    const key = keyOf(diagnostic);
    const forBoth = portable.get(key) ?? [];
    const previous = found[index - 1];
    // A rule's findings for one site are neighbours, and are replaced together.
    if (forBoth.some(hasFix)) return previous && keyOf(previous) === key ? [] : forBoth;
    if (!hasFix(diagnostic)) return diagnostic;
    if (diagnostic.isAlternative) return withSign(diagnostic, sign, selection);
    // Two rules may each have a fix here that needs Python 3. Only one would be applied, so only the first is reported.
    if (doubted.has(spanKey(diagnostic.site))) return [];
    doubted.add(spanKey(diagnostic.site));
    return withSign(diagnostic, sign, selection);
  });
}

function withSign(found: Found, sign: string, selection: Selection): Found {
  const guess = assumed("python-3", `the fix needs Python 3, and ${sign} is a sign of Python 2`);
  const doubted = { ...found, ...alsoNeeding(found, [guess]) };
  return isSafe(found, selection) && !isSafe(doubted, selection) ? { ...doubted, needsPython3: true } : doubted;
}

function isSafe(found: Found, selection: Selection): boolean {
  return fixKindOf(judge(found, selection)) === "safe";
}

function hasFix({ fix }: Found): boolean {
  return fix !== undefined;
}

function keyOf(diagnostic: Found): string {
  return `${diagnostic.rule} ${spanKey(diagnostic.site)}`;
}
