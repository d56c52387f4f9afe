import path from "node:path";
import { causeOf } from "../files/disk/errors.js";
import { commandError } from "./errors.js";
import { roomForPaths, shellCommand } from "./format-script.js";
import { type Limits, runCommand } from "./subprocess.js";

// The system also counts a pointer and a terminator for each.
const OVERHEAD_BYTES_PER_ARGUMENT = 9;

/** Runs `--format-command` in `folder` on `files`, all real paths. Many files take several runs, up to one that fails. */
export async function runFormatCommand(
  command: string,
  folder: string,
  files: readonly string[],
  limits: Limits,
): Promise<void> {
  const allPaths = files.map((file) => asArgument(folder, file));
  for (const paths of inRuns(allPaths, roomForPaths(command))) {
    const exit = await runCommand({ ...shellCommand(command, paths), cwd: folder }, limits).catch((error: unknown) => {
      throw new Error(`format command needs a shell, which cannot start: ${causeOf(error)}`);
    });
    if (exit.status !== 0) throw commandError(`format command ${exit.failure}`, exit.tail);
  }
}

/** With `./` before it, no name passes for an option (`-x.py`) or a file of arguments (`@x.py`). */
function asArgument(folder: string, file: string): string {
  const relative = path.relative(folder, file);
  return path.isAbsolute(relative) || relative.startsWith(`..${path.sep}`) ? relative : `.${path.sep}${relative}`;
}

function* inRuns(paths: readonly string[], room: number): Generator<string[]> {
  let run: string[] = [];
  let bytes = 0;
  for (const next of paths) {
    const size = Buffer.byteLength(next) + OVERHEAD_BYTES_PER_ARGUMENT;
    if (run.length > 0 && bytes + size > room) {
      yield run;
      [run, bytes] = [[], 0];
    }
    run.push(next);
    bytes += size;
  }
  if (run.length > 0) yield run;
}
