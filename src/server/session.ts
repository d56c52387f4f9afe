import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type * as lsp from "vscode-languageserver";
import type { Diagnosis, RuleDiagnostic } from "../engine/diagnose.js";
import type { Source } from "../engine/program/host.js";
import { Program } from "../engine/program/program.js";
import { screen } from "../engine/screen.js";
import type { Overrides } from "../files/config/options.js";
import { FileProblem } from "../files/disk/errors.js";
import { isGenerated } from "../files/documents/generated.js";
import { embedsCode } from "../files/documents/open.js";
import { DiskHost } from "../files/host.js";
import { workerNeededFor } from "../files/runner/size-limits.js";
import { SourceFault, SYNTAX_ERROR } from "../python/faults.js";
import type { Shapes } from "../python/syntax/shapes.js";
import { EditorText, type PositionEncoding } from "./editor-text.js";

export interface OpenFile {
  /** Absolute, with symlinks resolved, as the Program knows it. */
  readonly path: string;
  readonly buffer: EditorText;
}

/** The findings of a buffer as it is now. */
export interface Examined extends Diagnosis {
  readonly buffer: EditorText;
  readonly source: Source;
}

/** The files that an editor has open, and the Program that sees them in place of those on the disk. */
export class Session {
  /** By URI. */
  readonly files = new Map<string, OpenFile>();
  readonly program: Program;
  private readonly host: DiskHost;

  /** `root` is a real path. */
  constructor(
    private readonly root: string,
    overrides: Overrides,
    readonly grammar: Shapes,
    private readonly encoding: PositionEncoding,
  ) {
    // An editor names every file, so naming one must not lift its exclusion.
    this.host = new DiskHost(root, { ...overrides, forceExclude: overrides.forceExclude ?? true });
    this.program = new Program(this.host, grammar);
  }

  open({ uri, version, text }: lsp.TextDocumentItem): void {
    // Neovim calls a buffer without a name `file://`.
    const isUntitled = uri.startsWith("untitled:") || uri === "file://";
    const path = isUntitled ? join(this.root, encodeURIComponent(uri)) : realPathOf(uri);
    if (path === undefined || embedsCode(path)) return;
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

  /** Nothing for a file that is excluded, cannot have a finding, or has a syntax error. */
  examine(uri: string): Examined | undefined {
    const file = this.files.get(uri);
    const source = file && this.sourceOf(file);
    if (!source) return undefined;
    try {
      const { syntax, diagnostics } = this.program.diagnose(source);
      return { buffer: file.buffer, source, syntax, diagnostics: withAlternatives(diagnostics) };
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

  private sourceOf({ path, buffer }: OpenFile): Source | undefined {
    const found = this.host.discovery.virtualFile(path);
    if (!found) return undefined;
    const { settings, skipGenerated } = found.fileSettings;
    const bytes = Buffer.from(buffer.text);
    if ((skipGenerated && isGenerated(bytes)) || !screen(bytes, settings).candidate) return undefined;
    // It could overflow the heap, which would end the server.
    if (workerNeededFor(bytes.length) === "subprocess") throw new FileProblem("is too large; run the command on it");
    const source = this.program.sourceAt(path);
    // Two buffers can have one path, through a symlink.
    return source && { ...source, text: buffer.text };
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

/** Nothing for a URI that names no file, such as that of a notebook's cell. The file need not exist. */
export function realPathOf(uri: string): string | undefined {
  const real = (path: string): string => {
    if (existsSync(path)) return realpathSync.native(path);
    return dirname(path) === path ? path : join(real(dirname(path)), basename(path));
  };
  return uri.startsWith("file:") ? real(fileURLToPath(uri)) : undefined;
}
