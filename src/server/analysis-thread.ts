// The thread that reads the project. That can take seconds, in which the main thread must go on answering.
import { type MessagePort, Worker } from "node:worker_threads";
import * as lsp from "vscode-languageserver/node";
import { causeOf, FileProblem } from "../files/disk/errors.js";
import { loadGrammar } from "../python/syntax/grammar.js";
import { SourceFault } from "../python/text/faults.js";
import { listActions, resolveAction } from "./code-actions.js";
import { FolderWatcher } from "./disk-changes.js";
import { diagnose, type FileDiagnostics } from "./examine.js";
import type { OpenFile } from "./folder.js";
import { SessionHost } from "./hosts.js";
import { type Setup, Workspace } from "./workspace.js";

export const DIAGNOSE = new lsp.RequestType<{ uri: string }, FileDiagnostics, void>("diagnose");
export const LIST_ACTIONS = new lsp.RequestType<lsp.CodeActionParams, lsp.CodeAction[], void>("listActions");
export const RESOLVE_ACTION = new lsp.RequestType<lsp.CodeAction, lsp.CodeAction, void>("resolveAction");
/** The analysis thread has noticed a change that the editor may not tell of. */
export const DISK_CHANGED = new lsp.NotificationType0("diskChanged");

/** It takes the requests above, and the editor's changes as they came. If it fails, the server ends. */
export function startAnalysisThread(setup: Setup): lsp.MessageConnection {
  return connectTo(new Worker(new URL(import.meta.url), { workerData: setup }));
}

export async function runAnalysisThread(port: MessagePort, setup: Setup): Promise<void> {
  const workspace = new Workspace(setup, await loadGrammar(), SessionHost);
  new Analysis(connectTo(port), workspace).listen();
}

function connectTo(port: MessagePort | Worker): lsp.MessageConnection {
  return lsp.createMessageConnection(new lsp.PortMessageReader(port), new lsp.PortMessageWriter(port));
}

class Analysis {
  private readonly watcher = new FolderWatcher(() => {
    this.forgetDisk();
    void this.connection.sendNotification(DISK_CHANGED);
  });
  /** So that a failure is shown once, and not at each keystroke. */
  private readonly shownFailures = new Set<string>();

  constructor(
    private readonly connection: lsp.MessageConnection,
    private readonly workspace: Workspace,
  ) {}

  listen(): void {
    const { connection, workspace } = this;
    workspace.follow(connection, ({ isDisk }) => isDisk && this.forgetDisk());
    connection.onRequest(DIAGNOSE, async ({ uri }, token) => {
      return (await this.attempt(workspace.files.get(uri), token, (file) => diagnose(workspace, file))) ?? {};
    });
    connection.onRequest(LIST_ACTIONS, async (params, token) => {
      const file = workspace.fileShowing(params.textDocument.uri);
      return (await this.attempt(file, token, () => listActions(workspace, params))) ?? [];
    });
    connection.onRequest(RESOLVE_ACTION, (action) => resolveAction(workspace, action));
    connection.listen();
  }

  private forgetDisk(): void {
    // While the configuration is broken there are no diagnostics, so that is worth saying again.
    for (const failure of this.configErrors) this.shownFailures.delete(failure);
    this.workspace.refresh();
    this.watcher.clear();
  }

  /** What is wrong with the configuration files that have been read since the disk last changed. */
  private get configErrors(): string[] {
    return this.workspace.folders
      .flatMap(({ host }) => [...host.discovery.failures.values()])
      .map(({ path, error }) => `${path}${error.line === undefined ? "" : `:${error.line}`}: ${error.message}`);
  }

  /** Does some work on a file. If it fails, the user is told, and the server goes on. */
  private async attempt<T>(
    file: OpenFile | undefined,
    token: lsp.CancellationToken,
    work: (file: OpenFile) => Promise<T>,
  ): Promise<T | undefined> {
    // The requests that piled up behind a search are mostly for places that the cursor has left.
    if (token.isCancellationRequested) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestCancelled, "cancelled");
    const { workspace } = this;
    for (const { path } of workspace.files.values()) this.watcher.add(path);
    try {
      return file && (await work(file));
    } catch (error) {
      const isBug = !(error instanceof FileProblem || error instanceof SourceFault);
      if (isBug && error instanceof Error) this.tell(lsp.LogMessageNotification.method, error.stack ?? error.message);
      this.show(`${file?.path}: ${isBug ? "internal error: " : ""}${causeOf(error)}`);
      // An answer that was under way may be half made.
      if (isBug) workspace.refresh();
      return undefined;
    } finally {
      for (const failure of this.configErrors) this.show(failure);
      for (const { program } of workspace.folders) for (const path of program.readPaths) this.watcher.add(path);
    }
  }

  private show(failure: string): void {
    if (!this.shownFailures.has(failure)) this.tell(lsp.ShowMessageNotification.method, `kwfix: ${failure}`);
    this.shownFailures.add(failure);
  }

  /** The main thread hands it on to the editor. */
  private tell(method: string, message: string): void {
    void this.connection.sendNotification(method, { type: lsp.MessageType.Error, message });
  }
}
