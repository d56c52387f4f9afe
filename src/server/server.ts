// The entry point of the language server, and of its analysis thread.
import { setFlagsFromString } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import * as lsp from "vscode-languageserver";
import type { Overrides } from "../files/config/options.js";
import { tuneV8For } from "../files/runner/v8-tuning.js";
import { loadGrammar } from "../python/syntax/grammar.js";
import { DISK_CHANGED, RESOLVE_ACTION, runAnalysisThread, startAnalysisThread } from "./analysis-thread.js";
import { Answers } from "./answers.js";
import { takesLiterals } from "./code-actions.js";
import { WATCHED_PATTERNS } from "./disk-changes.js";
import { chooseEncoding } from "./editor-text.js";
import { IsolatedHost } from "./hosts.js";
import { connectToEditor } from "./lifecycle.js";
import { FIX_ALL, NOTEBOOK_FIX_ALL } from "./offers.js";
import { Publisher, pullsDiagnostics } from "./publisher.js";
import { type Setup, Workspace } from "./workspace.js";

/** Its argument is a code action. It stands in for that action with a client that takes no literals. */
const APPLY_ACTION = "kwfix.applyAction";

if (parentPort) void runAnalysisThread(parentPort, workerData as Setup);

/** Serves an editor on stdin and stdout. The connection ends the process. */
export async function serve(overrides: Overrides, version: string): Promise<never> {
  tuneV8For("one thread");
  // Most code runs once for a keystroke, so V8 would interpret it for the first hundreds of them.
  setFlagsFromString("--always-sparkplug");
  const grammar = await loadGrammar();
  const connection = connectToEditor();
  connection.onInitialize(({ capabilities: client, workspaceFolders, rootUri }) => {
    const folderUris = workspaceFolders?.length ? workspaceFolders.map(({ uri }) => uri) : [rootUri ?? []].flat();
    const setup: Setup = { overrides, client, folderUris, encoding: chooseEncoding(client.general?.positionEncodings) };
    new Server(connection, new Workspace(setup, grammar, IsolatedHost)).listen();
    return { serverInfo: { name: "kwfix", version }, capabilities: capabilitiesFor(setup) };
  });
  connection.listen();
  return new Promise(() => undefined);
}

function capabilitiesFor({ client, encoding }: Setup): lsp.ServerCapabilities {
  const codeActionKinds = [lsp.CodeActionKind.QuickFix, FIX_ALL, NOTEBOOK_FIX_ALL];
  return {
    positionEncoding: encoding,
    textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
    notebookDocumentSync: {
      notebookSelector: [{ notebook: "jupyter-notebook", cells: [{ language: "python" }] }],
      save: true,
    },
    workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
    ...(pullsDiagnostics(client) && {
      diagnosticProvider: { identifier: "kwfix", interFileDependencies: true, workspaceDiagnostics: false },
    }),
    ...(takesLiterals(client)
      ? { codeActionProvider: { codeActionKinds, resolveProvider: true } }
      : { codeActionProvider: true, executeCommandProvider: { commands: [APPLY_ACTION] } }),
  };
}

/** Answers the client's messages. */
class Server {
  private readonly thread: lsp.MessageConnection;
  private readonly answers: Answers;
  private readonly publisher: Publisher;

  constructor(
    private readonly connection: lsp.Connection,
    private readonly workspace: Workspace<IsolatedHost>,
  ) {
    this.thread = startAnalysisThread(workspace.setup);
    this.answers = new Answers(this.thread, workspace, () => this.publisher.updateAllAfterPause());
    this.publisher = new Publisher(connection, workspace, this.answers);
  }

  listen(): void {
    const { connection, thread } = this;
    connection.onInitialized(() => this.askForFileEvents());
    connection.onShutdown(() => this.publisher.stop());
    // Both threads keep a workspace, and each hears of every change.
    this.workspace.follow(connection, ({ fileUri, isDisk }, method, params) => {
      void thread.sendNotification(method, params);
      this.answers.outdate();
      if (isDisk) this.workspace.refresh();
      if (isDisk || fileUri === undefined) this.publisher.updateAllAfterPause();
      if (fileUri !== undefined) this.publisher.fileChanged(fileUri);
    });

    connection.languages.diagnostics.on(async ({ textDocument: { uri } }) => ({
      kind: lsp.DocumentDiagnosticReportKind.Full,
      items: await this.diagnosticsIn(uri),
    }));
    connection.onCodeAction((params, token) => this.actions(params, token));
    connection.onCodeActionResolve((action) => thread.sendRequest(RESOLVE_ACTION, action));
    connection.onExecuteCommand((params) => this.applyAction(params));

    thread.onNotification(DISK_CHANGED, () => this.forgetDisk());
    thread.onNotification((method, params) => connection.sendNotification(method, params));
    thread.listen();
  }

  private forgetDisk(): void {
    this.workspace.refresh();
    this.answers.outdate();
    this.publisher.updateAllAfterPause();
  }

  private askForFileEvents(): void {
    if (!this.workspace.setup.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    const watchers = WATCHED_PATTERNS.map((pattern) => ({ globPattern: `**/${pattern}` }));
    this.connection.client.register(lsp.DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
  }

  private async diagnosticsIn(uri: string): Promise<lsp.Diagnostic[]> {
    const file = this.workspace.fileShowing(uri);
    if (!file) return [];
    const canCorrect = pullsDiagnostics(this.workspace.setup.client);
    return (await (canCorrect ? this.answers.promptDiagnostics(file) : this.answers.fullDiagnostics(file)))[uri] ?? [];
  }

  private async actions(
    params: lsp.CodeActionParams,
    token: lsp.CancellationToken,
  ): Promise<lsp.CodeAction[] | lsp.Command[]> {
    const { client } = this.workspace.setup;
    if (takesLiterals(client)) return this.answers.actions(params, token);
    const actions = client.workspace?.applyEdit ? await this.answers.actions(params, token) : [];
    return actions.map((action) => lsp.Command.create(action.title, APPLY_ACTION, action));
  }

  private async applyAction({ command, arguments: [action] = [] }: lsp.ExecuteCommandParams): Promise<void> {
    if (command !== APPLY_ACTION || !action) {
      throw new lsp.ResponseError(lsp.ErrorCodes.InvalidParams, `the only command is ${APPLY_ACTION}, with an action`);
    }
    const { title, edit } = await this.thread.sendRequest(RESOLVE_ACTION, action as lsp.CodeAction);
    if (edit) await this.connection.workspace.applyEdit({ label: title, edit });
  }
}
