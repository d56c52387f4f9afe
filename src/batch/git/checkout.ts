import { existsSync } from "node:fs";
import path from "node:path";
import { foldersFrom } from "../../files/disk/paths.js";

/** The root of the git checkout that holds `folder`, which is a real path. */
export function checkoutRootOf(folder: string): string | undefined {
  return foldersFrom(folder).find((it) => existsSync(path.join(it, ".git")));
}
