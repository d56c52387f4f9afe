import { realpathSync } from "node:fs";
import { runFormatCommand } from "../batch/format-command.js";
import { describeError } from "../files/disk/errors.js";
import { isEdited, type RunResult } from "../files/runner/results.js";
import { exitOnSignals, Interruption } from "./signals.js";

/** `--format-command` for a single run, with no time limit. Returns why it failed, if so. After a signal, kwfix exits. */
export async function formatWritten(
  command: string,
  { files, finishedRename = [] }: RunResult,
): Promise<string | undefined> {
  const interruption = new Interruption();
  interruption.listen();
  const edited = files.filter(isEdited).map((file) => (file.movedTo ?? file).realPath);
  const finished = finishedRename.flatMap(({ path, movedTo = path, redo }) => (redo ? movedTo : []));
  const paths = [...new Set([...finished, ...edited])];
  const limits = { timeoutSeconds: Infinity, signal: interruption.signal };
  try {
    await runFormatCommand(command, realpathSync.native("."), paths, limits);
    return undefined;
  } catch (error) {
    return describeError(error).replace(/\n|$/, "; the fixes are written$&");
  } finally {
    if (interruption.exitStatus !== undefined) {
      process.stderr.write("\nInterrupted. The fixes are written, but the formatter did not finish.\n");
      process.exit(interruption.exitStatus);
    }
    exitOnSignals();
  }
}
