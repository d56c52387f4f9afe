import { createRequire } from "node:module";
import type * as Server from "../server/server.js";
import { refuseTogether, UsageError } from "./exit-status.js";
import { type FixFlagValues, overridesFrom } from "./flags.js";
import { version } from "./about.js";

// They say what to do with the findings, which is for the editor to decide.
const NOT_FOR_A_SERVER = [
  "check",
  "diff",
  "interactive",
  "add-ignore",
  "format-command",
  "output-format",
  "pre-commit",
  "stdin-filename",
] as const;

export function runServerCommand(flags: FixFlagValues, paths: readonly string[]): Promise<never> {
  if (paths.length > 0) throw new UsageError("--server takes no paths; the editor sends its files");
  refuseTogether(flags, "server", NOT_FOR_A_SERVER);
  // An `import` would put it into this bundle. See scripts/build.js.
  const { serve } = createRequire(import.meta.url)("./server.cjs") as typeof Server;
  return serve(overridesFrom(flags), version());
}
