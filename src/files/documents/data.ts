// Reading values out of JSON, TOML and YAML, whose shape nobody has checked.
import { createRequire } from "node:module";
import type * as Yaml from "yaml";

export function valueAt(root: unknown, ...path: readonly string[]): unknown {
  return path.reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], root);
}

/** The value itself if it is a string, and else every string in its lists and tables. */
export function stringsIn(value: unknown): string[] {
  if (typeof value === "string") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(stringsIn) : [];
}

/** Nothing for a text that is not YAML. The version is that of PyYAML, which conda, MyST and Quarto's kernel use. */
export function parseYaml(text: string): unknown {
  // Few runs need it, so it is not in the bundle.
  const { parse } = createRequire(import.meta.url)("yaml") as typeof Yaml;
  try {
    return parse(text, { version: "1.1", uniqueKeys: false, logLevel: "error" });
  } catch {
    return undefined;
  }
}
