// The settings of black and ruff.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Release } from "../../python/language/releases.js";
import { FORMATTERS_LIMIT } from "../../python/text/columns.js";
import { readSpecifier } from "../../python/versions/specifiers.js";
import { stringsIn, valueAt } from "../documents/data.js";
import type { Listings } from "./listings.js";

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

/** That of the nearest settings of black or ruff. The search ends at the top of a repository, and at `ceiling`. */
export function lineLengthOf(disk: Listings, folder: string, ceiling?: string): number | undefined {
  return disk.once(`line length ${folder}\0${ceiling}`, () => {
    const [setting] = settingsIn(disk, folder, "line-length");
    if (setting) {
      // Black also takes a number in quotes.
      const length = typeof setting.value === "object" ? NaN : Number(setting.value);
      return length > 0 ? length : FORMATTERS_LIMIT;
    }
    const isTop = folder === ceiling || dirname(folder) === folder || existsSync(join(folder, ".git"));
    return isTop ? undefined : lineLengthOf(disk, dirname(folder), ceiling);
  });
}

/** The oldest version that the folder's `target-version` names. Ruff takes one, such as `py39`, and black a list. */
export function formatterTargetIn(
  disk: Listings,
  folder: string,
): { oldest: Release; origin: { key: string; file: string } } | undefined {
  for (const { tool, file, value } of settingsIn(disk, folder, "target-version")) {
    const versions = stringsIn(value).map((name) => name.replace(/^py(\d)(\d+)$/i, "$1.$2"));
    const { oldest } = readSpecifier(versions.join("||"));
    if (oldest) return { oldest, origin: { key: `${tool}'s target-version`, file } };
  }
  return undefined;
}

/** The value of a key in each of the folder's tables. Black also takes an underscore for the hyphen. */
function settingsIn(disk: Listings, folder: string, key: string): Setting[] {
  return TABLES.flatMap(({ tool, name, path }) => {
    const table = valueAt(disk.toml(folder, name), ...path);
    if (table === undefined) return [];
    return { tool, file: join(folder, name), value: valueAt(table, key) ?? valueAt(table, key.replace("-", "_")) };
  });
}
