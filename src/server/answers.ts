import { setTimeout as sleep } from "node:timers/promises";
import * as lsp from "vscode-languageserver";
import { remembered } from "../util/collections.js";
import { DIAGNOSE, LIST_ACTIONS } from "./analysis-thread.js";
import { listActions } from "./code-actions.js";
import { diagnose, type FileDiagnostics } from "./examine.js";
import type { OpenFile } from "./folder.js";
import type { IsolatedHost } from "./hosts.js";
import type { Workspace } from "./workspace.js";

const PATIENCE_MS = 20;
// A large file takes this thread as long as the other, so it waits longer for one.
const CHARACTERS_PER_MS = 2500;

/** Asks the analysis thread. If that is late, as in a search of the project, the file alone gives a first answer. */
export class Answers {
  /** What the thread has been asked since the last change. */
  private readonly asked = new Map<OpenFile, Promise<FileDiagnostics>>();
  /** The last of its answers that is late. Keystrokes are not queued behind it, or the thread would never catch up. */
  private late: Promise<unknown> | undefined;
  /** The best that is known for a file's present text. */
  private readonly known = new WeakMap<OpenFile, Promise<FileDiagnostics>>();

  /** `onLateAnswer` is called when diagnostics that were given may no longer be the best. */
  constructor(
    private readonly thread: lsp.MessageConnection,
    private readonly isolated: Workspace<IsolatedHost>,
    private readonly onLateAnswer: () => void,
  ) {}

  /** Call it after any change, since any answer may rest on any file. */
  outdate(): void {
    this.asked.clear();
  }

  async promptDiagnostics(file: OpenFile): Promise<FileDiagnostics> {
    const full = this.late ? undefined : remembered(this.asked, file, () => this.fullDiagnostics(file));
    const inTime = full && (await this.ifInTime(full, file));
    if (inTime) return inTime;
    void Promise.resolve(this.late).then(this.onLateAnswer);
    // The thread reports any failure, as it meets the same.
    return remembered(this.known, file, () => diagnose(this.isolated, file).catch(() => ({})));
  }

  /** However long they take. */
  async fullDiagnostics(file: OpenFile): Promise<FileDiagnostics> {
    const diagnostics = await this.thread.sendRequest(DIAGNOSE, { uri: file.uri });
    this.known.set(file, Promise.resolve(diagnostics));
    return diagnostics;
  }

  /** A fix never rests on less than the command knows. But a save with nothing to fix need not wait for a search. */
  async actions(params: lsp.CodeActionParams, token: lsp.CancellationToken): Promise<lsp.CodeAction[]> {
    const file = this.isolated.fileShowing(params.textDocument.uri);
    if (!file) return [];
    const full = this.thread.sendRequest(LIST_ACTIONS, params, token);
    const inTime = await this.ifInTime(full, file);
    if (inTime || token.isCancellationRequested) return full;
    // If the file alone has no action, and that took no look at another module, the full answer has none either.
    const folder = this.isolated.folderOf(file.path);
    folder.refresh();
    const own = await listActions(this.isolated, params).catch(() => undefined);
    return own?.length === 0 && !folder.host.hasWithheld ? own : full;
  }

  /** Nothing if the answer is late, or was cancelled. The thread works in order, so it is late behind any late one. */
  private async ifInTime<T>(answer: Promise<T>, { content }: OpenFile): Promise<T | undefined> {
    const length = content.buffers.reduce((sum, { text }) => sum + text.length, 0);
    const settled = answer.catch(() => undefined);
    const patience = this.late ? 0 : PATIENCE_MS + length / CHARACTERS_PER_MS;
    const inTime = await Promise.race([settled, sleep(patience, undefined)]);
    if (inTime !== undefined) return inTime;
    this.late = settled;
    void settled.then(() => {
      if (this.late === settled) this.late = undefined;
    });
    return undefined;
  }
}
