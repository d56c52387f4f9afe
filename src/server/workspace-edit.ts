import type * as lsp from "vscode-languageserver";
import type { TextEdit } from "../engine/types.js";
import type { InBuffer } from "./shown-source.js";

/** What a code action does. */
export interface Change {
  readonly edits: readonly InBuffer<TextEdit>[];
  /** They follow the edits, in this order. */
  readonly moves?: readonly lsp.RenameFile[];
}

export function workspaceEdit({ edits, moves = [] }: Change, client: lsp.ClientCapabilities): lsp.WorkspaceEdit {
  // With a version, the client refuses the edit once the buffer has changed.
  const documents = [...new Set(edits.map(({ buffer }) => buffer))].map((buffer) => ({
    textDocument: { uri: buffer.uri, version: buffer.version },
    edits: buffer.editsOf(edits.filter((edit) => edit.buffer === buffer)),
  }));
  return client.workspace?.workspaceEdit?.documentChanges || moves.length > 0
    ? { documentChanges: [...documents, ...moves] }
    : { changes: Object.fromEntries(documents.map((it) => [it.textDocument.uri, it.edits])) };
}
