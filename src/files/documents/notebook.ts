import { isUtf8 } from "node:buffer";
import { readCell, type SkippedCell } from "../../python/ipython/read-cell.js";
import { FileProblem } from "../disk/errors.js";
import { CellSource } from "./cell-source.js";
import { codeCell, type CodeCell, joinCells, leftAlone } from "./cells.js";
import { valueAt } from "./data.js";
import type { Document } from "./document.js";
import { JsonString, readJson, type Selection } from "./json-reader.js";
import { commentOptionsOf, hasPython2Kernel, isPython, optionsSayRaises, raisesOnPurpose } from "./jupyter.js";
import { bomLength, firstLineOfBadUtf8, wideEncoding } from "./bytes.js";

// Outputs and widget state can be a thousand times the size of the code.
const WANTED: Selection = {
  cells: { cell_type: "value", source: "located", metadata: { vscode: "value", tags: "value" } },
  metadata: { kernelspec: "value", language_info: "value" },
  worksheets: {},
};

const CELL_TYPES: readonly unknown[] = ["code", "markdown", "raw"];

const OTHER_LANGUAGE: SkippedCell = { kind: "skipped", standIn: "" };

/** A notebook's code cells as one text, since they share one scope. */
export function openNotebook(bytes: Buffer): Document {
  checkEncoding(bytes);
  const json = readJson(bytes, bomLength(bytes), WANTED);
  return joinCells(json ? codeCells(bytes, json.value) : [], (document) => ({
    ...document,
    isNotebook: true,
    python2Sign: hasPython2Kernel(valueAt(json?.value, "metadata")) ? "the notebook's kernel" : undefined,
    toByteEdits(edits) {
      // Programs differ in which of the two they read.
      if (json?.repeatedKey) throw new FileProblem(`its JSON repeats a key, "${json.repeatedKey}"`);
      return document.toByteEdits(edits);
    },
  }));
}

function checkEncoding(bytes: Buffer): void {
  const wide = wideEncoding(bytes);
  if (wide) throw new FileProblem(`is ${wide}, but a notebook must be UTF-8`);
  if (!isUtf8(bytes)) throw new FileProblem("is not valid UTF-8, as a notebook must be", firstLineOfBadUtf8(bytes));
}

function codeCells(bytes: Buffer, root: unknown): CodeCell[] {
  const list = valueAt(root, "cells");
  if (!Array.isArray(list)) {
    throw new FileProblem(
      valueAt(root, "worksheets")
        ? "is in notebook format 3; upgrade it with `jupyter nbconvert --to notebook --inplace`"
        : 'is not a notebook: it has no "cells" list',
    );
  }
  const metadata = valueAt(root, "metadata");
  if (!isPython(valueAt(metadata, "language_info", "name") ?? valueAt(metadata, "kernelspec", "language"))) return [];

  return list.flatMap((cell: unknown, index) => {
    const source = new CellSource(bytes, index + 1, codeStrings(cell, index + 1));
    if (source.text === "") return [];
    const isOwnLanguage = isPython(valueAt(cell, "metadata", "vscode", "languageId"));
    if (!isOwnLanguage) return codeCell(source, OTHER_LANGUAGE);
    const raises = raisesOnPurpose(valueAt(cell, "metadata")) || optionsSayRaises(commentOptionsOf(source.text));
    return raises ? leftAlone(source) : codeCell(source, readCell(source.text));
  });
}

/** Empty for a cell of another kind. */
function codeStrings(cell: unknown, number: number): JsonString | JsonString[] {
  const type = valueAt(cell, "cell_type");
  if (!CELL_TYPES.includes(type)) {
    throw new FileProblem(`cell ${number} has the unknown cell_type ${JSON.stringify(type ?? null)}`);
  }
  const source = (type === "code" ? valueAt(cell, "source") : undefined) ?? [];
  if (source instanceof JsonString) return source;
  if (Array.isArray(source) && source.every((piece) => piece instanceof JsonString)) return source;
  throw new FileProblem(`the source of cell ${number} is neither a string nor a list of strings`);
}
