import { once } from "node:events";
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { onTestFinished } from "vitest";
import type { Project } from "../support/command.js";

/** It cannot be told to pull again, so each pull waits for the full answer. */
export const PULLS = { textDocument: { diagnostic: {} } };
export const REFRESHES = { ...PULLS, workspace: { diagnostics: { refreshSupport: true } } };
export const RESOLVES = {
  textDocument: { codeAction: { dataSupport: true, resolveSupport: { properties: ["edit"] } } },
  workspace: { workspaceEdit: { documentChanges: true } },
};
export const FIX_ALL = "source.fixAll.kwfix";
export const SLOWLY = { timeout: 20_000, interval: 20 };

export const LITERALS = { codeActionKind: { valueSet: [] } };

const WIDTHS = { "utf-8": Buffer.byteLength, "utf-16": (it) => it.length, "utf-32": (it) => [...it].length };

/** A client of the built server. It keeps its own buffers, and counts columns by itself. */
export class Editor {
  readonly process;
  readonly connection;
  readonly buffers = new Map<string, { text: string; version: number }>();
  /** What the server has sent, by method. */
  readonly received = {};
  capabilities;

  constructor(
    readonly project: Project,
    flags: string[] = [],
  ) {
    this.process = project.start(["--server", ...flags]);
    const { stdin, stdout } = this.process;
    this.connection = createMessageConnection(new StreamMessageReader(stdout), new StreamMessageWriter(stdin));
    const record = (method, params) => void (this.received[method] ??= []).push(params);
    this.connection.onNotification(record);
    this.connection.onRequest((method, params) => record(method, params) ?? null);
    this.connection.listen();
    onTestFinished(() => (this.process.exitCode === null ? this.quit() : undefined));
  }

  static async start(project: Project, capabilities = {}, flags: string[] = [], root = project.root) {
    const editor = new Editor(project, flags);
    const codeAction = { codeActionLiteralSupport: LITERALS, ...capabilities.textDocument?.codeAction };
    const textDocument = { ...capabilities.textDocument, codeAction };
    return editor.initialize({ rootUri: pathToFileURL(root).href, capabilities: { ...capabilities, textDocument } });
  }

  async initialize(params: object) {
    const defaults = { processId: null, rootUri: null, capabilities: {} };
    this.capabilities = (await this.request("initialize", { ...defaults, ...params })).capabilities;
    this.notify("initialized", {});
    return this;
  }

  request(method: string, params?: object) {
    return params ? this.connection.sendRequest(method, params) : this.connection.sendRequest(method);
  }

  notify(method: string, params: object) {
    void this.connection.sendNotification(method, params);
  }

  /** A name with a scheme is a URI already. */
  uri(name: string) {
    return name.includes(":") ? name : pathToFileURL(this.project.path(name)).href;
  }

  text(name: string) {
    return this.buffers.get(this.uri(name))?.text;
  }

  /** As an editor reads it: without a byte order mark. */
  onDisk(name: string) {
    return new TextDecoder().decode(readFileSync(new URL(this.uri(name))));
  }

  open(name: string, text = this.project.read(name)) {
    const uri = this.uri(name);
    this.buffers.set(uri, { text, version: 1 });
    this.notify("textDocument/didOpen", { textDocument: { uri, languageId: "python", version: 1, text } });
  }

  /** Cell 0 of `a.ipynb` is then the buffer `cell:a.ipynb#0`. The metadata is wrapped as VS Code wraps it. */
  openNotebook(name: string, { cells, metadata } = JSON.parse(this.project.read(name))) {
    const code = [...cells.entries()].filter(([, cell]) => cell.cell_type === "code");
    const items = code.map(([index, cell]) => {
      const [uri, text] = [`cell:${name}#${index}`, [cell.source].flat().join("")];
      this.buffers.set(uri, { text, version: 1 });
      return { uri, text, version: 1, languageId: cell.metadata?.vscode?.languageId ?? "python" };
    });
    const notebookDocument = {
      uri: this.uri(name),
      notebookType: "jupyter-notebook",
      version: 1,
      metadata: { metadata },
      cells: code.map(([, { metadata }], index) => ({ kind: 2, document: items[index].uri, metadata: { metadata } })),
    };
    this.notify("notebookDocument/didOpen", { notebookDocument, cellTextDocuments: items });
  }

