import type { Assumption, Decision, RuleName, TextEdit } from "../engine/types.js";
import type { Reviewer } from "../files/runner/fix-document.js";
import { byPath, type FileFinding, type FileResult, type RunResult, withoutFixes } from "../files/runner/results.js";
import type { Review, RunRequest } from "../files/runner/run.js";
import { openGuesses } from "../report/advice.js";
import { proposalText } from "../report/proposal.js";
import { Causes } from "../report/text.js";
import { colorsFor, print } from "./output.js";
import { type Answer, Prompt } from "./prompt.js";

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
  const answers = new Answers(new Prompt(colors));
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
    if (!next.fixable.some((finding) => answers.mayAccept(finding))) continue;
    for (const result of settle(await next.review(reviewer))) files.set(result.realPath, result);
  }
  answers.close();
  if (position > 0) await print(process.stderr, "\n");
  return { ...run, files: [...files.values()].sort(byPath), wasQuit: answers.wasQuit };
}

function questionAbout({ group, isDoubt }: FileFinding, edits: readonly TextEdit[]): string {
  if (isDoubt) return edits.length > 0 ? "Rename this place too" : "Go on, and leave this place as it is";
  return group ? "Apply this rename" : "Apply this fix";
}

/** Asks about each fix that no earlier answer covers. An answer for a rule or a guess wins over one for a file, and over `q`. */
class Answers {
  wasQuit = false;
  private readonly forRule = new Map<RuleName, boolean>();
  private readonly forFile = new Map<string, boolean>();
  private readonly assumed = new Set<Assumption>();

  constructor(private readonly prompt: Prompt) {}

  mayAccept(finding: FileFinding): boolean {
    return this.forWholeRun(finding) ?? !this.wasQuit;
  }

  private forWholeRun(finding: FileFinding): boolean | undefined {
    const guesses = openGuesses(finding);
    const isAssumed = guesses.length > 0 && guesses.every((it) => this.assumed.has(it));
    return this.forRule.get(finding.rule) ?? (isAssumed || undefined);
  }

  async decide(realPath: string, finding: FileFinding, question: string, describe: () => string): Promise<Decision> {
    const earlier = this.forWholeRun(finding) ?? (this.wasQuit ? false : this.forFile.get(realPath));
    if (earlier !== undefined) return earlier;

    await print(process.stderr, `\n${describe()}`);
    // A comment would make `--check` pass on a file that does not compile.
    const notOffered: Answer[] = finding.isSyntaxError || finding.group ? ["ignore"] : [];
    const guesses = openGuesses(finding);
    const answer = await this.prompt.ask(question, guesses.length > 0 ? notOffered : [...notOffered, "guess"]);
    const isAccepted = answer === "yes" || answer === "all" || answer === "rule" || answer === "guess";
    if (answer === "guess") for (const name of guesses) this.assumed.add(name);
    if (answer === "all" || answer === "done") this.forFile.set(realPath, isAccepted);
    if (answer === "rule" || answer === "skip") this.forRule.set(finding.rule, isAccepted);
    this.wasQuit = answer === "quit";
    return answer === "ignore" ? answer : isAccepted;
  }

  close(): void {
    this.prompt.close();
  }
}
