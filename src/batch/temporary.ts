import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { explained } from "./errors.js";

/** Makes a folder in the system's temporary one, and returns its real path. */
export function makeTemporaryFolder(prefix: string): string {
  const make = (): string => realpathSync.native(mkdtempSync(path.join(tmpdir(), prefix)));
  return explained(`${tmpdir()}: cannot make a temporary folder in it`, make);
}
