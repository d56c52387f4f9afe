import { fileURLToPath } from "node:url";

/** Nothing for a URI that names no file of this machine, such as `git:/a.py` or, outside Windows, `file://host/a.py`. */
export function pathOf(uri: string): string | undefined {
  try {
    const path = fileURLToPath(uri);
    return path.includes("\0") ? undefined : path;
  } catch {
    return undefined;
  }
}

/** Neovim calls a buffer without a name `file://`. */
export function isUntitled(uri: string): boolean {
  return uri.startsWith("untitled:") || uri === "file://";
}
