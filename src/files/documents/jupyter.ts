// What Jupyter's metadata says, in a notebook and in its text forms, MyST and Quarto.
import { parseYaml, stringsIn, valueAt } from "./data.js";

const RAISES_TAG = "raises-exception";

const OPTION_LINES = /^\s*(?:#\s*\|.*(?:\r\n?|\n))+/;

/** Whether a cell's metadata has the tag, or Quarto's `error: true`, which stands for it. */
export function raisesOnPurpose(metadata: unknown): boolean {
  // MyST also takes the tags as one string, with commas.
  const tags = stringsIn(valueAt(metadata, "tags")).flatMap((it) => it.split(","));
  return tags.some((tag) => tag.trim() === RAISES_TAG) || valueAt(metadata, "error") === true;
}

/** The same for metadata that is written as YAML. */
export function optionsSayRaises(yaml: string): boolean {
  return (yaml.includes(RAISES_TAG) || yaml.includes("error")) && raisesOnPurpose(parseYaml(yaml));
}

/** The YAML in the comments that open a cell of Quarto, as in `#| error: true`. */
export function commentOptionsOf(code: string): string {
  return OPTION_LINES.exec(code)?.[0].replace(/^[ \t]*#\s*\| ?/gm, "") ?? "";
}

/** A language that is not given is Python. */
export function isPython(language: unknown): boolean {
  return typeof language !== "string" || language === "" || language.toLowerCase().includes("python");
}

export function hasPython2Kernel(metadata: unknown): boolean {
  const version = valueAt(metadata, "language_info", "version");
  if (typeof version === "string" && version.startsWith("2.")) return true;
  const name = valueAt(metadata, "kernelspec", "name");
  return typeof name === "string" && /python2(?:\.?\d)?(?!\d)/i.test(name);
}
