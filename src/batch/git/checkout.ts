import { existsSync } from "node:fs";
import path from "node:path";

/** The root of the git checkout that holds `folder`, which is a real path. */
export function checkoutRootOf(folder: string): string | undefined {
  if (existsSync(path.join(folder, ".git"))) return folder;
  const parent = path.dirname(folder);
  return parent === folder ? undefined : checkoutRootOf(parent);
}

export function isBareRepository(folder: string): boolean {
  return ["HEAD", "objects", "refs"].every((name) => existsSync(path.join(folder, name)));
}
