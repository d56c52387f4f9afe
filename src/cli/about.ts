import { readFileSync } from "node:fs";
import { ExitStatus } from "./exit-status.js";
import type { Flags, FlagValues } from "./flag-table.js";
import type { GENERAL_FLAGS } from "./flags.js";
import { print } from "./output.js";

const MAX_WIDTH = 100;

/** Answers `--version` or `--help`. With neither, the command had nothing to work on, and the help is an error. */
export async function printAbout(
  asked: FlagValues<typeof GENERAL_FLAGS>,
  usage: string,
  flags: Flags,
  epilogue?: string,
): Promise<number> {
  if (asked.version) {
    await print(process.stdout, `kwfix ${version()}\n`);
    return ExitStatus.success;
  }

  await print(asked.help ? process.stdout : process.stderr, await helpText(usage, flags, epilogue));
  return asked.help ? ExitStatus.success : ExitStatus.failure;
}

async function helpText(usage: string, flags: Flags, epilogue?: string): Promise<string> {
  const { default: yargs } = await import("yargs");
  const parser = yargs([]).detectLocale(false).help(false).version(false).usage(usage);
  for (const [name, { group, alias, description, choices }] of Object.entries(flags)) {
    parser.option(name, { group, description: choices ? `${description}: ${choices.join(", ")}` : description });
    if (alias) parser.alias(name, alias);
  }
  if (epilogue) parser.epilogue(epilogue);
  return `${await parser.wrap(Math.min(MAX_WIDTH, process.stdout.columns || MAX_WIDTH)).getHelp()}\n`;
}

export function version(): string {
  // Relative to dist, where the build puts this code.
  const manifest = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")) as { version: string };
  return manifest.version;
}
