import * as lsp from "vscode-languageserver";
import { createConnection } from "vscode-languageserver/node";
import type { Overrides } from "../files/config/options.js";
import { causeOf, FileProblem } from "../files/disk/errors.js";
import { SourceFault } from "../python/faults.js";
import { loadGrammar } from "../python/syntax/grammar.js";
import { CodeActions, FIX_ALL } from "./code-actions.js";
import { diagnosticsOf } from "./diagnostics.js";
import { chooseEncoding } from "./editor-text.js";
import { FolderWatcher, WATCHED_EXTENSIONS, WATCHED_NAMES } from "./folder-watcher.js";
import { pathOf, Session } from "./session.js";

// The other buffers may call into the one that changed. They wait for a pause in the typing.
const PAUSE_MS = 250;

/** Serves an editor on stdin and stdout. The connection ends the process. */
export async function serve(overrides: Overrides, version: string): Promise<never> {
  const grammar = await loadGrammar();
  const connection = createConnection(process.stdin, process.stdout);
  connection.onInitialize(({ capabilities: client, workspaceFolders, rootUri }) => {
    const workspace = pathOf(workspaceFolders?.[0]?.uri ?? rootUri ?? "") ?? process.cwd();
    const positionEncoding = chooseEncoding(client.general?.positionEncodings);
    new Server(connection, client, new Session(workspace, overrides, grammar, positionEncoding)).listen();
    return {
      serverInfo: { name: "kwfix", version },
      capabilities: {
        positionEncoding,
        textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
        diagnosticProvider: { identifier: "kwfix", interFileDependencies: true, workspaceDiagnostics: false },
        codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix, FIX_ALL], resolveProvider: true },
      },
    };
  });
  connection.listen();
  return new Promise(() => undefined);
}

/** Answers the client's messages, and keeps its diagnostics up to date. */
class Server {
  private readonly watcher = new FolderWatcher(() => this.diskChanged());
  /** The buffers whose diagnostics are to be pushed, in order. */
  private outdated = new Set<string>();
  private pushTimer: NodeJS.Timeout | undefined;
  private pauseTimer: NodeJS.Timeout | undefined;
  /** So that a failure is shown once, and not at each keystroke. */
  private readonly shownFailures = new Set<string>();

  constructor(
    private readonly connection: lsp.Connection,
    private readonly client: lsp.ClientCapabilities,
    private readonly session: Session,
  ) {}

  listen(): void {
    const { connection, session } = this;
    const actions = new CodeActions(session, this.client);

    connection.onInitialized(() => this.askForFileEvents());
    connection.onDidOpenTextDocument(({ textDocument }) => {
      session.open(textDocument);
      this.diskChanged();
      this.bufferChanged(textDocument.uri);
    });
    connection.onDidChangeTextDocument((params) => {
      session.change(params);
      this.bufferChanged(params.textDocument.uri);
    });
    connection.onDidCloseTextDocument(({ textDocument }) => {
      session.close(textDocument.uri);
      this.bufferChanged(textDocument.uri);
    });
    connection.onDidSaveTextDocument(() => this.diskChanged());
    connection.onDidChangeWatchedFiles(() => this.diskChanged());
    connection.onShutdown(() => {
      this.watcher.clear();
      clearTimeout(this.pushTimer);
      clearTimeout(this.pauseTimer);
    });

    connection.languages.diagnostics.on(async ({ textDocument }, token) => {
      refuseIfCancelled(token);
      return { kind: lsp.DocumentDiagnosticReportKind.Full, items: await this.diagnose(textDocument.uri) };
    });
    connection.onCodeAction(async (params, token) => {
      refuseIfCancelled(token);
      return (await this.attempt(params.textDocument.uri, () => actions.list(params))) ?? [];
    });
    connection.onCodeActionResolve((action) => actions.resolve(action));
  }

  /** A client that pulls would show pushed diagnostics twice. */
  private get clientPulls(): boolean {
    return this.client.textDocument?.diagnostic !== undefined;
  }

  private askForFileEvents(): void {
    if (!this.client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    const names = [...WATCHED_EXTENSIONS.map((extension) => `*.${extension}`), ...WATCHED_NAMES];
    const watchers = names.map((name) => ({ globPattern: `**/${name}` }));
    this.connection.client.register(lsp.DidChangeWatchedFilesNotification.type, { watchers }).catch(() => undefined);
  }

  private bufferChanged(uri: string): void {
    this.push([uri]);
    if ([...this.session.files.keys()].some((other) => other !== uri)) this.updateAllAfterPause();
  }

  private diskChanged(): void {
    // While the configuration is broken there are no diagnostics, so that is worth saying again.
    for (const failure of this.session.configErrors) this.shownFailures.delete(failure);
    this.session.refresh();
    this.watcher.clear();
    this.updateAllAfterPause();
  }

  private updateAllAfterPause(): void {
    clearTimeout(this.pauseTimer);
    this.pauseTimer = setTimeout(() => {
      this.push(this.session.files.keys());
      if (this.clientPulls && this.client.workspace?.diagnostics?.refreshSupport) {
        this.connection.languages.diagnostics.refresh().catch(() => undefined);
      }
    }, PAUSE_MS);
  }

  /** One buffer at a time, these first. In between, the changes that have arrived are taken in. */
  private push(uris: Iterable<string>): void {
    if (this.clientPulls) return;
    this.outdated = new Set([...uris, ...this.outdated]);
    clearTimeout(this.pushTimer);
    this.pushTimer = setTimeout(() => void this.pushNext());
  }

  private async pushNext(): Promise<void> {
    const [uri] = this.outdated;
    if (uri === undefined) return;
    this.outdated.delete(uri);
    const version = this.session.files.get(uri)?.buffer.version ?? undefined;
    await this.connection.sendDiagnostics({ uri, version, diagnostics: await this.diagnose(uri) });
    this.push([]);
  }

  private async diagnose(uri: string): Promise<lsp.Diagnostic[]> {
    const examined = await this.attempt(uri, () => this.session.examine(uri));
    return examined ? diagnosticsOf(examined) : [];
  }

  /** Does some work on a buffer. If it fails, the user is told, and the server goes on. */
  private async attempt<T>(uri: string, work: () => Promise<T>): Promise<T | undefined> {
    const { files, program } = this.session;
    try {
      return await work();
    } catch (error) {
      const isBug = !(error instanceof FileProblem || error instanceof SourceFault);
      if (isBug && error instanceof Error) this.connection.console.error(error.stack ?? error.message);
      this.show(`${files.get(uri)?.path}: ${isBug ? "internal error: " : ""}${causeOf(error)}`);
      // An answer that was under way may be half made.
      if (isBug) this.session.refresh();
      return undefined;
    } finally {
      for (const failure of this.session.configErrors) this.show(failure);
      for (const { path } of files.values()) this.watcher.add(path);
      for (const path of program.readPaths) this.watcher.add(path);
    }
  }

  private show(failure: string): void {
    if (this.shownFailures.has(failure)) return;
    this.shownFailures.add(failure);
    const params: lsp.ShowMessageParams = { type: lsp.MessageType.Error, message: `kwfix: ${failure}` };
    void this.connection.sendNotification(lsp.ShowMessageNotification.type, params);
  }
}

/** A client cancels what a later keystroke has made needless. */
function refuseIfCancelled(token: lsp.CancellationToken): void {
  if (token.isCancellationRequested) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestCancelled, "cancelled");
}
