import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { TomlError } from "smol-toml";
import { causeOf, ConfigError } from "../disk/errors.js";
import { originalOf, type TemporaryCopy } from "../disk/paths.js";
import { bomLength, wideEncoding } from "../documents/bytes.js";
import { parseToml, type Table } from "../documents/data.js";
import { InvalidValue, isTable, type Option, OPTIONS, unknownName } from "./option-table.js";
import type { Options } from "./options.js";

export const PYPROJECT = "pyproject.toml";

export interface Config extends Options {
  /** The file that it was read from. */
  readonly file?: string;
}

const OPTION_BY_KEY = new Map<string, Option>(Object.entries(OPTIONS));

/** The `[tool.kwfix]` table of a pyproject.toml, if it has one. Throws a ConfigError. */
export function readPyproject(file: string, copy?: TemporaryCopy): Config | undefined {
  // A named pipe would block.
  if (statSync(file, { throwIfNoEntry: false })?.isFIFO()) return undefined;
  const bytes = read(file);
  // A file that is not about kwfix may be broken on purpose, as a test's input is.
  if (!bytes.includes("kwfix") && !bytes.includes("kwfix", 0, "utf16le")) return undefined;
  const table = kwfixTable(tomlOf(file, bytes));
  return table === undefined ? undefined : validate(file, table, copy);
}

/** A file given by name: its `[tool.kwfix]` table or, unless it is a pyproject.toml, its top-level keys. */
export function readConfigFile(file: string): Config {
  const document = tomlOf(file, read(file));
  const table = kwfixTable(document);
  if (table === undefined && basename(file) === PYPROJECT) throw new ConfigError(file, "has no [tool.kwfix] table");
  return validate(file, table ?? document);
}

function read(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new ConfigError(file, `cannot read: ${causeOf(error)}`);
  }
}

function tomlOf(file: string, bytes: Buffer): Table {
  if (wideEncoding(bytes) || !isUtf8(bytes)) throw new ConfigError(file, "is not UTF-8, as TOML must be");
  try {
    return parseToml(bytes.toString("utf8", bomLength(bytes)));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const [cause = ""] = error.message.replace("Invalid TOML document: ", "").split("\n");
    throw new ConfigError(file, `is not valid TOML: ${cause}`, error.line);
  }
}

function kwfixTable(document: Table): unknown {
  return isTable(document.tool) ? document.tool.kwfix : undefined;
}

function validate(file: string, table: unknown, copy?: TemporaryCopy): Config {
  if (!isTable(table)) throw new ConfigError(file, "tool.kwfix must be a table");
  // A sparse checkout may lack a folder that its copy has.
  const folders = [originalOf(dirname(file), copy), dirname(file)];
  let config: Config = { file };
  for (const [key, value] of Object.entries(table)) {
    const option = OPTION_BY_KEY.get(key);
    if (!option) throw new ConfigError(file, unknownName("key", key, Object.keys(OPTIONS)));
    try {
      config = { ...config, ...option.read(value, folders) };
    } catch (error) {
      throw error instanceof InvalidValue ? new ConfigError(file, `key "${key}": ${error.message}`) : error;
    }
  }
  return config;
}
