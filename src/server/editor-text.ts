import type * as lsp from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Source } from "../engine/program/host.js";
import type { TextEdit } from "../engine/types.js";
import type { Span } from "../python/text/span.js";

/** How many columns a text takes in each encoding: `é🐍` takes 6, 3 or 2. */
const WIDTHS = {
  "utf-8": (text: string): number => Buffer.byteLength(text),
  "utf-16": (text: string): number => text.length,
  "utf-32": (text: string): number => [...text].length,
};

export type PositionEncoding = keyof typeof WIDTHS;

/** The client lists them by preference, and every client has UTF-16. */
export function chooseEncoding(offered: readonly string[] = []): PositionEncoding {
  return offered.find((it): it is PositionEncoding => Object.hasOwn(WIDTHS, it)) ?? "utf-16";
}

/** A text, and the way between kwfix's offsets in it and the editor's positions. */
export class EditorText {
  /** It counts columns in UTF-16. */
  private readonly document: TextDocument;

  /** `version` is `null` for a file that is not open. */
  constructor(
    readonly uri: string,
    public version: number | null,
    text: string,
    private readonly encoding: PositionEncoding,
  ) {
    this.document = TextDocument.create(uri, "python", 0, text);
  }

  get text(): string {
    return this.document.getText();
  }

  /** As a notebook has one for each cell. */
  get buffers(): EditorText[] {
    return [this];
  }

  /** Each change refers to the result of the one before. */
  update(changes: readonly lsp.TextDocumentContentChangeEvent[], version: number): void {
    for (const change of changes) {
      const range = "range" in change && {
        start: this.inUtf16(change.range.start),
        end: this.inUtf16(change.range.end),
      };
      TextDocument.update(this.document, [{ text: change.text, ...(range && { range }) }], version);
    }
    this.version = version;
  }

  rangeOf({ start, end }: Span): lsp.Range {
    return { start: this.positionAt(start), end: this.positionAt(end) };
  }

  spanOf({ start, end }: lsp.Range): Span {
    return { start: this.offsetAt(start), end: this.offsetAt(end) };
  }

  offsetAt(position: lsp.Position, encoding = this.encoding): number {
    return this.document.offsetAt(this.inUtf16(position, encoding));
  }

  editsOf(edits: readonly TextEdit[]): lsp.TextEdit[] {
    return edits.map((edit) => ({ range: this.rangeOf(edit), newText: edit.text }));
  }

  private positionAt(offset: number): lsp.Position {
    const { line, character } = this.document.positionAt(offset);
    return { line, character: WIDTHS[this.encoding](this.textOfLine(line).slice(0, character)) };
  }

  private inUtf16({ line, character }: lsp.Position, encoding = this.encoding): lsp.Position {
    let [width, length] = [0, 0];
    for (const codePoint of this.textOfLine(line)) {
      width += WIDTHS[encoding](codePoint);
      if (width > character) break;
      length += codePoint.length;
    }
    return { line, character: length };
  }

  private textOfLine(line: number): string {
    return this.document.getText(this.document.getLineRange(line));
  }
}

export type InBuffer<T extends Span> = T & { readonly buffer: EditorText };

/** A source, and the way from its offsets to the buffers that show it: one for a module, and one a cell for a notebook. */
export interface ShownSource {
  readonly source: Source;
  spanOf(span: Span): InBuffer<Span>;
  /** Throws a FileProblem if the buffers cannot take the edits. */
  editsOf(edits: readonly TextEdit[]): InBuffer<TextEdit>[];
}

export function shownInOne(buffer: EditorText, source: Source): ShownSource {
  return {
    source,
    spanOf: ({ start, end }) => ({ buffer, start, end }),
    editsOf: (edits) => edits.map((edit) => ({ ...edit, buffer })),
  };
}

/** What a code action does. */
export interface Change {
  readonly edits: readonly InBuffer<TextEdit>[];
  /** They follow the edits, in this order. */
  readonly moves?: readonly lsp.RenameFile[];
}
