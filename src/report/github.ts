import { resolve } from "node:path";
import { isLeft } from "../files/runner/results.js";
import { withRenamesOnce } from "./groups.js";
import { visible } from "./terminal.js";
import { appliedMark, location, type Mode } from "./text.js";
import { githubWorkspace, pathUnder, type ReportedFile } from "./workspace.js";

type Properties = Readonly<Record<string, string | number | undefined>>;

/** Workflow commands that GitHub Actions shows as annotations. */
export function githubReport(files: readonly ReportedFile[], mode: Mode): string {
  const workspace = githubWorkspace();
  const commands = withRenamesOnce(files).flatMap((reported) => {
    const { findings, error, remote } = reported;
    const path =
      workspace === undefined || remote
        ? reported.path
        : (pathUnder(workspace, reported) ?? resolve(reported.realPath));
    // GitHub can annotate only the repository that the workflow runs in.
    const file = remote ? undefined : path;
    const annotations = findings.map((finding) => {
      const { line, column, endLine, endColumn, fileLine } = finding;
      // GitHub takes columns only for a single line, and knows a notebook only as JSON.
      const columns = line === endLine ? { col: column, endColumn } : {};
      const range = fileLine === undefined ? { line, endLine, ...columns } : { line: fileLine };
      const isSettled = !isLeft(finding) && mode.writes;
      const status = isSettled ? (finding.applied ? appliedMark(finding) : " [ignored]") : "";
      const level = mode.check ? "error" : isSettled ? "notice" : "warning";
      const message = `${location(path, finding)}: ${finding.rule} ${visible(finding.message)}${status}`;
      return command(level, { title: `kwfix (${finding.rule})`, file, ...range }, message);
    });
    if (!error) return annotations;
    const properties = { title: "kwfix", file, line: error.cell === undefined ? error.line : undefined };
    return [...annotations, command("error", properties, `${location(path, error)}: ${visible(error.message)}`)];
  });
  return commands.join("");
}

function command(level: string, properties: Properties, message: string): string {
  const pairs = Object.entries(properties).flatMap(([key, value]) =>
    value === undefined ? [] : [`${key}=${visible(String(value).replace(/[%\r\n:,]/g, encodeURIComponent))}`],
  );
  return `::${level} ${pairs.join(",")}::${message.replace(/[%\r\n]/g, encodeURIComponent)}\n`;
}
