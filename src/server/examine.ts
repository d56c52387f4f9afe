import * as lsp from "vscode-languageserver";
import type { Diagnosis, RuleDiagnostic } from "../engine/diagnose.js";
import { plannedFor } from "../engine/fixing/planned.js";
import type { Source } from "../engine/program/host.js";
import type { Rename } from "../engine/program/renames.js";
import { FileProblem } from "../files/disk/errors.js";
import { SourceFault, SYNTAX_ERROR } from "../python/text/faults.js";
import type { ShownSource } from "./editor-text.js";
import type { Folder, OpenFile } from "./folder.js";
import type { Purpose } from "./renames.js";
import type { Workspace } from "./workspace.js";

/** The findings of an open file as it is now. */
export interface Examined extends Diagnosis, ShownSource {
  readonly file: OpenFile;
  readonly folder: Folder;
  readonly renames: readonly Rename[];
}

/** Nothing for a file that is excluded or has a syntax error. */
export async function examine(
  workspace: Workspace,
  file: OpenFile,
  purpose: Purpose = "diagnostics",
): Promise<Examined | undefined> {
  const folder = workspace.folderOf(file.path);
  const shown = folder.show(file);
  if (!shown) return undefined;
  const { source } = shown;
  try {
    const roots = workspace.folders.map(({ host }) => host.root);
    const otherOpen = (): Source[] => sourcesBeside(file, workspace, folder);
    const renames = await folder.renames.plan(source, { roots, otherOpen }, purpose);
    return { ...shown, file, folder, renames, ...folder.program.diagnose(source, plannedFor(source, renames)) };
  } catch (error) {
    if (error instanceof SourceFault && error.message.startsWith(SYNTAX_ERROR)) return undefined;
    throw error;
  }
}

/** Those of the other open files. For one that is not shown, such as a generated one, the disk's text counts. */
function sourcesBeside(file: OpenFile, workspace: Workspace, folder: Folder): Source[] {
  return [...workspace.files.values()].flatMap((other) => {
    try {
      return other.path === file.path ? [] : (folder.show(other)?.source ?? []);
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      return [];
    }
  });
}

/** Those of one file, by the URI of their buffer or cell. */
export type FileDiagnostics = Readonly<Record<string, lsp.Diagnostic[]>>;

export async function diagnose(workspace: Workspace, file: OpenFile): Promise<FileDiagnostics> {
  const examined = await examine(workspace, file);
  if (!examined) return {};
  const byBuffer: Record<string, lsp.Diagnostic[]> = {};
  for (const diagnostic of examined.diagnostics) {
    if (diagnostic.isAlternative) continue;
    (byBuffer[examined.spanOf(diagnostic.focus).buffer.uri] ??= []).push(diagnosticOf(examined, diagnostic));
  }
  return byBuffer;
}

export function diagnosticOf(examined: Examined, diagnostic: RuleDiagnostic): lsp.Diagnostic {
  const span = examined.spanOf(diagnostic.focus);
  return {
    range: span.buffer.rangeOf(span),
    severity: diagnostic.isSyntaxError ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
    source: "kwfix",
    code: diagnostic.rule,
    message: diagnostic.message,
  };
}
