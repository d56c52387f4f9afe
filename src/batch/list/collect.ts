import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { causeOf } from "../../files/disk/errors.js";
import { BatchError } from "../batch-error.js";
import { discoverRepositories } from "./discover-repositories.js";
import { type Repository, repositoryAt, withoutRepeats } from "./repository.js";

export interface Inputs {
  readonly addresses: readonly string[];
  readonly listFiles: readonly string[];
  readonly discoverIn: readonly string[];
}

export async function collectRepositories({ addresses, listFiles, discoverIn }: Inputs): Promise<Repository[]> {
  // An unset shell variable must not come to mean the working directory.
  if (addresses.includes("")) throw new BatchError("a repository's path is empty");
  let all = addresses;
  for (const file of listFiles) all = all.concat(await readListFile(file));
  for (const folder of discoverIn) all = all.concat(await discoverRepositories(folder));
  if (all.length === 0) {
    const places = [...listFiles.map((file) => (file === "-" ? "stdin" : file)), ...discoverIn];
    throw new BatchError(`no repositories in ${places.join(" or ")}`);
  }
  return withoutRepeats(all.map(repositoryAt));
}

/** The addresses in a list file, or on stdin for `-`. */
async function readListFile(file: string): Promise<string[]> {
  const name = file === "-" ? "stdin" : file;
  const bytes = await (file === "-" ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw new BatchError(`${name}: cannot read the list: ${causeOf(error)}`);
  });
  // Ctrl-Z ends a file that DOS tools joined.
  const [text = ""] = new TextDecoder(encodingOf(bytes)).decode(bytes).split("\x1a");
  const addresses = text.split(/\r\n|\r|\n/).map(addressOn);

  const unreadable = addresses.findIndex((address) => address.includes("\uFFFD") || address.includes("\0"));
  if (unreadable >= 0) throw new BatchError(`${name}:${unreadable + 1}: not UTF-8 text; save the list as UTF-8`);
  return addresses.filter(Boolean);
}

// Windows PowerShell's `>` writes UTF-16.
function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  return "utf-8";
}

function addressOn(line: string): string {
  const text = line.trim();
  if (text.startsWith("#")) return "";
  return withHomeFolder(quotedPart(text) ?? withoutComment(text));
}

function quotedPart(text: string): string | undefined {
  const quote = text.charAt(0);
  const end = quote === '"' || quote === "'" ? text.indexOf(quote, 1) : -1;
  const after = text.slice(end + 1).trimStart();
  return end > 0 && (after === "" || after.startsWith("#")) ? text.slice(1, end) : undefined;
}

function withoutComment(text: string): string {
  const comment = text.replaceAll("\t", " ").indexOf(" #");
  // A folder may really be called "app #2".
  return comment < 0 || existsSync(withHomeFolder(text)) ? text : text.slice(0, comment).trimEnd();
}

function withHomeFolder(address: string): string {
  return address.startsWith("~/") ? path.join(homedir(), address.slice(2)) : address;
}
