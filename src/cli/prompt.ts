import { createInterface } from "node:readline";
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

export type Answer = keyof typeof MEANINGS;

const ANSWERS = Object.keys(MEANINGS) as Answer[];

/** Asks on stderr and reads whole lines, as `git add -p` does, so the terminal's mode is never changed. */
export class Prompt {
  private readonly input = createInterface({ input: process.stdin, terminal: false });
  private readonly lines = this.input[Symbol.asyncIterator]();

  constructor(private readonly colors: Colors) {}

  async ask(question: string, notOffered: readonly Answer[]): Promise<Answer> {
    const offered = ANSWERS.filter((answer) => !notOffered.includes(answer));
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

  close(): void {
    this.input.close();
  }
}
