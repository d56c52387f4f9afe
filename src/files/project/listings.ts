import { readdirSync, readFileSync, statSync } from "node:fs";
import { errorCode } from "../disk/errors.js";

const MAX_FILE_BYTES = 2 ** 20;

/** The folders of the disk, each read once. */
export class Listings {
  private readonly answers = new Map<string, unknown>();

  /** The names in a folder, with their case as Python's import sees it. None for what is no readable folder. */
  entriesOf(folder: string): ReadonlySet<string> {
    return this.once(`entries ${folder}`, () => new Set(orNothing(() => readdirSync(folder))));
  }

  /** Keeps an answer that rests on the disk, for as long as the listings. `question` must tell it from every other. */
  once<T>(question: string, answer: () => T): T {
    if (!this.answers.has(question)) this.answers.set(question, answer());
    return this.answers.get(question) as T;
  }
}

/** Nothing for a file that is missing, unreadable, large or not a plain file. */
export function readSmallFile(file: string, maxBytes = MAX_FILE_BYTES): Buffer | undefined {
  return orNothing(() => {
    const stats = statSync(file, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= maxBytes ? readFileSync(file) : undefined;
  });
}

function orNothing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}
