import { existsSync } from "node:fs";
// The parser of yargs. The rest of yargs would add a twentieth to a small run, so it loads only for the help.
import parser from "yargs-parser";
import { unknownName } from "../files/config/option-table.js";
import { BATCH_FLAGS } from "./batch-flags.js";
import { UsageError } from "./exit-status.js";
import { type Arguments, dashed, type Flag, type Flags, spellingsOf } from "./flag-table.js";
import { FIX_FLAGS, GENERAL_FLAGS } from "./flags.js";

/** `fix` has no word of its own: it is what runs when the first argument is a path. */
export const COMMANDS = { fix: FIX_FLAGS, batch: BATCH_FLAGS, rules: GENERAL_FLAGS } as const;

type Command = keyof typeof COMMANDS;
export type CommandLine = {
  [Name in Command]: { readonly command: Name } & Arguments<(typeof COMMANDS)[Name]>;
}[Command];

// Flags may stand before the command, and finding it takes knowing which of them have a value. So all are parsed.
export const ROWS = Object.entries<Flag>({ ...BATCH_FLAGS, ...FIX_FLAGS });
const FLAG_BY_SPELLING = new Map(ROWS.flatMap(([name, flag]) => spellingsOf(name, flag).map((it) => [it, flag])));

const ADVICE_BY_SUBCOMMAND = new Map([
  ["check", "use --check to list the findings"],
  ["diff", "use --diff to preview the fixes"],
  ["fix", "leave the word out to write the fixes, or use --diff to preview them"],
  ["format", "use --format-command to run a formatter after the fixes"],
]);

const PARSER_OPTIONS = {
  boolean: ROWS.filter(([, { type }]) => type === "boolean").map(([name]) => name),
  string: ROWS.filter(([, { type }]) => type === "string").map(([name]) => name),
  alias: Object.fromEntries(ROWS.flatMap(([name, { alias }]) => (alias ? [[name, alias]] : []))),
  // With a count of values, `--diff true` leaves a path, and `--exclude --diff` is refused and writes no files.
  narg: Object.fromEntries(
    ROWS.flatMap(([name, it]) => (it.isValueOptional ? [] : [[name, Number(it.type === "string")]])),
  ),
  // A path such as `010` or `1.10` stays as it was typed, and a flag has only the spellings in its row.
  configuration: {
    "parse-numbers": false,
    "parse-positional-numbers": false,
    "camel-case-expansion": false,
    "dot-notation": false,
    "short-option-groups": false,
    "strip-aliased": true,
  },
};

/** Every boolean flag also has a `--no-` form, and the last word on a flag wins. Throws a UsageError. */
export function parseCommandLine(typed: readonly string[]): CommandLine {
  const words = withHookFilesAsPaths(typed);
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const head = words.slice(0, end).flatMap(splitShortFlags);
  // yargs never sees an unknown flag: in `--dif batch` it would take `batch` for a value.
  const known = head.filter((word) => !isFlag(word) || FLAG_BY_SPELLING.has(spellingOf(word)));
  const { argv, error } = parser.detailed(known, PARSER_OPTIONS);
  const { _: others, ...given } = argv;
  const command = others[0] === "batch" || others[0] === "rules" ? others[0] : "fix";
  refuseUnknownFlags(head, COMMANDS[command]);
  if (error) throw new UsageError(reworded(error.message));

  const flags = Object.entries(given).map(([name, value]) => [name, valueOf(name, value)] as const);
  const positionals = [...others.slice(command === "fix" ? 0 : 1).map(String), ...words.slice(end + 1)];
  if (command !== "rules") refuseSubcommand(positionals[0] ?? "");
  return { command, flags: Object.fromEntries(flags), positionals };
}

/**
 * pre-commit puts the names of files straight after a hook's arguments, where `rules` or `-x.py` would be misread.
 * A `--` in the hook's entry would make paths of the user's own arguments, so it is added here, before the first file.
 */
function withHookFilesAsPaths(words: readonly string[]): string[] {
  const flagAt = words.indexOf("--pre-commit");
  if (flagAt < 0 || words.slice(0, flagAt).includes("--")) return [...words];
  for (let at = flagAt + 1; at < words.length && words[at] !== "--"; at++) {
    const word = words[at] as string;
    if (!word.startsWith("-") || existsSync(word)) return [...words.slice(0, at), "--", ...words.slice(at)];
    if (needsValue(word)) at++;
  }
  return [...words];
}

/** `kwfix check .` would otherwise rewrite every file, where `ruff check .` only reads. */
function refuseSubcommand(word: string): void {
  const advice = ADVICE_BY_SUBCOMMAND.get(word);
  if (advice === undefined || existsSync(word)) return;
  throw new UsageError(`"${word}" is neither a command nor a path, and nothing was written; ${advice}`);
}

/** `-qmFix` as `-q -m=Fix`. yargs would read the value as more flags, and `-i2` as a value for `-i`. */
function splitShortFlags(word: string): string[] {
  if (!/^-[^-]/.test(word)) return [word];
  const parts: string[] = [];
  for (const [index, letter] of [...word.slice(1)].entries()) {
    const rest = word.slice(index + 2);
    const flag = FLAG_BY_SPELLING.get(letter);
    if (!flag) return [...parts, letter === "-" ? word : `-${letter}`];
    if (flag.type === "string" && rest !== "") return [...parts, `-${letter}=${rest}`];
    parts.push(`-${letter}`);
  }
  return parts;
}

/** `diff` for `--diff=1`. */
function spellingOf(word: string): string {
  return word.replace(/^--?|=.*/gs, "");
}

function needsValue(word: string): boolean {
  const last = splitShortFlags(word).at(-1) ?? "";
  return !last.includes("=") && FLAG_BY_SPELLING.get(spellingOf(last))?.type === "string";
}

function isFlag(word: string): boolean {
  return word.startsWith("-") && word !== "-";
}

function refuseUnknownFlags(words: readonly string[], flags: Flags): void {
  const known = Object.entries(flags).flatMap(([name, flag]) => spellingsOf(name, flag));
  const unknown = words.find((word) => isFlag(word) && !known.includes(spellingOf(word)));
  if (unknown === undefined) return;
  const longForms = known.filter((it) => it in flags || it.startsWith("no-")).map(dashed);
  throw new UsageError(unknownName("flag", unknown.replace(/=.*/s, ""), longForms, "see --help"));
}

function valueOf(name: string, given: unknown): unknown {
  // As in `--no-diff=1`.
  if (name.startsWith("no-")) throw new UsageError(`--${name} takes no value`);
  const { choices, isValueOptional, array } = FLAG_BY_SPELLING.get(name) as Flag;
  const values = [given].flat();
  for (const value of values.map(String)) {
    if (!choices || choices.includes(value) || (isValueOptional && value === "")) continue;
    throw new UsageError(`--${name}: ${unknownName("value", value, choices)}`);
  }
  return array ? values : values.at(-1);
}

function reworded(message: string): string {
  return message
    .replace(/^Not enough arguments following: (.*)/, (_, name: string) => `${dashed(name)} needs a value`)
    .replace(/^Argument unexpected for: (.*)/, (_, name: string) => `${dashed(name)} takes no value`);
}
