import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { RULES } from "../engine/catalog.js";
import type { FileError } from "../files/disk/errors.js";
import { childPath, nearestRealPath } from "../files/disk/paths.js";
import { type FileFinding, isLeft, type PlacedEdit, type RunResult } from "../files/runner/results.js";
import { ITEMS, jsonText } from "./json-text.js";
import { location, type Mode } from "./text.js";
import { githubWorkspace, pathUnder, type ReportedFile } from "./workspace.js";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT_ID = "SRCROOT";

/** SARIF 2.1.0. Relative URIs are based on the working directory, or on the workspace, where GitHub looks for them. */
export function sarifReport(run: Pick<RunResult, "files" | "rules">, mode: Mode, version: string): Iterable<string> {
  const root = githubWorkspace() ?? nearestRealPath(process.cwd());
  const rules = RULES.filter((rule) => run.rules.includes(rule.name));
  const hasSuppressions = mode.writes && run.files.some(({ findings }) => findings.some(({ ignored }) => ignored));
  const result = (file: ReportedFile, finding: FileFinding): object => {
    const { rule, fix, title, assumptions, assumed, group, applied, isSyntaxError, ignored, cell, fileLine } = finding;
    // A region is part of the file as stored, which for a notebook is JSON.
    const region = fileLine === undefined ? rangeOf(finding) : { startLine: fileLine };
    return {
      ruleId: rule,
      ruleIndex: rules.findIndex(({ name }) => name === rule),
      level: !isLeft(finding) && mode.writes ? "note" : "warning",
      ...messageAndLocation(root, file, finding, region),
      fixes: fixesOf(root, file, finding),
      // A log has them for all of its results or for none (section 3.27.23).
      suppressions: hasSuppressions ? (ignored ? [{ kind: "inSource" }] : []) : undefined,
      properties: { fix, title, assumptions, assumed, group, applied, isSyntaxError, ignored, cell },
    };
  };
  function* results(): Generator<object> {
    for (const file of run.files) for (const finding of file.findings) yield result(file, finding);
  }
  const notifications = run.files.flatMap((file) => (file.error ? [notification(root, file, file.error)] : []));
  const descriptors = rules.map(({ name, summary, explanation }) => ({
    id: name,
    shortDescription: plainText(summary),
    fullDescription: plainText(explanation),
    help: plainText(explanation),
  }));
  const sarifRun = {
    tool: { driver: { name: "kwfix", version, semanticVersion: version, rules: descriptors } },
    invocations: [{ executionSuccessful: notifications.length === 0, toolExecutionNotifications: notifications }],
    originalUriBaseIds: { [ROOT_ID]: { uri: pathToFileURL(childPath(root, "")).href } },
    columnKind: "unicodeCodePoints",
    newlineSequences: ["\r\n", "\n", "\r"],
    results: ITEMS,
  };
  return jsonText({ $schema: SCHEMA, version: "2.1.0", runs: [sarifRun] }, results());
}

function fixesOf(root: string, file: ReportedFile, finding: FileFinding): object[] | undefined {
  // One place of a rename is no fix, and SARIF cannot move a file.
  if (finding.group !== undefined) return undefined;
  const edits = finding.fileEdits ?? finding.edits ?? [];
  const artifactLocation = edits.length > 0 && artifactLocationOf(root, file);
  if (!artifactLocation) return undefined;
  const replacements = edits.map((edit) => ({ deletedRegion: rangeOf(edit), insertedContent: { text: edit.text } }));
  // A batch result that an earlier release stored has no title.
  const description = plainText(finding.title ?? `Apply the ${finding.fix} fix of ${finding.rule}`);
  return [{ description, artifactChanges: [{ artifactLocation, replacements }] }];
}

function notification(root: string, file: ReportedFile, error: FileError): object {
  const region = error.cell === undefined && error.line !== undefined ? { startLine: error.line } : undefined;
  return { level: "error", ...messageAndLocation(root, file, error, region) };
}

function rangeOf({ line, column, endLine, endColumn }: Omit<PlacedEdit, "text">): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

function messageAndLocation(root: string, file: ReportedFile, about: FileError, region: object | undefined): object {
  const artifactLocation = artifactLocationOf(root, file);
  if (!artifactLocation) return { message: plainText(`${location(file.path, about)}: ${about.message}`) };
  const cell = about.cell === undefined ? "" : `Cell ${about.cell}, line ${about.line}: `;
  return { message: plainText(cell + about.message), locations: [{ physicalLocation: { artifactLocation, region } }] };
}

/** Absolute for a file that is not under `root`, since a URI must not climb out of its base with `..`. */
function artifactLocationOf(root: string, file: ReportedFile): object | undefined {
  if (file.remote) return file.remote.url === undefined ? undefined : { uri: file.remote.url };
  const path = pathUnder(root, file);
  if (path === undefined) return { uri: pathToFileURL(resolve(file.realPath)).href };
  return { uri: path.split("/").map(encodeURIComponent).join("/"), uriBaseId: ROOT_ID };
}

/** In SARIF's text, `{0}` is a placeholder (section 3.11.5) and `[a](1)` a link (3.11.6). */
function plainText(text: string): object {
  const withoutLinks = text.includes("](") ? text.replace(/[\\[\]]/g, "\\$&") : text;
  return { text: withoutLinks.replace(/[{}]/g, "$&$&") };
}
