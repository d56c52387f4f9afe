import type { Source } from "../engine/program/host.js";
import type { TextEdit } from "../engine/types.js";
import type { Span } from "../python/text/span.js";
import type { EditorText } from "./editor-text.js";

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
