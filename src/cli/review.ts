import { examinePath, type Reviewer, type Treatment } from "../files/examine.js";
import { emptyTotals, withoutFixes, type FileResult, type RunResult } from "../files/results.js";
import type { RunRequest } from "../files/run.js";
import { proposalText } from "../report/proposal.js";
import { colorsFor, print } from "./output.js";
import { Prompt, type Answer } from "./prompt.js";

/**
 * `--interactive`. `scan` finds the files that have fixes. Each is then fixed again with the user deciding, and handed
 * to `settle` before the next, so that an interruption loses only the answers about one file.
 */
export async function reviewFiles(
  scan: (note: RunRequest["settle"]) => Promise<RunResult>,
  settle: (result: FileResult) => FileResult,
  color: boolean | undefined,
): Promise<RunResult> {
  const treatments = new Map<string, Treatment>();
  const run = await scan((result, treatment) => {
    const hasFixes = !result.error && result.findings.some((finding) => finding.fix !== "none");
    if (hasFixes) treatments.set(result.realPath, treatment);
    return withoutFixes(result);
  });

  const colors = colorsFor(process.stderr, color);
  const prompt = new Prompt(colors);
  let answer: Answer | undefined;
  let position = 0;
  const review = async ({ path, realPath }: FileResult, treatment: Treatment): Promise<FileResult> => {
    answer = undefined;
    position++;
    const reviewer: Reviewer = async (finding, text, edits) => {
      if (answer === undefined || answer === "yes" || answer === "no") {
        await print(process.stderr, `\n${proposalText(path, finding, text, edits, colors)}`);
        answer = await prompt.ask(`(file ${position}/${treatments.size}) Apply this fix`);
      }
      return answer === "yes" || answer === "all";
    };
    const outcome = await examinePath(realPath, treatment, emptyTotals(), reviewer);
    return settle({ path, realPath, findings: [], ...outcome });
  };

  const files: FileResult[] = [];
  for (const file of run.files) {
    const treatment = treatments.get(file.realPath);
    files.push(treatment && answer !== "quit" ? await review(file, treatment) : file);
  }
  prompt.close();
  if (position > 0) await print(process.stderr, "\n");
  return { ...run, files };
}
