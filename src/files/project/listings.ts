import { readdirSync } from "node:fs";
import { remembered } from "../../util/collections.js";
import { orNothing } from "../disk/errors.js";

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

  /** Keeps an answer that rests on the disk, for as long as the listings. `question` must tell it from every other. */
  once<T>(question: string, answer: () => T): T {
    return remembered(this.answers, question, answer) as T;
  }
}
