import { readdirSync } from "node:fs";
import { join } from "node:path";
import { TomlError } from "smol-toml";
import { SourceFault } from "../../python/text/faults.js";
import { remembered } from "../../util/collections.js";
import { orNothing } from "../disk/errors.js";
import { readSmallFile } from "../disk/read.js";
import { bomLength, wideEncoding } from "../documents/bytes.js";
import { parseToml } from "../documents/data.js";

/** The folders of the disk, each read once. */
export class Listings {
  private readonly answers = new Map<string, unknown>();

  /** The names in a folder, with their case as Python's import sees it. None for what is no readable folder. */
  entriesOf(folder: string): ReadonlySet<string> {
    return this.once(`entries ${folder}`, () => new Set(orNothing(() => readdirSync(folder))));
  }

  /** Of these names, those that the folder has. Most folders have no metadata, and one listing tells so. */
  present<T>(folder: string, byName: Readonly<Record<string, T>>): [name: string, T][] {
    const entries = this.entriesOf(folder);
    return Object.entries(byName).filter(([name]) => entries.has(name));
  }

  /** Nothing for a file that is missing or broken. */
  toml(folder: string, name: string): unknown {
    const file = join(folder, name);
    return this.entriesOf(folder).has(name)
      ? this.once(`toml ${file}`, () => readMetadata(file, parseToml))
      : undefined;
  }

  /** Keeps an answer that rests on the disk, for as long as the listings. `question` must tell it from every other. */
  once<T>(question: string, answer: () => T): T {
    return remembered(this.answers, question, answer) as T;
  }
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
