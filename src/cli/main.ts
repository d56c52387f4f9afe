// The entry point of the command and of its workers. Each imports its modules only when it runs.
import { hideSecrets } from "../batch/passwords.js";
import { describeError } from "../files/disk/errors.js";
import { ExitStatus } from "./exit-status.js";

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
  let line = (await import("./command-line.js")).parseCommandLine(argv);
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

async function reportFailure(error: unknown): Promise<number> {
  const [{ visible }, { print }] = await Promise.all([import("../report/terminal.js"), import("./output.js")]);
  const stack = error instanceof TypeError || error instanceof RangeError ? `${error.stack}\n` : "";
  // The message may quote a repository's URL that stands in the wrong place, such as after --from.
  const message = `error: ${visible(hideSecrets(describeError(error)))}\n${hideSecrets(stack)}`;
  await print(process.stderr, message).catch(() => undefined);
  return ExitStatus.failure;
}
