import { createInterface } from "node:readline";
import type { Assumption, Decision, RuleName } from "../engine/types.js";
import type { FileFinding } from "../files/runner/results.js";
import { openGuesses } from "../report/advice.js";
import type { Colors } from "../report/terminal.js";
import { print } from "./output.js";

const MEANINGS = {
  yes: "apply this fix",
  no: "leave this as it is",
  ignore: "leave this, and write a comment that silences it",
  all: "apply this fix and the rest in this file",
  done: "leave this and the rest in this file",
  rule: "apply this fix and the rest of this rule's, in every file",
  skip: "leave this and the rest of this rule's, in every file",
  guess: "apply this fix, and accept its guess for the rest of the run",
  quit: "leave this and everything after it; the fixes accepted so far are kept",
};

type Answer = keyof typeof MEANINGS;

/** Asks about each fix that no earlier answer covers. An answer for a rule or a guess wins over one for a file, and over `q`. */
export class Answers {
  wasQuit = false;
  /** Whole lines are read, as by `git add -p`, so the terminal's mode is never changed. */
  readonly input = createInterface({ input: process.stdin, terminal: false });
  private readonly lines = this.input[Symbol.asyncIterator]();
  private readonly forRule = new Map<RuleName, boolean>();
  private readonly forFile = new Map<string, boolean>();
  private readonly assumed = new Set<Assumption>();

  constructor(private readonly colors: Colors) {}

  /** What the answers so far say about a finding in a file that is not yet under review, if anything. */
  standing(finding: FileFinding): boolean | undefined {
    const guesses = openGuesses(finding);
    const isAssumed = guesses.length > 0 && guesses.every((it) => this.assumed.has(it));
    return this.forRule.get(finding.rule) ?? (isAssumed || (this.wasQuit ? false : undefined));
  }

  async decide(realPath: string, finding: FileFinding, question: string, describe: () => string): Promise<Decision> {
    const earlier = this.standing(finding) ?? this.forFile.get(realPath);
    if (earlier !== undefined) return earlier;

    await print(process.stderr, `\n${describe()}`);
    const guesses = openGuesses(finding);
    const offered = new Set(Object.keys(MEANINGS) as Answer[]);
    // A comment would make `--check` pass on a file that does not compile.
    if (finding.isSyntaxError || finding.group) offered.delete("ignore");
    if (guesses.length === 0) offered.delete("guess");
    const answer = await this.ask(question, [...offered]);
    const isAccepted = answer === "yes" || answer === "all" || answer === "rule" || answer === "guess";
    if (answer === "guess") for (const name of guesses) this.assumed.add(name);
    if (answer === "all" || answer === "done") this.forFile.set(realPath, isAccepted);
    if (answer === "rule" || answer === "skip") this.forRule.set(finding.rule, isAccepted);
    this.wasQuit = answer === "quit";
    return answer === "ignore" ? answer : isAccepted;
  }

  private async ask(question: string, offered: readonly Answer[]): Promise<Answer> {
    const keys = offered.map((answer) => answer.charAt(0)).join(",");
    for (;;) {
      await print(process.stderr, this.colors.bold(this.colors.blue(`${question} [${keys},?]? `)));
      const line = await this.lines.next();
      if (line.done) return "quit";
      const typed = line.value.trim().toLowerCase();
      const answer = offered.find((word) => typed === word || typed === word.charAt(0));
      if (answer) return answer;
      await print(process.stderr, offered.map((word) => `${word.charAt(0)} - ${MEANINGS[word]}\n`).join(""));
    }
  }
}
