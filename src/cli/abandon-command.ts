import { realpathSync } from "node:fs";
import { PendingRenames } from "../files/runner/pending-renames.js";
import { textErrors } from "../report/text.js";
import { ExitStatus, UsageError } from "./exit-status.js";
import { type FixFlagValues, overridesFrom } from "./flags.js";
import { colorsFor, print } from "./output.js";

/** `--abandon-rename`. It applies no fix. */
export async function runAbandonCommand(flags: FixFlagValues, paths: readonly string[]): Promise<number> {
  for (const name of ["check", "diff", "interactive"] as const) {
    if (flags[name]) throw new UsageError(`--abandon-rename and --${name} cannot be combined`);
  }
  const renames = new PendingRenames(realpathSync.native("."), paths, overridesFrom(flags));
  const outcome = renames.abandon() ? "Took back the interrupted rename.\n" : "No rename is pending.\n";
  const errors = textErrors(renames.failures, colorsFor(process.stderr, flags.color));
  if (!flags.silent) await print(process.stderr, errors || (flags.quiet ? "" : outcome));
  return errors ? ExitStatus.failure : ExitStatus.success;
}
