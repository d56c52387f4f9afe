import * as lsp from "vscode-languageserver";
import type { Source } from "../engine/program/host.js";
import { valueAt } from "../files/documents/data.js";
import type { Document } from "../files/documents/document.js";
import { openNotebook } from "../files/documents/notebook.js";
import type { Shapes } from "../python/syntax/shapes.js";
import { Lines } from "../python/text/lines.js";
import type { Span } from "../python/text/span.js";
import { EditorText, type InBuffer, type PositionEncoding, type ShownSource } from "./editor-text.js";

interface CellText {
  readonly buffer: EditorText;
  readonly languageId: string;
}

/** A notebook as the editor has it. */
export class Notebook {
  private cells: lsp.NotebookCell[];
  private metadata: lsp.LSPObject | undefined;
  /** By URI. */
  private readonly texts = new Map<string, CellText>();

  constructor(
    { notebookDocument, cellTextDocuments }: lsp.DidOpenNotebookDocumentParams,
    private readonly encoding: PositionEncoding,
  ) {
    this.cells = notebookDocument.cells;
    this.metadata = notebookDocument.metadata;
    this.openTexts(cellTextDocuments);
  }

  /** In the order of the cells. */
  get buffers(): EditorText[] {
    return this.cells.flatMap(({ document }) => this.texts.get(document)?.buffer ?? []);
  }

  update({ metadata, cells: { structure, data = [], textContent = [] } = {} }: lsp.NotebookDocumentChangeEvent): void {
    this.metadata = metadata ?? this.metadata;
    if (structure) {
      const { array, didOpen = [], didClose = [] } = structure;
      this.cells = this.cells.toSpliced(array.start, array.deleteCount, ...(array.cells ?? []));
      for (const { uri } of didClose) this.texts.delete(uri);
      this.openTexts(didOpen);
    }
    this.cells = this.cells.map((cell) => data.find(({ document }) => document === cell.document) ?? cell);
    for (const { document, changes } of textContent)
      this.texts.get(document.uri)?.buffer.update(changes, document.version);
  }

  /** It goes by way of the file that the editor would save, so that it is read just as the command reads it. */
  show(grammar: Shapes, sourceOf: (document: Document) => Source): ShownSource {
    const { buffers } = this;
    const document = codeIn(Buffer.from(JSON.stringify(this.asFile())), grammar);
    const lines = new Lines(document.code);
    const placeOf = (offset: number): { buffer: EditorText; offset: number } => {
      const { cell = 1, line, column } = document.locate(offset, lines);
      const buffer = buffers[cell - 1] as EditorText;
      return { buffer, offset: buffer.offsetAt({ line: line - 1, character: column - 1 }, "utf-32") };
    };
    const spanOf = (span: Span): InBuffer<Span> => {
      const [start, end] = [placeOf(span.start), placeOf(span.end)];
      const { buffer } = start;
      return { buffer, start: start.offset, end: end.buffer === buffer ? end.offset : buffer.text.length };
    };
    return {
      source: sourceOf(document),
      spanOf,
      editsOf(edits) {
        // It refuses an edit that reaches into a magic.
        document.toByteEdits(edits);
        return edits.map((edit) => ({ ...spanOf(edit), text: edit.text }));
      },
    };
  }

  private openTexts(items: readonly lsp.TextDocumentItem[]): void {
    for (const { uri, version, text, languageId } of items) {
      this.texts.set(uri, { buffer: new EditorText(uri, version, text, this.encoding), languageId });
    }
  }

  private asFile(): object {
    const cells = this.cells.flatMap(({ kind, document, metadata }) => {
      const text = this.texts.get(document);
      if (!text) return [];
      return {
        cell_type: kind === lsp.NotebookCellKind.Code ? "code" : "markdown",
        metadata: { tags: valueAt(jupyterPartOf(metadata), "tags"), vscode: { languageId: text.languageId } },
        source: text.buffer.text,
      };
    });
    return { metadata: jupyterPartOf(this.metadata), cells };
  }
}

/** The cells of a notebook's file that parse. */
export function codeIn(bytes: Buffer, grammar: Shapes): Document {
  const document = openNotebook(bytes);
  return document.withoutBrokenCells?.(grammar) ?? document;
}

/** VS Code keeps what the file calls `metadata` under that key, beside data of its own. */
function jupyterPartOf(metadata: lsp.LSPObject | undefined): unknown {
  return valueAt(metadata, "metadata") ?? metadata;
}
