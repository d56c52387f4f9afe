import { RULES } from "../engine/catalog.js";
import type { AssumptionInfo, RuleInfo } from "../engine/types.js";
import { toRuleName } from "../files/config/option-table.js";
import { ASSUMPTIONS } from "../python/proofs/assumptions.js";
import type { Colors } from "../report/terminal.js";
import type { Arguments } from "./flag-table.js";
import { ExitStatus, UsageError } from "./exit-status.js";
import { GENERAL_FLAGS } from "./flags.js";
import { colorsFor, print } from "./output.js";
import { printAbout } from "./about.js";

const USAGE = "Usage: kwfix rules [NAME]\n\nList the rules and the assumptions, or explain one with an example.";

export async function runRulesCommand({ flags, positionals }: Arguments<typeof GENERAL_FLAGS>): Promise<number> {
  if (positionals.length > 1) throw new UsageError("`kwfix rules` takes one rule; for a folder, write ./rules");
  const colors = colorsFor(process.stdout, flags.color);
  const assumption = ASSUMPTIONS.find((it) => it.name === positionals[0]);
  const [name] = assumption ? [] : positionals.map(toRuleName);
  const rule = RULES.find((candidate) => candidate.name === name);
  if (flags.help || flags.version) return printAbout(flags, USAGE, GENERAL_FLAGS);
  const known = assumption ?? rule;
  await print(process.stdout, known ? explain(known, colors) : list(colors));
  return ExitStatus.success;
}

function list(colors: Colors): string {
  const width = Math.max(...RULES.map((rule) => rule.name.length));
  const rows = RULES.map(({ name, isDefault, summary }) => {
    return `${colors.bold(name.padEnd(width))}  ${isDefault ? "default" : colors.dim("opt-in ")}  ${summary}\n`;
  });
  const guesses = ASSUMPTIONS.map(({ name, summary }) => `${colors.bold(name.padEnd(width))}  ${summary}\n`);
  const heading = "An unsafe fix rests on one of these guesses. --assume NAME accepts one.";
  return `${rows.join("")}\n${heading}\n${guesses.join("")}\nRun \`kwfix rules NAME\` for an example.\n`;
}

function explain(subject: RuleInfo | AssumptionInfo, colors: Colors): string {
  const { name, summary, example } = subject;
  const code = (title: string, text: string): string =>
    `${colors.bold(title)}\n${text.trimEnd().replace(/^(?=.)/gm, "    ")}`;
  const { before, after } = example;
  const shown = after === undefined ? [code("Reported:", before)] : [code("Before:", before), code("After:", after)];
  const optIn = `Off by default: turn it on with --extend-select ${name}.`;
  const paragraphs =
    "explanation" in subject
      ? [wrap(subject.explanation), ...shown, subject.isDefault ? "On by default." : optIn]
      : [...shown, `--assume ${name} applies the fixes that rest on no other guess.`];
  return `${colors.bold(name)}: ${summary}\n\n${paragraphs.join("\n\n")}\n`;
}

/** Into lines of at most 80 characters. */
function wrap(paragraph: string): string {
  const words = paragraph.trim().replace(/\s+/g, " ");
  return words.replace(/(.{1,80})(?: |$)/g, "$1\n").trimEnd();
}
