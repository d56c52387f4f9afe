import { readFileSync } from "node:fs";
import { ExitStatus } from "./exit-status.js";
import type { Flags, FlagValues } from "./flag-table.js";
import type { GENERAL_FLAGS } from "./flags.js";
import { print } from "./output.js";

/** Answers `--version` or `--help`. With neither, the command had nothing to work on, and the help is an error. */
export async function printAbout(
  asked: FlagValues<typeof GENERAL_FLAGS>,
  usage: string,
  flags: Flags,
  epilogue: string,
): Promise<number> {
  if (asked.version) {
    await print(process.stdout, `kwfix ${version()}\n`);
    return ExitStatus.success;
  }
  const { helpText } = await import("./help.js");
  await print(asked.help ? process.stdout : process.stderr, await helpText(usage, flags, epilogue));
  return asked.help ? ExitStatus.success : ExitStatus.failure;
}

export function version(): string {
  // Relative to dist, where the build puts this code.
  const manifest = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8")) as { version: string };
  return manifest.version;
}
