import { relativeTo } from "../../engine/fixing/text-edits.js";
import type { TextEdit } from "../../engine/types.js";
import { firstIndexWhere } from "../../python/text/span.js";
import { FileProblem } from "../disk/errors.js";
import type { Document, FilePlace, UnitPlace } from "./document.js";
import type { MaskedText } from "./masked-text.js";

/** How a file stores a piece of code. Offsets refer to the text of that piece. */
export interface UnitSource {
  /** For messages, as in "cell 3". */
  readonly name: string;
  readonly place: UnitPlace;
  readonly text: string;
  /** Whether it was written to be read, not run. */
  readonly mayBePseudoCode?: boolean;
  locate(offset: number): FilePlace;
  toByteEdit(edit: TextEdit): TextEdit;
}

/** A piece of code inside a file of another format, such as a notebook cell. */
export interface Unit {
  readonly source: UnitSource;
  readonly text: MaskedText;
  /** Whole lines of Python that the engine gets before and after the text. They are not in the file. */
  readonly before: string;
  readonly after: string;
}

// The blank line ends a statement that a unit leaves open with a backslash.
const SEPARATOR = "\n\n";

export function codeOf({ before, text, after }: Unit): string {
  return before + text.code + SEPARATOR + after;
}

/** The units as one text, in which they share a scope. */
export function joinUnits(units: readonly Unit[]): Document {
  let length = 0;
  const placed = units.map((unit) => {
    const start = length + unit.before.length;
    length += codeOf(unit).length;
    return { ...unit, start };
  });
  const unitAt = (offset: number): Unit & { start: number } => {
    const unit = placed[firstIndexWhere(placed, ({ start, before }) => start - before.length > offset) - 1];
    if (!unit) throw new RangeError("a position lies outside every unit");
    return unit;
  };

  const toByteEdit = (edit: TextEdit): TextEdit => {
    const { source, text, start } = unitAt(edit.start);
    const isInside = edit.start >= start && edit.end <= start + text.code.length;
    const original = isInside && text.originalEdit(relativeTo(start, edit));
    if (!original) throw new FileProblem(`a fix in ${source.name} reaches into a magic, or past the end`);
    return source.toByteEdit(original);
  };

  return {
    code: units.map(codeOf).join(""),
    unmaskedCode: units
      .map(({ before, text, after }) => blank(before) + text.unmasked + SEPARATOR + blank(after))
      .join(""),
    toByteEdits: (edits) => edits.map(toByteEdit),
    locate(offset) {
      const { source, text, start } = unitAt(offset);
      return source.locate(text.originalOffset(Math.max(0, Math.min(offset - start, text.code.length))));
    },
  };
}

function blank(lines: string): string {
  return lines.replace(/[^\n]/g, " ");
}
