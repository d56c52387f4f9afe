import { isUtf8 } from "node:buffer";
import { findNodeAtLocation, type Node } from "jsonc-parser";
import type { TextEdit } from "../engine/types.js";
import { Lines } from "../python/lines.js";
import { maskMagics, openingOf } from "../python/magics.js";
import { firstIndexWhere } from "../python/span.js";
import { CellSource } from "./cell-source.js";
import type { Document } from "./document.js";
import { utf8Edits } from "./edits.js";
import { FileProblem } from "./errors.js";
import { parseJson } from "./json-tree.js";
import { bomLength, firstLineOfBadUtf8, wideEncoding } from "./python-file.js";

interface CodeCell {
  /** Counted from 1 over all cells. */
  readonly number: number;
  /** What goes before the cell in the joined code. */
  readonly opening: string;
  /** Where the cell starts in the joined code. */
  readonly start: number;
  readonly code: string;
  readonly source: CellSource;
}

const CELL_TYPES = ["code", "markdown", "raw"];

// The blank line ends a statement that a cell leaves open with a backslash.
const CELL_SEPARATOR = "\n\n";

/** A notebook's Python cells as one text, since they share one scope. */
export function openNotebook(bytes: Buffer): Document {
  const json = decodeJson(bytes);
  const cells = json.trim() === "" ? [] : pythonCells(json);
  let jsonLines: Lines | undefined;

  const cellAt = (offset: number): CodeCell => {
    const cell = cells[firstIndexWhere(cells, ({ start }) => start > offset) - 1];
    if (!cell) throw new RangeError("a position lies outside every cell");
    return cell;
  };

  const toJsonEdit = (edit: TextEdit): TextEdit => {
    const { start, code, source, number } = cellAt(edit.start);
    const inCell = { start: edit.start - start, end: edit.end - start, text: edit.text };
    const touchesMagic = code.slice(inCell.start, inCell.end) !== source.text.slice(inCell.start, inCell.end);
    if (inCell.end > code.length || touchesMagic) {
      throw new FileProblem(`a fix in cell ${number} reaches into a magic or into the next cell`);
    }
    return source.toJsonEdit(inCell);
  };

  return {
    code: cells.map((cell) => cell.opening + cell.code + CELL_SEPARATOR).join(""),
    unmaskedCode: cells.map((cell) => cell.opening + cell.source.text + CELL_SEPARATOR).join(""),
    toByteEdits: (edits) => utf8Edits(json, edits.map(toJsonEdit), bomLength(bytes)),
    locate(offset, lines) {
      const { number, start, code, source } = cellAt(offset);
      const inCell = Math.min(offset - start, code.length);
      const { line, column } = lines.position(start + inCell);
      const fileLine = (jsonLines ??= new Lines(json)).lineOf(source.jsonOffset(inCell));
      return { cell: number, line: line - lines.lineOf(start) + 1, column, fileLine };
    },
  };
}

function decodeJson(bytes: Buffer): string {
  const wide = wideEncoding(bytes);
  if (wide) throw new FileProblem(`is ${wide}, but a notebook must be UTF-8`);
  if (!isUtf8(bytes)) throw new FileProblem("is not valid UTF-8, as a notebook must be", firstLineOfBadUtf8(bytes));
  return bytes.toString("utf8", bomLength(bytes));
}

function pythonCells(json: string): CodeCell[] {
  const root = parseJson(json);
  const list = findNodeAtLocation(root, ["cells"]);
  if (list?.type !== "array") {
    const isOld = findNodeAtLocation(root, ["worksheets"]) !== undefined;
    throw new FileProblem(
      isOld
        ? "is in notebook format 3; upgrade it with `jupyter nbconvert --to notebook --inplace`"
        : 'is not a notebook: it has no "cells" list',
    );
  }
  const language =
    stringAt(root, "metadata", "language_info", "name") ?? stringAt(root, "metadata", "kernelspec", "language");
  if (!isPython(language)) return [];

  const cells: CodeCell[] = [];
  let start = 0;
  for (const [index, cell] of (list.children ?? []).entries()) {
    const node = findNodeAtLocation(cell, ["source"]);
    const type = stringAt(cell, "cell_type") ?? "";
    if (!CELL_TYPES.includes(type)) throw new FileProblem(`cell ${index + 1} has the unknown cell_type "${type}"`);
    if (!node || type !== "code") continue;
    if (!isPython(stringAt(cell, "metadata", "vscode", "languageId"))) continue;
    const pieces = node.type === "array" ? (node.children ?? []) : [node];
    if (pieces.some((piece) => piece.type !== "string")) {
      throw new FileProblem(`the source of cell ${index + 1} is neither a string nor a list of strings`);
    }
    const source = new CellSource(json, node, pieces);
    const code = maskMagics(source.text);
    if (!code) continue;
    const opening = openingOf(code);
    start += opening.length;
    cells.push({ number: index + 1, opening, start, code, source });
    start += code.length + CELL_SEPARATOR.length;
  }
  return cells;
}

function stringAt(node: Node, ...path: string[]): string | undefined {
  const value: unknown = findNodeAtLocation(node, path)?.value;
  return typeof value === "string" ? value : undefined;
}

function isPython(language: string | undefined): boolean {
  return !language || language.toLowerCase().includes("python");
}
