import { join } from "node:path";
import { parse, TomlError } from "smol-toml";
import { SourceFault } from "../../python/text/faults.js";
import { readSmallFile } from "../disk/read.js";
import { bomLength, wideEncoding } from "../documents/bytes.js";
import type { Listings } from "./listings.js";

/** What one file says about its project. */
export interface Metadata {
  /** Whether it describes a package, and does not only configure tools. */
  readonly definesPackage: boolean;
  /** The specifiers of Python versions, the most authoritative first. */
  readonly requirements: readonly { readonly key: string; readonly specifier: string }[];
  /** Whether it gives a specifier that cannot be read without running it. */
  readonly hidesRequirement?: boolean;
  /** setuptools' `package-dir`: the folder of each package, and under `""` the folder that holds the others. */
  readonly packageDirs?: readonly (readonly [name: string, folder: string])[];
  /** A reason to suspect Python 2, as a noun phrase without the file's name. */
  readonly sign?: string;
}

/** Nothing for a file that is missing, broken or not a plain file. */
export function readMetadata<T>(file: string, reader: (text: string) => T): T | undefined {
  const bytes = readSmallFile(file);
  if (!bytes || wideEncoding(bytes)) return undefined;
  try {
    // All that is looked for is ASCII, so a legacy encoding does no harm.
    return reader(bytes.toString("utf8", bomLength(bytes)));
  } catch (error) {
    if (error instanceof TomlError || error instanceof SourceFault) return undefined;
    throw error;
  }
}

/** Throws a TomlError. */
export function parseToml(text: string): unknown {
  return parse(text, { integersAsBigInt: "asNeeded" });
}

export function tomlIn(disk: Listings, folder: string, name: string): unknown {
  if (!disk.entriesOf(folder).has(name)) return undefined;
  const file = join(folder, name);
  return disk.once(`toml ${file}`, () => readMetadata(file, parseToml));
}

export const PYTHON_CLASSIFIER = "Programming Language :: Python ::";

/** Each text may hold several classifiers, on lines or between commas. */
export function signInClassifiers(texts: readonly string[]): string | undefined {
  const versions = texts
    .flatMap((text) => text.split(/[\r\n,]/))
    .map((classifier) => classifier.trim())
    .filter((classifier) => classifier.startsWith(PYTHON_CLASSIFIER))
    .map((classifier) => classifier.slice(PYTHON_CLASSIFIER.length).trim());
  const version = versions.findLast((it) => /^2(?:\.\d| :: Only)?$/.test(it));
  return version && `the classifier \`Python :: ${version}\``;
}
