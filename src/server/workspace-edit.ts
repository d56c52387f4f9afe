import type * as lsp from "vscode-languageserver";
import { plannedFor } from "../engine/planned.js";
import type { TextEdit } from "../engine/types.js";
import { embedsCode } from "../files/documents/open.js";
import { placesOf, withName } from "../files/program/rename-reach.js";
import type { EditorText } from "./editor-text.js";
import type { Session } from "./session.js";

/** What a code action does. */
export interface Change {
  readonly edits: ReadonlyMap<EditorText, readonly TextEdit[]>;
  /** They follow the edits, in this order. */
  readonly moves?: readonly lsp.RenameFile[];
}

export function workspaceEdit({ edits, moves = [] }: Change, client: lsp.ClientCapabilities): lsp.WorkspaceEdit {
  // With a version, the client refuses the edit once the buffer has changed.
  const documents = [...edits].map(([buffer, inBuffer]) => ({
    textDocument: { uri: buffer.uri, version: buffer.version },
    edits: buffer.editsOf(inBuffer),
  }));
  return client.workspace?.workspaceEdit?.documentChanges || moves.length > 0
    ? { documentChanges: [...documents, ...moves] }
    : { changes: Object.fromEntries(documents.map((it) => [it.textDocument.uri, it.edits])) };
}

/** The rename of a word of this buffer in all of its project, or why there is none. */
export async function renameChange(session: Session, uri: string, word: string): Promise<Change | string> {
  // A file that is not open has no version, so nothing else would keep a stale edit from it.
  session.refresh();
  const examined = await session.examine(uri, "edit");
  const rename = examined?.renames.find((it) => it.word === word);
  if (!rename?.fix) return rename?.diagnostics.values().next().value?.[0]?.message ?? "nothing to rename";

  const edits = new Map<EditorText, readonly TextEdit[]>();
  for (const source of rename.fix.edits.keys()) {
    if (embedsCode(source.path)) return `the rename needs ${source.path}, which only the command can change`;
    const result = await session.program.fix(source, () => false, plannedFor(source, [rename], [rename]));
    if (result.error) return `${source.path}: ${result.error.message}`;
    edits.set(session.bufferOf(source), result.edits);
  }
  // A module moves before the package that holds it.
  const moved = [...new Set(rename.fix.moves.flatMap(placesOf))].sort((a, b) => b.length - a.length);
  const moves = moved.map((path): lsp.RenameFile => ({
    kind: "rename",
    oldUri: session.uriOf(path),
    newUri: session.uriOf(withName(path, rename.name)),
  }));
  return { edits, moves };
}
