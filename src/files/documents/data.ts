// Reading values out of JSON, TOML, YAML and INI, whose shape nobody has checked.
import { createRequire } from "node:module";
import { parse } from "smol-toml";
import type * as Yaml from "yaml";

export type Table = Readonly<Record<string, unknown>>;

export function valueAt(root: unknown, ...path: readonly string[]): unknown {
  return path.reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], root);
}

/** The value itself if it is a string, and else every string in its lists and tables. */
export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

/** Throws a TomlError. */
export function parseToml(text: string): Table {
  return parse(text, { integersAsBigInt: "asNeeded" });
}

/** Nothing for a text that is not YAML. The version is that of PyYAML, which conda, MyST and Quarto's kernel use. */
export function parseYaml(text: string): unknown {
  // Few runs need it, so it is not in the bundle.
  const yaml = createRequire(import.meta.url)("yaml") as typeof Yaml;
  try {
    return yaml.parse(text, { version: "1.1", uniqueKeys: false, logLevel: "error" });
  } catch {
    return undefined;
  }
}

/** Values by section and key. Keys are in lower case, with `_` for `-`. */
export type Ini = ReadonlyMap<string, ReadonlyMap<string, string>>;

/**
 * Reads the dialect of Python's configparser, where a value goes on over the lines that are indented below its key.
 * Comments after a value are dropped, as tox does, and so are lines that make no sense.
 */
export function parseIni(text: string): Ini {
  const sections = new Map<string, Map<string, string>>();
  let section: Map<string, string> | undefined;
  let open: { key: string; indent: number } | undefined;
  for (const line of text.split(/\r\n?|\n/)) {
    const comment = line.search(/(?<!\S)[#;]/);
    const content = (comment < 0 ? line : line.slice(0, comment)).trim();
    if (content === "") continue;
    const indent = line.search(/\S/);
    if (open && indent > open.indent) {
      section?.set(open.key, `${section.get(open.key)}\n${content}`);
    } else if (content.startsWith("[") && content.includes("]")) {
      const name = content.slice(1, content.lastIndexOf("]"));
      sections.set(name, (section = sections.get(name) ?? new Map<string, string>()));
      open = undefined;
    } else {
      const delimiter = content.search(/[=:]/);
      const key = content.slice(0, delimiter).trim().toLowerCase().replaceAll("-", "_");
      open = delimiter < 0 ? undefined : { key, indent };
      if (open) section?.set(key, content.slice(delimiter + 1).trim());
    }
  }
  return sections;
}
