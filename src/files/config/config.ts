import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { parse, TomlError } from "smol-toml";
import type { RuleName } from "../../engine/types.js";
import { causeOf, ConfigError } from "../disk/errors.js";
import { originalOf, type TemporaryCopy } from "../disk/paths.js";
import {
  InvalidValue,
  toAssumption,
  toCalleeName,
  toRenames,
  toFolder,
  toRuleName,
  toRuleNames,
  toRuleSelector,
  toTargetVersion,
  type Options,
} from "./options.js";
import { bomLength, wideEncoding } from "../documents/unicode.js";
import { unknownName } from "./suggest.js";

export const PYPROJECT = "pyproject.toml";

export interface Config extends Options {
  /** The file that it was read from. */
  readonly file?: string;
  readonly perFileIgnores?: readonly { readonly pattern: string; readonly rules: readonly RuleName[] }[];
}

type Table = Readonly<Record<string, unknown>>;

const KEYS = new Map<string, (value: unknown, folders: readonly string[]) => Config>([
  ["select", (value) => ({ select: strings(value).flatMap(toRuleNames) })],
  ["extend-select", (value) => ({ extendSelect: strings(value).flatMap(toRuleNames) })],
  ["ignore", (value) => ({ ignore: strings(value).map(toRuleName) })],
  ["unsafe-fixes", (value) => ({ unsafeFixes: boolean(value) })],
  ["assume", (value) => ({ assume: strings(value).map(toAssumption) })],
  ["extend-safe-fixes", (value) => ({ extendSafeFixes: strings(value).map(toRuleSelector) })],
  ["extend-unsafe-fixes", (value) => ({ extendUnsafeFixes: strings(value).map(toRuleSelector) })],
  ["rename", (value) => ({ renames: toRenames(strings(value)) })],
  ["guard-calls", (value) => ({ guardCalls: strings(value).map(toCalleeName) })],
  ["target-version", (value) => ({ targetVersion: toTargetVersion(value) })],
  ["search-paths", (value, folders) => ({ searchPaths: strings(value).map((path) => toFolder(path, ...folders)) })],
  ["exclude", (value) => ({ exclude: strings(value) })],
  ["extend-exclude", (value) => ({ extendExclude: strings(value) })],
  ["extend-include", (value) => ({ extendInclude: strings(value) })],
  ["force-exclude", (value) => ({ forceExclude: boolean(value) })],
  ["respect-gitignore", (value) => ({ respectGitignore: boolean(value) })],
  ["per-file-ignores", (value) => ({ perFileIgnores: perFileIgnores(value) })],
]);

/** The `[tool.kwfix]` table of a pyproject.toml, if it has one. Throws a ConfigError. */
export function readPyproject(file: string, copy?: TemporaryCopy): Config | undefined {
  // A named pipe would block.
  if (statSync(file, { throwIfNoEntry: false })?.isFIFO()) return undefined;
  const bytes = read(file);
  // A file that is not about kwfix may be broken on purpose, as a test's input is.
  if (!bytes.includes("kwfix") && !bytes.includes("kwfix", 0, "utf16le")) return undefined;
  const table = kwfixTable(parseToml(file, bytes));
  return table === undefined ? undefined : validate(file, table, copy);
}

/** A file given by name: its `[tool.kwfix]` table or, unless it is a pyproject.toml, its top-level keys. */
export function readConfigFile(file: string): Config {
  const document = parseToml(file, read(file));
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

function parseToml(file: string, bytes: Buffer): Table {
  if (wideEncoding(bytes) || !isUtf8(bytes)) throw new ConfigError(file, "is not UTF-8, as TOML must be");
  try {
    return parse(bytes.toString("utf8", bomLength(bytes)), { integersAsBigInt: "asNeeded" });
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
    const readValue = KEYS.get(key);
    if (!readValue) throw new ConfigError(file, unknownName("key", key, [...KEYS.keys()]));
    try {
      config = { ...config, ...readValue(value, folders) };
    } catch (error) {
      throw error instanceof InvalidValue ? new ConfigError(file, `key "${key}": ${error.message}`) : error;
    }
  }
  return config;
}

function isTable(value: unknown): value is Table {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

function strings(value: unknown): string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
  throw new InvalidValue("expected a list of strings");
}

function boolean(value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw new InvalidValue("expected true or false");
}

function perFileIgnores(value: unknown): Config["perFileIgnores"] {
  if (!isTable(value)) throw new InvalidValue("expected a table of patterns, each with a list of rules");
  return Object.entries(value).map(([pattern, rules]) => {
    try {
      return { pattern, rules: strings(rules).flatMap(toRuleNames) };
    } catch (error) {
      throw error instanceof InvalidValue ? new InvalidValue(`"${pattern}": ${error.message}`) : error;
    }
  });
}
