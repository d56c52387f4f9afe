import type * as lsp from "vscode-languageserver";
import type { Answers } from "./answers.js";
import type { Workspace } from "./workspace.js";

// The other files may call into the one that changed. They wait for a pause in the typing.
const PAUSE_MS = 250;

/** Diagnostics may have to be corrected later. So a client that cannot be told to pull again gets them pushed. */
export function pullsDiagnostics({ textDocument, workspace }: lsp.ClientCapabilities): boolean {
  return Boolean(textDocument?.diagnostic && workspace?.diagnostics?.refreshSupport);
}

/** Keeps the client's diagnostics up to date. */
export class Publisher {
  /** The URIs of the files whose diagnostics are to be pushed, in order. */
  private outdated = new Set<string>();
  /** By the URI of a file, those of its buffers that have had diagnostics pushed. */
  private readonly pushed = new Map<string, readonly string[]>();
  private pushTimer: NodeJS.Timeout | undefined;
  private pauseTimer: NodeJS.Timeout | undefined;
  private isStopped = false;

  constructor(
    private readonly connection: lsp.Connection,
    private readonly workspace: Workspace,
    private readonly answers: Answers,
  ) {}

  fileChanged(uri: string): void {
    this.push([uri]);
    if ([...this.workspace.files.keys()].some((other) => other !== uri)) this.updateAllAfterPause();
  }

  updateAllAfterPause(): void {
    clearTimeout(this.pauseTimer);
    this.pauseTimer = setTimeout(() => {
      if (this.isStopped) return;
      this.push(this.workspace.files.keys());
      if (this.clientPulls) this.connection.languages.diagnostics.refresh().catch(() => undefined);
    }, PAUSE_MS);
  }

  stop(): void {
    this.isStopped = true;
  }

  private get clientPulls(): boolean {
    return pullsDiagnostics(this.workspace.setup.client);
  }

  /** One file at a time, these first. In between, the changes that have arrived are taken in. */
  private push(uris: Iterable<string>): void {
    if (this.clientPulls) return;
    this.outdated = new Set([...uris, ...this.outdated]);
    clearTimeout(this.pushTimer);
    this.pushTimer = setTimeout(() => void this.pushNext());
  }

  private async pushNext(): Promise<void> {
    const [fileUri] = this.outdated;
    if (fileUri === undefined) return;
    this.outdated.delete(fileUri);
    const file = this.workspace.files.get(fileUri);
    const found = file && (await this.answers.promptDiagnostics(file));
    // A change in the meantime has a push of its own.
    if (this.isStopped || file !== this.workspace.files.get(fileUri)) return;

    const versions = new Map(file?.content.buffers.map(({ uri, version }) => [uri, version ?? undefined]));
    // A closed file and a deleted cell lose theirs.
    for (const uri of new Set([...versions.keys(), ...(this.pushed.get(fileUri) ?? [])])) {
      void this.connection.sendDiagnostics({ uri, version: versions.get(uri), diagnostics: found?.[uri] ?? [] });
    }
    if (file) this.pushed.set(fileUri, [...versions.keys()]);
    else this.pushed.delete(fileUri);
    this.push([]);
  }
}