  changeNotebook(name: string, change: object) {
    this.notify("notebookDocument/didChange", { notebookDocument: { uri: this.uri(name), version: 2 }, change });
  }

  close(name: string) {
    this.buffers.delete(this.uri(name));
    this.notify("textDocument/didClose", { textDocument: { uri: this.uri(name) } });
  }

  /** Types `text` over the first `old`. */
  replace(name: string, old: string, text: string) {
    const buffer = this.buffers.get(this.uri(name));
    const contentChanges = [{ range: this.rangeOf(name, old), text }];
    buffer.text = buffer.text.replace(old, () => text);
    const textDocument = { uri: this.uri(name), version: ++buffer.version };
    const [, notebook] = /^cell:(.*)#/.exec(name) ?? [];
    if (!notebook) return this.notify("textDocument/didChange", { textDocument, contentChanges });
    this.changeNotebook(notebook, { cells: { textContent: [{ document: textDocument, changes: contentChanges }] } });
  }

  /** That of the first `part`. */
  rangeOf(name: string, part: string) {
    const text = this.text(name);
    const start = text.indexOf(part);
    if (start < 0) throw new Error(`${name} has no ${part}`);
    return { start: this.positionAt(text, start), end: this.positionAt(text, start + part.length) };
  }

  async pull(name: string) {
    return (await this.request("textDocument/diagnostic", { textDocument: { uri: this.uri(name) } })).items;
  }

  async rules(name: string): Promise<string[]> {
    return (await this.pull(name)).map(({ code }) => code);
  }

  /** The last `publishDiagnostics` for a file. */
  pushed(name: string) {
    return this.received["textDocument/publishDiagnostics"]?.findLast(({ uri }) => uri === this.uri(name));
  }

  get shown(): string[] {
    return this.received["window/showMessage"]?.map(({ message }) => message) ?? [];
  }

  /** The code actions with `part` selected. */
  actions(name: string, part = this.text(name), only?: string[]) {
    const params = { textDocument: { uri: this.uri(name) }, range: this.rangeOf(name, part) };
    return this.request("textDocument/codeAction", { ...params, context: { diagnostics: [], only } });
  }

  async titles(name: string, part?: string, only = ["quickfix"]): Promise<string[]> {
    return (await this.actions(name, part, only)).map(({ title }) => title);
  }

  /** What each file that an edit changes would hold, by URI. */
  after({ changes, documentChanges }): Record<string, string> {
    const edited = documentChanges?.filter((it) => it.edits).map((it) => [it.textDocument.uri, it.edits]);
    return Object.fromEntries(
      (edited ?? Object.entries(changes)).map(([uri, edits]) => {
        const text = this.buffers.get(uri)?.text ?? this.onDisk(uri);
        const apply = (result, { range, newText }) =>
          result.slice(0, this.offsetAt(text, range.start)) + newText + result.slice(this.offsetAt(text, range.end));
        return [uri, edits.reduceRight(apply, text)];
      }),
    );
  }

  /** The buffer as the first action would leave it. */
  async fixed(name: string, part?: string, only?: string[]) {
    const [action] = await this.actions(name, part, only);
    return action ? this.after(action.edit)[this.uri(name)] : this.text(name);
  }

  /** Returns the exit status. */
  async quit() {
    await this.request("shutdown");
    void this.connection.sendNotification("exit");
    return (await once(this.process, "exit"))[0];
  }

  private positionAt(text: string, offset: number) {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    return { line: lines.length - 1, character: WIDTHS[this.capabilities.positionEncoding](lines.at(-1)) };
  }

  private offsetAt(text: string, { line, character }) {
    const lines = text.split(/(?<=\n|\r(?!\n))/);
    let before = "";
    for (const codePoint of lines[line] ?? "") {
      if (WIDTHS[this.capabilities.positionEncoding](before) < character) before += codePoint;
    }
    return lines.slice(0, line).join("").length + before.length;
  }
}
