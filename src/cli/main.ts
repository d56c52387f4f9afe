// The entry point of the command and of its workers. Each imports its modules only when it runs.
import { describeError } from "../files/disk/errors.js";
import type { CommandLine } from "./command-line.js";
import { ExitStatus, UsageError } from "./exit-status.js";

export async function main(argv: readonly string[]): Promise<never> {
  // A run that stalls must not pass for one that finished.
  process.exitCode = ExitStatus.failure;
  // Exiting at once spares the wait for workers to wind down.
  process.exit(await dispatch(argv).catch(reportFailure));
}

/** Makes this thread or process a worker. */
export async function work(): Promise<void> {
  await import("../files/runner/worker.js");
}

async function dispatch(argv: readonly string[]): Promise<number> {
  let line = await parse(argv);
  if (process.platform === "win32" && line.command !== "rules" && line.positionals.some((it) => /[*?]/.test(it))) {
    line = { ...line, positionals: line.positionals.flatMap((await import("./wildcards.js")).expandWildcards) };
  }
  switch (line.command) {
    case "fix":
      return (await import("./fix-command.js")).runFixCommand(line);
    case "batch":
      return (await import("./batch-command.js")).runBatchCommand(line);
    case "rules":
      return (await import("./rules-command.js")).runRulesCommand(line);
  }
}

async function parse(argv: readonly string[]): Promise<CommandLine> {
  // yargs asks for the working directory as it loads. If that is gone, the error must be reported like any other.
  const { parseCommandLine } = await import("./command-line.js");
  try {
    return parseCommandLine(argv);
  } catch (error) {
    // The message may quote a repository's URL that stands in the wrong place.
    if (error instanceof Error) error.message = (await import("../batch/passwords.js")).hideSecrets(error.message);
    throw error;
  }
}

async function reportFailure(error: unknown): Promise<number> {
  const [{ visible }, { print }] = await Promise.all([import("../report/terminal.js"), import("./output.js")]);
  const message = `error: ${visible(describeError(error))}\n`;
  const isBug = !(error instanceof UsageError) && (error instanceof TypeError || error instanceof RangeError);
  await print(process.stderr, isBug ? `${message}${error.stack}\n` : message).catch(() => undefined);
  return ExitStatus.failure;
}
