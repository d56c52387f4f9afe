import type { TextEdit } from "../engine/types.js";
import type { Reviewer } from "../files/runner/fix-document.js";
import { byPath, type FileFinding, type FileResult, type RunResult, withoutFixes } from "../files/runner/results.js";
import type { Review, RunRequest } from "../files/runner/run.js";
import { proposalText } from "../report/proposal.js";
import { Causes } from "../report/text.js";
import { Answers } from "./answers.js";
import { colorsFor, print } from "./output.js";

export interface ReviewedRun extends RunResult {
  readonly wasQuit?: boolean;
}

/**
 * `--interactive`. `scan` finds the files that have fixes. Each is then fixed again with the user deciding, and handed
 * to `settle` before the next, so that an interruption loses only the answers about one file.
 */
export async function reviewFiles(
  scan: (note: RunRequest["settle"]) => Promise<RunResult>,
  settle: (results: FileResult[]) => FileResult[],
  color: boolean | undefined,
): Promise<ReviewedRun> {
  const reviews = new Map<string, { review: Review; fixable: readonly FileFinding[] }>();
  const fixableIn = ({ error, findings }: FileResult): FileFinding[] =>
    error ? [] : findings.filter(({ fix }) => fix !== "none");
  const run = await scan((results, review) => {
    const first = results.find((result) => fixableIn(result).length > 0);
    if (first) reviews.set(first.realPath, { review, fixable: results.flatMap(fixableIn) });
    return results.map(withoutFixes);
  });
  const files = new Map(run.files.map((file) => [file.realPath, file]));

  const colors = colorsFor(process.stderr, color);
  const answers = new Answers(colors);
  const causes = new Causes();
  let position = 0;
  const reviewer: Reviewer = (finding, text, edits, realPath) => {
    const path = files.get(realPath)?.path ?? realPath;
    const question = `(file ${position}/${reviews.size}) ${questionAbout(finding, edits)}`;
    const describe = (): string => proposalText(path, causes.shorten(finding), text, edits, colors);
    return answers.decide(realPath, finding, question, describe);
  };

  for (const { realPath } of run.files) {
    const next = reviews.get(realPath);
    if (!next) continue;
    position++;
    if (next.fixable.every((finding) => answers.standing(finding) === false)) continue;
    for (const result of settle(await next.review(reviewer))) files.set(result.realPath, result);
  }
  answers.input.close();
  if (position > 0) await print(process.stderr, "\n");
  return { ...run, files: [...files.values()].sort(byPath), wasQuit: answers.wasQuit };
}

function questionAbout({ group, isDoubt }: FileFinding, edits: readonly TextEdit[]): string {
  if (isDoubt) return edits.length > 0 ? "Rename this place too" : "Go on, and leave this place as it is";
  return group ? "Apply this rename" : "Apply this fix";
}
