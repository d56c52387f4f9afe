import type { Reviewer } from "../files/runner/examine.js";
import { byPath, withoutFixes, type FileResult, type RunResult } from "../files/runner/results.js";
import type { Review, RunRequest } from "../files/runner/run.js";
import { proposalText } from "../report/proposal.js";
import { colorsFor, print } from "./output.js";
import { Prompt, type Answer } from "./prompt.js";

/**
 * `--interactive`. `scan` finds the files that have fixes. Each is then fixed again with the user deciding, and handed
 * to `settle` before the next, so that an interruption loses only the answers about one file.
 */
export async function reviewFiles(
  scan: (note: RunRequest["settle"]) => Promise<RunResult>,
  settle: (results: FileResult[]) => FileResult[],
  color: boolean | undefined,
): Promise<RunResult> {
  const reviews = new Map<string, Review>();
  const run = await scan((results, review) => {
    const first = results.find(({ error, findings }) => !error && findings.some(({ fix }) => fix !== "none"));
    if (first) reviews.set(first.realPath, review);
    return results.map(withoutFixes);
  });
  const files = new Map(run.files.map((file) => [file.realPath, file]));

  const colors = colorsFor(process.stderr, color);
  const prompt = new Prompt(colors);
  let answer: Answer | undefined;
  let position = 0;
  const reviewer: Reviewer = async (finding, text, edits, realPath) => {
    if (answer === undefined || answer === "yes" || answer === "no" || answer === "ignore") {
      await print(
        process.stderr,
        `\n${proposalText(files.get(realPath)?.path ?? realPath, finding, text, edits, colors)}`,
      );
      answer = await prompt.ask(`(file ${position}/${reviews.size}) Apply this fix`);
    }
    return answer === "ignore" ? answer : answer === "yes" || answer === "all";
  };

  for (const { realPath } of run.files) {
    const review = reviews.get(realPath);
    if (!review || answer === "quit") continue;
    answer = undefined;
    position++;
    for (const result of settle(await review(reviewer))) files.set(result.realPath, result);
  }
  prompt.close();
  if (position > 0) await print(process.stderr, "\n");
  return { ...run, files: [...files.values()].sort(byPath) };
}
