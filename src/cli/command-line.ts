import { existsSync } from "node:fs";
import yargs, { type Argv, type ArgumentsCamelCase } from "yargs";
import { unknownName } from "../files/config/suggest.js";
import { BATCH_FLAGS } from "./batch-flags.js";
import { UsageError } from "./exit-status.js";
import type { Arguments, Flag, Flags } from "./flag-table.js";
import { FIX_FLAGS, GENERAL_FLAGS } from "./flags.js";

/** `fix` has no word of its own: it is what runs when the first argument is a path. */
export const COMMANDS = { fix: FIX_FLAGS, batch: BATCH_FLAGS, rules: GENERAL_FLAGS } as const;

type Command = keyof typeof COMMANDS;
export type CommandLine = {
  [Name in Command]: { readonly command: Name } & Arguments<(typeof COMMANDS)[Name]>;
}[Command];

const ALL_FLAGS: Flags = { ...BATCH_FLAGS, ...FIX_FLAGS };
const FLAG_BY_SPELLING = new Map(
  Object.entries(ALL_FLAGS).flatMap(([name, flag]) => spellingsOf(name, flag).map((spelling) => [spelling, flag])),
);

const ADVICE_BY_SUBCOMMAND = new Map([
  ["check", "use --check to list the findings"],
  ["diff", "use --diff to preview the fixes"],
  ["fix", "leave the word out to write the fixes, or use --diff to preview them"],
  ["format", "use --format-command to run a formatter after the fixes"],
]);

// A path such as `010` or `1.10` stays as it was typed, and a flag has only the spellings in its row.
const PARSER_CONFIGURATION = {
  "parse-numbers": false,
  "parse-positional-numbers": false,
  "camel-case-expansion": false,
  "dot-notation": false,
  "strip-aliased": true,
  "populate--": true,
};

/** Every boolean flag also has a `--no-` form, and the last word on a flag wins. Throws a UsageError. */
export function parseCommandLine(typed: readonly string[]): CommandLine {
  const words = withHookFilesAsPaths(typed);
  const end = words.includes("--") ? words.indexOf("--") : words.length;
  const head = words.slice(0, end).flatMap(splitShortFlags);
  // yargs never sees an unknown flag: in `--dif src` it would take `src` for a value, and it has flags of its own.
  const unknown = head.find(isUnknownFlag);
  const spellings = new Set(head.filter(isFlag).map(spellingOf));
  let parsed: CommandLine | undefined;
  const parser = yargs()
    .parserConfiguration(PARSER_CONFIGURATION)
    .detectLocale(false)
    // kwfix prints these itself, so that a failed write is noticed.
    .help(false)
    .version(false)
    .fail((message, error) => {
      throw message ? new UsageError(reworded(message)) : error;
    });
  // Flags may stand before the command, and finding it takes knowing which of them have a value.
  declare(parser, ALL_FLAGS, spellings);
  for (const [command, flags] of Object.entries(COMMANDS)) {
    parser.command(
      command === "fix" ? "$0" : command,
      false,
      (commandParser) => declare(commandParser, flags, spellings),
      (argv) => {
        if (unknown !== undefined) throw unknownFlag(withoutValue(unknown), flags);
        const positionals = [...argv._.slice(command === "fix" ? 0 : 1), ...((argv["--"] ?? []) as string[])];
        parsed = { command, flags: valuesOf(argv, flags), positionals } as CommandLine;
      },
    );
  }
  parser.parseSync([...head.filter((word) => !isUnknownFlag(word)), ...words.slice(end)]);
  const line = parsed as CommandLine;
  if (line.command !== "rules") refuseSubcommand(line.positionals[0] ?? "");
  return line;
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

/**
 * Declares the flags that were typed: declaring all would take a tenth of a small run. They are hidden, as yargs
 * otherwise lays out a command's help on each run. about.ts does that when it is wanted.
 */
function declare(parser: Argv, flags: Flags, typed: ReadonlySet<string>): Argv {
  for (const [name, flag] of Object.entries(flags)) {
    if (!spellingsOf(name, flag).some((spelling) => typed.has(spelling))) continue;
    const { type, alias, isValueOptional } = flag;
    // With a count of values, `--diff true` leaves a path, and `--exclude --diff` is refused and writes no files.
    const nargs = isValueOptional ? undefined : Number(type === "string");
    parser.option(name, { type, alias: alias ?? [], nargs, global: false, hidden: true });
  }
  return parser.usage(null as unknown as string);
}

/** `-qmFix` as `-q --m=Fix`. yargs would read the value as more flags, and `-i2` as a value for `-i`. */
function splitShortFlags(word: string): string[] {
  if (!/^-[^-]/.test(word)) return [word];
  const parts: string[] = [];
  for (const [index, letter] of [...word.slice(1)].entries()) {
    const rest = word.slice(index + 2);
    const flag = FLAG_BY_SPELLING.get(letter);
    if (!flag) return [...parts, letter === "-" ? word : `-${letter}`];
    if (flag.type === "string" && rest !== "") return [...parts, `--${letter}=${rest}`];
    parts.push(`-${letter}`);
  }
  return parts;
}

function spellingsOf(name: string, { type, alias }: Flag): string[] {
  return [name, ...(alias ? [alias] : []), ...(type === "boolean" ? [`no-${name}`] : [])];
}

function isFlag(word: string): boolean {
  return word.startsWith("-") && word !== "-";
}

/** `diff` for `--diff=1`. */
function spellingOf(word: string): string {
  return word.replace(/^--?|=.*/gs, "");
}

/** `--diff` for `--diff=1`. */
function withoutValue(word: string): string {
  return word.replace(/=.*/s, "");
}

function needsValue(word: string): boolean {
  const last = splitShortFlags(word).at(-1) ?? "";
  return !last.includes("=") && FLAG_BY_SPELLING.get(spellingOf(last))?.type === "string";
}

function isUnknownFlag(word: string): boolean {
  return isFlag(word) && !FLAG_BY_SPELLING.has(spellingOf(word));
}

function valuesOf(argv: ArgumentsCamelCase, flags: Flags): Record<string, unknown> {
  const given = Object.entries(argv).filter(([name]) => !["_", "--", "$0"].includes(name));
  return Object.fromEntries(
    given.map(([name, value]) => {
      const flag = flags[name];
      if (!flag && name.startsWith("no-")) throw new UsageError(`--${name} takes no value`);
      // It belongs to another command.
      if (!flag) throw unknownFlag(dashed(value === false ? `no-${name}` : name), flags);
      const values = [value].flat();
      for (const item of values) checkChoice(name, flag, String(item));
      return [name, flag.array ? values : values.at(-1)];
    }),
  );
}

function checkChoice(name: string, { choices, isValueOptional }: Flag, value: string): void {
  if (!choices || choices.includes(value) || (isValueOptional && value === "")) return;
  throw new UsageError(`--${name}: ${unknownName("value", value, choices)}`);
}

function unknownFlag(spelling: string, flags: Flags): UsageError {
  const known = Object.entries(flags).flatMap(([name, { type }]) =>
    type === "boolean" ? [`--${name}`, `--no-${name}`] : [`--${name}`],
  );
  return new UsageError(unknownName("flag", spelling, known, "see --help"));
}

function reworded(message: string): string {
  return message
    .replace(/^Not enough arguments following: (.*)/, (_, name: string) => `${dashed(name)} needs a value`)
    .replace(/^Argument unexpected for: (.*)/, (_, name: string) => `${dashed(name)} takes no value`);
}

function dashed(name: string): string {
  return name.length === 1 ? `-${name}` : `--${name}`;
}
