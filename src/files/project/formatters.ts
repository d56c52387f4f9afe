// The settings of black and ruff.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { FORMATTERS_LIMIT } from "../../python/text/line-limit.js";
import type { Release } from "../../python/language/releases.js";
import { readSpecifier } from "../../python/versions/specifiers.js";
import { stringsIn, valueAt } from "../documents/data.js";
import { parseToml, readMetadata } from "./metadata.js";

/** Where the settings may be, in the order in which they count. */
const TABLES = [
  { tool: "black", name: "pyproject.toml", path: ["tool", "black"] },
  { tool: "ruff", name: ".ruff.toml", path: [] },
  { tool: "ruff", name: "ruff.toml", path: [] },
  { tool: "ruff", name: "pyproject.toml", path: ["tool", "ruff"] },
] as const;
interface Setting {
  readonly tool: string;
  readonly file: string;
  /** `undefined` if the tool's table lacks the key. */
  readonly value: unknown;
}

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
  const [setting] = settingsIn(folder, "line-length");
  if (!setting) return undefined;
  // Black also takes a number in quotes.
  const length = typeof setting.value === "object" ? NaN : Number(setting.value);
  return length > 0 ? length : FORMATTERS_LIMIT;
}

/** The oldest version that the folder's `target-version` names. Ruff takes one, such as `py39`, and black a list. */
export function formatterTargetIn(
  folder: string,
): { oldest: Release; origin: { key: string; file: string } } | undefined {
  for (const { tool, file, value } of settingsIn(folder, "target-version")) {
    const versions = stringsIn(value).map((name) => name.replace(/^py(\d)(\d+)$/i, "$1.$2"));
    const { oldest } = readSpecifier(versions.join("||"));
    if (oldest) return { oldest, origin: { key: `${tool}'s target-version`, file } };
  }
  return undefined;
}

/** The value of a key in each of the folder's tables. Black also takes an underscore for the hyphen. */
function settingsIn(folder: string, key: string): Setting[] {
  return TABLES.flatMap(({ tool, name, path }) => {
    const file = join(folder, name);
    const table = valueAt(readMetadata(file, parseToml), ...path);
    return table === undefined
      ? []
      : { tool, file, value: valueAt(table, key) ?? valueAt(table, key.replace("-", "_")) };
  });
}
