import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as lsp from "vscode-languageserver";
import type { Overrides } from "../files/config/options.js";
import { nearestRealPath, pathWithin } from "../files/disk/paths.js";
import { valueAt } from "../files/documents/data.js";
import { embedsCode } from "../files/documents/file-kinds.js";
import type { DiskHost } from "../files/program/host.js";
import type { Shapes } from "../python/syntax/shapes.js";
import { mayBeWrittenSince } from "./disk-changes.js";
import { EditorText, type PositionEncoding } from "./editor-text.js";
import { Folder, type OpenFile } from "./folder.js";
import { Notebook } from "./notebook.js";

/** What the command line and `initialize` have said. */
export interface Setup {
  readonly overrides: Overrides;
  readonly client: lsp.ClientCapabilities;
  readonly encoding: PositionEncoding;
  readonly folderUris: readonly string[];
}

/** What a notification of the client is about. With neither, it is the folders or the settings. */
interface Changed {
  readonly fileUri?: string;
  readonly isDisk?: boolean;
}

/** What the editor has open: its folders, and the files that they see in place of those on the disk. */
export class Workspace<Host extends DiskHost = DiskHost> {
  /** By URI. A change of a file makes a new entry. */
  readonly files = new Map<string, OpenFile>();
  /** Without one of the editor's, the working directory. */
  folders!: readonly [Folder<Host>, ...Folder<Host>[]];
  private folderUris: readonly string[];
  private refreshedAt = Date.now();
  private settings: unknown = undefined;

  constructor(
    readonly setup: Setup,
    readonly grammar: Shapes,
    private readonly HostClass: new (root: string, overrides: Overrides) => Host,
  ) {
    this.folderUris = setup.folderUris;
    this.makeFolders();
  }

  /** Takes in each change that the client tells of, and then calls `after`. */
  follow(
    connection: { onNotification(method: string, handler: lsp.GenericNotificationHandler): unknown },
    after: (changed: Changed, method: string, params: object) => void,
  ): void {
    const on = <P extends object>({ method }: lsp.NotificationType<P>, apply: (params: P) => Changed): unknown =>
      connection.onNotification(method, (params: P) => after(apply(params), method, params));
    const { encoding } = this.setup;
    on(lsp.DidOpenTextDocumentNotification.type, ({ textDocument: { uri, version, text } }) =>
      this.open(uri, new EditorText(uri, version, text, encoding)),
    );
    on(lsp.DidChangeTextDocumentNotification.type, ({ textDocument: { uri, version }, contentChanges }) =>
      this.change(uri, (content) => content instanceof EditorText && content.update(contentChanges, version)),
    );
    on(lsp.DidCloseTextDocumentNotification.type, ({ textDocument }) => this.close(textDocument.uri));
    on(lsp.DidOpenNotebookDocumentNotification.type, (it) =>
      this.open(it.notebookDocument.uri, new Notebook(it, encoding)),
    );
    on(lsp.DidChangeNotebookDocumentNotification.type, ({ notebookDocument, change }) =>
      this.change(notebookDocument.uri, (content) => content instanceof Notebook && content.update(change)),
    );
    on(lsp.DidCloseNotebookDocumentNotification.type, ({ notebookDocument }) => this.close(notebookDocument.uri));
    on(lsp.DidSaveTextDocumentNotification.type, () => ({ isDisk: true }));
    on(lsp.DidSaveNotebookDocumentNotification.type, () => ({ isDisk: true }));
    on(lsp.DidChangeWatchedFilesNotification.type, () => ({ isDisk: true }));
    on(lsp.DidChangeWorkspaceFoldersNotification.type, ({ event: { added, removed } }) => {
      const kept = this.folderUris.filter((uri) => !removed.some((it) => it.uri === uri));
      this.folderUris = [...kept, ...added.map(({ uri }) => uri)];
      return this.makeFolders();
    });
    on(lsp.DidChangeConfigurationNotification.type, ({ settings }) => {
      this.settings = settings;
      return this.makeFolders();
    });
  }

