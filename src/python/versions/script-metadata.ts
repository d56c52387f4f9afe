// A script's inline metadata, as in PEP 723:
//
//     # /// script
//     # requires-python = ">=3.12"
//     # ///
import { parse, TomlError } from "smol-toml";
import { SourceFault } from "../text/faults.js";
import { tokenize } from "../lexical/tokenizer.js";
import type { ProjectPython } from "../language/releases.js";
import { readSpecifier } from "./specifiers.js";

const OPENING = "# /// script";
const CLOSING = "# ///";

/** The versions that the script requires. Nothing if it has no block, or one that gives no oldest version. */
export function requiredByScript(source: string): ProjectPython | undefined {
  if (!source.includes(OPENING)) return undefined;
  try {
    const specifier = parse(blockOf(source), { integersAsBigInt: "asNeeded" })["requires-python"];
    const python = typeof specifier === "string" ? readSpecifier(specifier) : {};
    return python.oldest && python;
  } catch (error) {
    if (error instanceof TomlError || error instanceof SourceFault) return undefined;
    throw error;
  }
}

/** The TOML of the first block. One inside a string is another script's, and one that is not closed does not count. */
function blockOf(source: string): string {
  const opening = tokenize(source).comments.find(({ start, end }) => source.slice(start, end).trimEnd() === OPENING);
  if (!opening) return "";
  const lines = source
    .slice(opening.end)
    .split(/\r\n?|\n/)
    .slice(1)
    .map((line) => line.trimEnd());
  const end = lines.findIndex((line) => line !== "#" && !line.startsWith("# "));
  // A string of the TOML may hold a closing line, so the last one counts.
  const closing = lines.slice(0, end < 0 ? undefined : end).lastIndexOf(CLOSING);
  return lines
    .slice(0, Math.max(0, closing))
    .map((line) => line.slice("# ".length))
    .join("\n");
}
