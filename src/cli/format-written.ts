import { realpathSync } from "node:fs";
import { type FormatFailure, runFormatCommand } from "../batch/format-command.js";
import { isEdited, type RunResult } from "../files/runner/results.js";
import { exitOnSignals, Interruption } from "./signals.js";

/** `--format-command` for a single run. It has no time limit. After a signal, kwfix exits once the command is gone. */
export async function formatWritten(
  command: string,
  { files, finishedRename = [] }: RunResult,
): Promise<FormatFailure | undefined> {
  const interruption = new Interruption();
  interruption.listen();
  const edited = files.filter(isEdited).map((file) => (file.movedTo ?? file).realPath);
  const finished = finishedRename.flatMap(({ path, movedTo = path, redo }) => (redo ? movedTo : []));
  const paths = [...new Set([...finished, ...edited])];
  const limits = { timeoutSeconds: Infinity, signal: interruption.signal };
  try {
    return await runFormatCommand(command, realpathSync.native("."), paths, limits);
  } finally {
    if (interruption.exitStatus !== undefined) {
      process.stderr.write("\nInterrupted. The fixes are written, but the formatter did not finish.\n");
      process.exit(interruption.exitStatus);
    }
    exitOnSignals();
  }
}