  /** Drops all that was read from the disk. */
  refresh(): void {
    this.refreshedAt = Date.now();
    for (const folder of this.folders) folder.refresh();
  }

  /** The notice of a write may still be on its way, and a module may have been read half written. */
  refreshIfWritten(): void {
    const open = new Set([...this.files.values()].map(({ path }) => path));
    const read = this.folders.flatMap(({ program }) => [...program.readPaths]);
    if (read.some((path) => !open.has(path) && mayBeWrittenSince(path, this.refreshedAt))) this.refresh();
  }

  /** The file that has a buffer or a cell of this URI. */
  fileShowing(uri: string): OpenFile | undefined {
    return [...this.files.values()].find(({ content }) => content.buffers.some((buffer) => buffer.uri === uri));
  }

  /** The innermost that holds the path, or else the first. */
  folderOf(path: string): Folder<Host> {
    const around = this.folders.filter(({ host }) => pathWithin(host.root, path) !== undefined);
    return around.sort((a, b) => b.host.root.length - a.host.root.length)[0] ?? this.folders[0];
  }

  /** Not every change on the disk is noticed, so this is a time to look again. */
  private open(uri: string, content: OpenFile["content"]): Changed {
    // A buffer without a file counts as one in the first folder.
    const named = isUntitled(uri) ? join(this.folders[0].name, encodeURIComponent(uri)) : pathOf(uri);
    const isServed = named !== undefined && (content instanceof Notebook || !embedsCode(named));
    if (isServed) this.put({ uri, path: nearestRealPath(named), content });
    return { fileUri: uri, isDisk: true };
  }

  private change(uri: string, update: (content: OpenFile["content"]) => unknown): Changed {
    const file = this.files.get(uri);
    if (file) {
      update(file.content);
      this.put({ ...file });
    }
    return { fileUri: uri };
  }

  /** Any folder may import a module of any other. */
  private put(file: OpenFile): void {
    const { uri, path, content } = file;
    this.files.set(uri, file);
    if (content instanceof EditorText) for (const { program } of this.folders) program.open(path, content.text);
  }

  private close(uri: string): Changed {
    const file = this.files.get(uri);
    this.files.delete(uri);
    if (file) for (const { program } of this.folders) program.close(file.path);
    return { fileUri: uri };
  }

  private makeFolders(): Changed {
    const [first = this.folderAt(process.cwd(), ""), ...others] = this.folderUris.flatMap((uri) => {
      const name = pathOf(uri);
      return name === undefined ? [] : this.folderAt(name, uri);
    });
    this.folders = [first, ...others];
    for (const file of this.files.values()) this.put(file);
    return {};
  }

  private folderAt(name: string, uri: string): Folder<Host> {
    const { searchPaths = [], forceExclude = true, ...others } = this.setup.overrides;
    const interpreters = valueAt(this.settings, "kwfix", "interpreters");
    const interpreter = valueAt(interpreters, uri) ?? valueAt(interpreters, "");
    const overrides = {
      ...others,
      // An editor names every file, so naming one must not lift its exclusion.
      forceExclude,
      searchPaths: typeof interpreter === "string" ? [...searchPaths, interpreter] : searchPaths,
    };
    return new Folder(name, new this.HostClass(nearestRealPath(name), overrides), this.grammar);
  }
}

/** Nothing for a URI that names no file of this machine, such as `git:/a.py` or, outside Windows, `file://host/a.py`. */
function pathOf(uri: string): string | undefined {
  try {
    const path = fileURLToPath(uri);
    return path.includes("\0") ? undefined : path;
  } catch {
    return undefined;
  }
}

/** Neovim calls a buffer without a name `file://`. */
function isUntitled(uri: string): boolean {
  return uri.startsWith("untitled:") || uri === "file://";
}
