import * as lsp from "vscode-languageserver";
import { FileProblem } from "../files/disk/errors.js";
import type { Change } from "./editor-text.js";
import { examine } from "./examine.js";
import { type Offer, offersAt } from "./offers.js";
import type { Workspace } from "./workspace.js";

/** What an action without an edit carries, so that it can be found again. */
interface ActionData {
  readonly uri: string;
  /** Of all the buffers of its file. */
  readonly versions: string;
  readonly range: lsp.Range;
}

/** Their edits come at once, unless the client asks for one when it is chosen: by resolving it, or as a command. */
export async function listActions(workspace: Workspace, params: lsp.CodeActionParams): Promise<lsp.CodeAction[]> {
  const { client } = workspace.setup;
  const { uri } = params.textDocument;
  const { range, context } = params;
  const { offers, versions } = await offersIn(workspace, uri, range, context.only);
  const { dataSupport, resolveSupport } = client.textDocument?.codeAction ?? {};
  if (!takesLiterals(client) || (dataSupport && resolveSupport?.properties.includes("edit"))) {
    const data: ActionData = { uri, versions, range };
    return offers.map(({ action }) => ({ ...action, data }));
  }
  const actions: lsp.CodeAction[] = [];
  for (const offer of offers) {
    try {
      actions.push({ ...offer.action, edit: workspaceEdit(await offer.change(), client) });
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
    }
  }
  return actions;
}

/** Refuses an action that is no longer offered, because the buffer or a callee has changed. */
export async function resolveAction(workspace: Workspace, action: lsp.CodeAction): Promise<lsp.CodeAction> {
  // Some clients also resolve an action that came with its edit.
  if (!action.data) return action;
  const data = action.data as ActionData;
  workspace.refreshIfWritten();
  const { offers, versions } = await offersIn(workspace, data.uri, data.range, action.kind ? [action.kind] : undefined);
  const offer = versions === data.versions && offers.find((it) => keyOf(it.action) === keyOf(action));
  if (!offer) throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, "the code has changed; ask again");
  try {
    return { ...action, edit: workspaceEdit(await offer.change(), workspace.setup.client) };
  } catch (error) {
    throw error instanceof FileProblem ? new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, error.message) : error;
  }
}

/** Any other client takes only commands for an answer. */
export function takesLiterals(client: lsp.ClientCapabilities): boolean {
  return client.textDocument?.codeAction?.codeActionLiteralSupport !== undefined;
}

async function offersIn(
  workspace: Workspace,
  uri: string,
  range: lsp.Range,
  kinds?: readonly string[],
): Promise<{ offers: Offer[]; versions: string }> {
  const file = workspace.fileShowing(uri);
  const versions = file?.content.buffers.map(({ version }) => version).join() ?? "";
  const examined = file && (await examine(workspace, file));
  return { offers: examined ? offersAt(workspace, examined, { uri, range }, kinds) : [], versions };
}

/** Two findings of a line may have fixes with one title. */
function keyOf({ title, diagnostics }: lsp.CodeAction): string {
  const { code, range } = diagnostics?.[0] ?? {};
  return [title, code, range?.start.line, range?.start.character, range?.end.line, range?.end.character].join();
}

function workspaceEdit({ edits, moves = [] }: Change, client: lsp.ClientCapabilities): lsp.WorkspaceEdit {
  // With a version, the client refuses the edit once the buffer has changed.
  const documents = [...new Set(edits.map(({ buffer }) => buffer))].map((buffer) => ({
    textDocument: { uri: buffer.uri, version: buffer.version },
    edits: buffer.editsOf(edits.filter((edit) => edit.buffer === buffer)),
  }));
  return client.workspace?.workspaceEdit?.documentChanges || moves.length > 0
    ? { documentChanges: [...documents, ...moves] }
    : { changes: Object.fromEntries(documents.map((it) => [it.textDocument.uri, it.edits])) };
}
