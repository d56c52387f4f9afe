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
const PARAGRAPH_WIDTH = 80;

export async function runRulesCommand({ flags, positionals }: Arguments<typeof GENERAL_FLAGS>): Promise<number> {
  if (positionals.length > 1) throw new UsageError("`kwfix rules` takes one rule; for a folder, write ./rules");
  const colors = colorsFor(process.stdout, flags.color);
  const assumption = ASSUMPTIONS.find((it) => it.name === positionals[0]);
  const [name] = assumption ? [] : positionals.map(toRuleName);
  const rule = RULES.find((candidate) => candidate.name === name);
  if (flags.help || flags.version) return printAbout(flags, USAGE, GENERAL_FLAGS);
  if (assumption) await print(process.stdout, explainAssumption(assumption, colors));
  else await print(process.stdout, rule ? explain(rule, colors) : list(colors));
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

function explain({ name, isDefault, summary, explanation, example }: RuleInfo, colors: Colors): string {
  const paragraphs = [
    `${colors.bold(name)}: ${summary}`,
    wrap(explanation),
    ...shown(example, colors),
    isDefault ? "On by default." : `Off by default: turn it on with --extend-select ${name}.`,
  ];
  return `${paragraphs.join("\n\n")}\n`;
}

function explainAssumption({ name, summary, example }: AssumptionInfo, colors: Colors): string {
  const usage = `--assume ${name} applies the fixes that rest on no other guess.`;
  return `${[`${colors.bold(name)}: ${summary}`, ...shown(example, colors), usage].join("\n\n")}\n`;
}

function shown({ before, after }: RuleInfo["example"], colors: Colors): string[] {
  const code = (title: string, text: string): string =>
    `${colors.bold(title)}\n${text.trimEnd().replace(/^(?=.)/gm, "    ")}`;
  return after === undefined ? [code("Reported:", before)] : [code("Before:", before), code("After:", after)];
}

function wrap(paragraph: string): string {
  const lines: string[] = [];
  for (const word of paragraph.trim().split(/\s+/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < PARAGRAPH_WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines.join("\n");
}
