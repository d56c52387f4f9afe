import { resolve } from "node:path";
import { nearestRealPath, pathWithin } from "../files/disk/paths.js";
import type { FileResult } from "../files/runner/results.js";

/** A file as SARIF and annotations take it. */
export interface ReportedFile extends FileResult {
  /** For a file of a repository that was given by its address. Not every address can be written as a URL. */
  readonly remote?: { readonly url: string | undefined };
}

/** In GitHub Actions, the folder that GitHub takes paths to be relative to, wherever the step runs. */
export function githubWorkspace(): string | undefined {
  const { GITHUB_WORKSPACE } = process.env;
  return GITHUB_WORKSPACE ? nearestRealPath(GITHUB_WORKSPACE) : undefined;
}

/** The way down from `root` to a local file, with `/`, or nothing if the file is elsewhere. */
export function pathUnder(root: string, { realPath }: FileResult): string | undefined {
  const way = pathWithin(root, resolve(realPath));
  return way === "" ? "." : way;
}
