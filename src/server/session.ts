import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type * as lsp from "vscode-languageserver";
import type { Diagnosis, RuleDiagnostic } from "../engine/diagnose.js";
import { plannedFor } from "../engine/planned.js";
import type { Source } from "../engine/program/host.js";
import { Program } from "../engine/program/program.js";
import type { Rename } from "../engine/program/renames.js";
import type { Overrides } from "../files/config/options.js";
import { FileProblem } from "../files/disk/errors.js";
import { pathWithin } from "../files/disk/paths.js";
import { isGenerated } from "../files/documents/generated.js";
import { embedsCode } from "../files/documents/open.js";
import { DiskHost } from "../files/program/host.js";
import { workerNeededFor } from "../files/runner/size-limits.js";
import { SourceFault, SYNTAX_ERROR } from "../python/faults.js";
import type { Shapes } from "../python/syntax/shapes.js";
import { EditorText, type PositionEncoding } from "./editor-text.js";
import { type Purpose, Renames } from "./renames.js";

export interface OpenFile {
  /** Absolute, with symlinks resolved, as the Program knows it. */
  readonly path: string;
  readonly buffer: EditorText;
}

/** The findings of a buffer as it is now. */
export interface Examined extends Diagnosis {
  readonly buffer: EditorText;
  readonly source: Source;
  readonly renames: readonly Rename[];
}

/** The files that an editor has open, and the Program that sees them in place of those on the disk. */
export class Session {
  /** By URI. */
  readonly files = new Map<string, OpenFile>();
  readonly program: Program;
  private readonly host: DiskHost;
  private readonly renames: Renames;

  /** `workspace` is the folder as the editor names it. */
  constructor(
    private readonly workspace: string,
    overrides: Overrides,
    readonly grammar: Shapes,
    private readonly encoding: PositionEncoding,
  ) {
    // An editor names every file, so naming one must not lift its exclusion.
    this.host = new DiskHost(realPathOf(workspace), { ...overrides, forceExclude: overrides.forceExclude ?? true });
    this.program = new Program(this.host, grammar);
    this.renames = new Renames(this.program, this.host);
  }

  /** Drops all that was read from the disk. */
  refresh(): void {
    this.program.refresh();
    this.renames.forgetDisk();
  }

  open({ uri, version, text }: lsp.TextDocumentItem): void {
    // Neovim calls a buffer without a name `file://`.
    const isUntitled = uri.startsWith("untitled:") || uri === "file://";
    const named = isUntitled ? join(this.workspace, encodeURIComponent(uri)) : pathOf(uri);
    if (named === undefined || embedsCode(named)) return;
    const path = realPathOf(named);
    this.files.set(uri, { path, buffer: new EditorText(uri, version, text, this.encoding) });
    this.program.open(path, text);
  }

  change({ textDocument, contentChanges }: lsp.DidChangeTextDocumentParams): void {
    const file = this.files.get(textDocument.uri);
    if (!file) return;
    file.buffer.update(contentChanges, textDocument.version);
    this.program.open(file.path, file.buffer.text);
  }

  close(uri: string): void {
    const file = this.files.get(uri);
    this.files.delete(uri);
    if (file) this.program.close(file.path);
  }

  /** Nothing for a file that is excluded or has a syntax error. */
  async examine(uri: string, purpose: Purpose = "diagnostics"): Promise<Examined | undefined> {
    const file = this.files.get(uri);
    const source = file && this.sourceOf(file);
    if (!source) return undefined;
    try {
      const openPaths = new Set([...this.files.values()].map(({ path }) => path));
      const renames = await this.renames.plan(source, openPaths, purpose);
      const { syntax, diagnostics } = this.program.diagnose(source, plannedFor(source, renames));
      return { buffer: file.buffer, source, renames, syntax, diagnostics: withAlternatives(diagnostics) };
    } catch (error) {
      if (error instanceof SourceFault && error.message.startsWith(SYNTAX_ERROR)) return undefined;
      throw error;
    }
  }

  /** What is wrong with the configuration files that have been read since the disk last changed. */
  get configErrors(): string[] {
    return [...this.host.discovery.failures.values()].map(
      ({ path, error }) => `${path}${error.line === undefined ? "" : `:${error.line}`}: ${error.message}`,
    );
  }

  /** The buffer of a source, or the one that the editor would have if it opened the file. */
  bufferOf({ path, text }: Source): EditorText {
    const open = [...this.files.values()].find((file) => file.path === path);
    return open?.buffer ?? new EditorText(this.uriOf(path), null, text, this.encoding);
  }

  /** By way of the workspace's own name, which may be a symlink. */
  uriOf(path: string): string {
    const within = pathWithin(this.host.root, path);
    return pathToFileURL(within === undefined ? path : join(this.workspace, within)).href;
  }

  private sourceOf({ path, buffer: { text } }: OpenFile): Source | undefined {
    const found = this.host.discovery.virtualFile(path);
    const context = found && this.host.contextOf(path);
    const bytes = Buffer.from(text);
    if (!context || (found.fileSettings.skipGenerated && isGenerated(bytes))) return undefined;
    // It could overflow the heap, which would end the server.
    if (workerNeededFor(bytes.length) === "subprocess") throw new FileProblem("is too large; run the command on it");
    // The key search only spares a parse, and a buffer is parsed in any case.
    return { path, text, context: { ...context, settings: { ...context.settings, skipsKeySearch: true } } };
  }
}

/**
 * Two rules can rewrite the same code, as f-string and format-map do with `"{a}".format(**locals())`. The command
 * reports only the one that it applies, so the other's fix is an alternative.
 */
function withAlternatives(diagnostics: readonly RuleDiagnostic[]): RuleDiagnostic[] {
  const fixed = new Set<string>();
  return diagnostics.map((diagnostic) => {
    const { site, focus, fix } = diagnostic;
    const place = [site.start, site.end, focus.start].join();
    if (fix && fixed.has(place)) return { ...diagnostic, isAlternative: true };
    if (fix?.applicability === "safe") fixed.add(place);
    return diagnostic;
  });
}

/** Nothing for a URI that names no file, such as that of a notebook's cell. */
export function pathOf(uri: string): string | undefined {
  return uri.startsWith("file:") ? fileURLToPath(uri) : undefined;
}

/** The file need not exist. */
function realPathOf(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
}
