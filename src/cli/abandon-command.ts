import { realpathSync } from "node:fs";
import { PendingRenames } from "../files/runner/pending-renames.js";
import { textErrors } from "../report/text.js";
import { ExitStatus, refuseTogether } from "./exit-status.js";
import { type FixFlagValues, overridesFrom } from "./flags.js";
import { colorsFor, print } from "./output.js";

/** `--abandon-rename`. It applies no fix. */
export async function runAbandonCommand(flags: FixFlagValues, paths: readonly string[]): Promise<number> {
  refuseTogether(flags, "abandon-rename", ["check", "diff", "interactive"]);
  const renames = new PendingRenames(realpathSync.native("."), paths, overridesFrom(flags));
  const outcome = renames.abandon() ? "Took back the interrupted rename.\n" : "No rename is pending.\n";
  const errors = textErrors(renames.failures, colorsFor(process.stderr, flags.color));
  if (!flags.silent) await print(process.stderr, errors || (flags.quiet ? "" : outcome));
  return errors ? ExitStatus.failure : ExitStatus.success;
}
