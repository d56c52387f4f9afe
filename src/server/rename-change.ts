import type * as lsp from "vscode-languageserver";
import type { RuleDiagnostic } from "../engine/diagnose.js";
import { plannedFor } from "../engine/fixing/planned.js";
import type { Source } from "../engine/program/host.js";
import { editsOf } from "../engine/program/renames.js";
import type { TextEdit } from "../engine/types.js";
import { FileProblem } from "../files/disk/errors.js";
import { readTransient } from "../files/disk/read.js";
import { fromByteString } from "../files/documents/bytes.js";
import { embedsCode } from "../files/documents/file-kinds.js";
import { withName } from "../files/program/rename-reach.js";
import { type Change, EditorText, type InBuffer, shownInOne } from "./editor-text.js";
import { examine } from "./examine.js";
import type { Folder, OpenFile } from "./folder.js";
import { codeIn } from "./notebook.js";
import type { Workspace } from "./workspace.js";

/** The rename that was offered at a place of this file, in all of its project. Throws a FileProblem that says why there is none. */
export async function renameChange(workspace: Workspace, file: OpenFile, offered: RuleDiagnostic): Promise<Change> {
  // A file that is not open has no version, so nothing else would keep a stale edit from it.
  workspace.refresh();
  const examined = await examine(workspace, file, "edit");
  const isOffered = ({ site }: RuleDiagnostic): boolean => site.start === offered.site.start;
  const rename = examined?.renames.find((it) => it.diagnostics.get(examined.source)?.some(isOffered));
  if (!examined || !rename?.fix) {
    throw new FileProblem(rename?.diagnostics.values().next().value?.[0]?.message ?? "nothing to rename");
  }
  // The offer rests on a first look at the project, which may have missed a doubt.
  if (rename.fix.applicability === "unsafe" && offered.fix?.applicability === "safe") {
    throw new FileProblem(`the rename is in doubt (${rename.fix.reason}); the command lists the places`);
  }

  const { folder } = examined;
  const edits: InBuffer<TextEdit>[] = [];
  for (const source of editsOf(rename).keys()) {
    const result = await folder.program.fix(source, () => false, plannedFor(source, [rename], [rename]));
    if (result.error) throw new FileProblem(`${source.path}: ${result.error.message}`);
    edits.push(...inBuffers(workspace, folder, source, result.edits));
  }
  // A module moves before the package that holds it.
  const moved = [...new Set(rename.moves)].sort((a, b) => b.length - a.length);
  const moves = moved.map((path): lsp.RenameFile => ({
    kind: "rename",
    oldUri: folder.uriOf(path),
    newUri: folder.uriOf(withName(path, rename.name)),
  }));
  return { edits, moves };
}

/** For a file that is not open, they refer to the buffer that the editor would have if it opened the file as text. */
function inBuffers(
  workspace: Workspace,
  folder: Folder,
  source: Source,
  edits: readonly TextEdit[],
): InBuffer<TextEdit>[] {
  const { path } = source;
  const { client, encoding } = workspace.setup;
  const open = [...workspace.files.values()].find((file) => file.path === path);
  const shown = open && folder.show(open);
  if (shown) return shown.editsOf(edits);
  const bufferOf = (text: string): EditorText => new EditorText(folder.uriOf(path), null, text, encoding);
  if (!open && !embedsCode(path)) return shownInOne(bufferOf(source.text), source).editsOf(edits);

  // The editor may have unsaved changes in a file of a kind that it does not tell of.
  if (open || !source.isNotebook || !client.notebookDocument) {
    throw new FileProblem(`the rename needs ${path}, which only the command can change`);
  }
  const bytes = Buffer.from(readTransient(path));
  const textBefore = (offset: number): string => new TextDecoder().decode(bytes.subarray(0, offset));
  const buffer = bufferOf(textBefore(bytes.length));
  return codeIn(bytes, workspace.grammar)
    .toByteEdits(edits)
    .map(({ start, end, text }) => ({
      buffer,
      start: textBefore(start).length,
      end: textBefore(end).length,
      text: fromByteString(text).toString(),
    }));
}
