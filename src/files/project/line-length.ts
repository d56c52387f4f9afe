import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "smol-toml";
import { readMetadata } from "./projects.js";

/** The tables that may set `line-length`, in the order in which they count. */
const TABLES: readonly (readonly [file: string, ...path: string[]])[] = [
  ["pyproject.toml", "tool", "black"],
  [".ruff.toml"],
  ["ruff.toml"],
  ["pyproject.toml", "tool", "ruff"],
];

const DEFAULT_LINE_LENGTH = 88;

/** Finds the line length of a folder's formatter, and reads its settings once. */
export class LineLengths {
  private readonly byFolder = new Map<string, number | undefined>();

  /** That of the nearest settings of black or ruff. The search ends at the top of a repository, and at `ceiling`. */
  lineLengthOf(folder: string, ceiling?: string): number | undefined {
    const key = `${ceiling ?? ""}\0${folder}`;
    if (this.byFolder.has(key)) return this.byFolder.get(key);
    const isTop = folder === ceiling || dirname(folder) === folder || existsSync(join(folder, ".git"));
    const length = lineLengthIn(folder) ?? (isTop ? undefined : this.lineLengthOf(dirname(folder), ceiling));
    this.byFolder.set(key, length);
    return length;
  }
}

function lineLengthIn(folder: string): number | undefined {
  for (const [file, ...path] of TABLES) {
    const document = readMetadata<unknown>(join(folder, file), (text) => parse(text, { integersAsBigInt: "asNeeded" }));
    const table = path.reduce(member, document);
    if (table === undefined) continue;
    // Black also takes an underscore, and a number in quotes.
    const setting = member(table, "line-length") ?? member(table, "line_length");
    const length = typeof setting === "object" ? NaN : Number(setting);
    return length > 0 ? length : DEFAULT_LINE_LENGTH;
  }
  return undefined;
}

function member(table: unknown, key: string): unknown {
  return (table as Record<string, unknown> | undefined)?.[key];
}
