// How the shell gets `--format-command` and its paths. The paths are never part of the text that it reads as code.
import type { Command } from "./subprocess.js";

const IS_WINDOWS = process.platform === "win32";
const PATHS = '"$@"';
const PATHS_VARIABLE = "KWFIX_PATHS";
// After an operator the shell would run the first path, or write to it. After a comment it would drop them all.
const OPEN_END = IS_WINDOWS ? /[&|<>^]$/ : /[;&|<>\\]$|(?:^|[\s;&|])#.*$/;

/** `sh` gets the paths as its own arguments. `cmd` has none, so it gets them in a variable. */
export function shellCommand(command: string, paths: readonly string[]): Omit<Command, "cwd"> {
  const script = scriptFor(command);
  if (!IS_WINDOWS) return { program: "sh", args: ["-c", script, "sh", ...paths] };
  const env = { [PATHS_VARIABLE]: paths.map(quotedForCmd).join(" ") };
  return { program: script.replaceAll(PATHS, `%${PATHS_VARIABLE}%`), shell: true, env };
}

/**
 * No name on Windows can hold a quote. In a pipe, and under wine, `cmd` expands a line twice, so `a%OS%.py` is written
 * `"a"%"OS"%".py"`, which names no variable. The program joins the pieces, and halves the backslashes before a quote.
 */
function quotedForCmd(path: string): string {
  return `"${path.replace(/(\\*)(%+)/g, '$1$1"$2"')}"`;
}

/** How many bytes of paths one run may get. */
export function roomForPaths(command: string): number {
  // Well under what any POSIX system allows, which leaves room for the environment.
  if (!IS_WINDOWS) return 100_000;
  // A line of `cmd` has at most 8,191 characters once its variables are expanded.
  return (8000 - command.length) / (scriptFor(command).split(PATHS).length - 1);
}

/** Why the paths could not be given to this command, if so. */
export function faultInFormatCommand(command: string): string | undefined {
  const isOpen = !placesPaths(command) && OPEN_END.test(command.trimEnd());
  return isOpen ? `the paths cannot follow it; write ${PATHS} where they belong` : undefined;
}

function scriptFor(command: string): string {
  return placesPaths(command) ? command : `${command.trimEnd()} ${PATHS}`;
}

function placesPaths(command: string): boolean {
  return IS_WINDOWS ? command.includes(PATHS) : command.includes("$@") || command.includes("${@");
}
