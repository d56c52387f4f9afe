import { join } from "node:path";
import type { FileFinding } from "../../files/runner/results.js";
import { nearestRealPath } from "../../files/disk/paths.js";
import type { ReportedFile } from "../../report/workspace.js";
import type { Entry } from "../entry.js";
import { isUrl, urlOf } from "../list/repository.js";

const NO_EXCERPT = { before: "", marked: "", after: "" };

/** An entry in the shape that the reports of a single run take. Each path starts with the repository. */
export function asFileResults({ repo, findings, moves = [], errors }: Entry): ReportedFile[] {
  const locate = locatorFor(repo);
  const result = (path: string, own: FileFinding[]): ReportedFile => ({
    path: repo === "." ? path : `${repo}${repo.endsWith("/") ? "" : "/"}${path}`,
    ...locate(path),
    findings: own,
  });
  return [
    ...findings.map((finding) => result(finding.path, [{ ...finding, excerpt: NO_EXCERPT }])),
    ...moves.map(({ path, to, group }) => ({ ...result(path, []), movedTo: { ...result(to, []), group } })),
    ...errors.map((error) => ({ ...result(error.path, []), error: { ...error, line: error.line ?? undefined } })),
  ];
}

/** The same, and why the repository failed as one more error. */
export function withFailure(entry: Entry): ReportedFile[] {
  const { repo, reason } = entry;
  if (reason === null) return asFileResults(entry);
  return [...asFileResults(entry), { path: repo, ...locatorFor(repo)(""), findings: [], error: { message: reason } }];
}

function locatorFor(repo: string): (path: string) => Pick<ReportedFile, "realPath" | "remote"> {
  if (isUrl(repo)) return (path) => ({ realPath: path, remote: { url: urlOf(repo, path) } });
  const folder = nearestRealPath(repo);
  return (path) => ({ realPath: join(folder, path) });
}
