// The repositories of a run: from the arguments, from list files, and from searching folders.
import { type Dirent, existsSync, readdirSync, realpathSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import { buffer } from "node:stream/consumers";
import { causeOf, orNothing } from "../../files/disk/errors.js";
import { ENVIRONMENT_MARKS } from "../../files/project/sites.js";
import { groupBy } from "../../util/collections.js";
import { explained } from "../errors.js";
import { type Repository, repositoryAt } from "./repository.js";

const NEVER_SEARCHED = new Set([".git", "node_modules"]);

export async function collectRepositories(
  addresses: readonly string[],
  { from = [], discover = [] }: { from?: readonly string[]; discover?: readonly string[] },
): Promise<Repository[]> {
  // An unset shell variable must not come to mean the working directory.
  if (addresses.includes("")) throw new Error("a repository's path is empty");
  let all = addresses;
  for (const file of from) all = all.concat(await readListFile(file));
  all = all.concat(discover.flatMap(checkoutsIn));
  if (all.length === 0) throw new Error(`no repositories in ${[...from.map(nameOfList), ...discover].join(" or ")}`);
  // The first mention counts, also when a folder is reached by two paths.
  const mentions = groupBy(all.map(repositoryAt), ({ kind, address, id }) =>
    kind === "folder" && existsSync(address) ? realpathSync.native(address) : id,
  );
  return Array.from(mentions.values(), ([first]) => first as Repository);
}

/** The git checkouts in and under `root`, sorted. A checkout below `root` is not searched for more. */
function checkoutsIn(root: string): string[] {
  const list = (folder: string): Dirent[] => readdirSync(folder, { withFileTypes: true });
  const rootEntries = explained(`${root}: cannot search for repositories`, () => list(root));
  const isCheckout = rootEntries.some(({ name }) => name === ".git");
  const below = (folder: string, entries: Dirent[]): string[] => {
    const names = entries.filter((it) => it.isDirectory() && !NEVER_SEARCHED.has(it.name)).map((it) => it.name);
    return names.sort().flatMap((name) => search(path.join(folder, name)));
  };
  const search = (folder: string): string[] => {
    const entries = orNothing(() => list(folder));
    // It may hold repositories, so it is listed, and fails in the report without stopping the others.
    if (!entries) return [folder];
    const git = entries.find(({ name }) => name === ".git");
    const isSubmodule = isCheckout && git?.isFile();
    if (git) return isSubmodule ? [] : [folder];
    // Tools keep clones of their own in .cache, .tox and virtual environments.
    const isEnvironment = entries.some(({ name }) => ENVIRONMENT_MARKS.includes(name));
    return isEnvironment || path.basename(folder).startsWith(".") ? [] : below(folder, entries);
  };
  return [...(isCheckout ? [root] : []), ...below(root, rootEntries)];
}

function nameOfList(file: string): string {
  return file === "-" ? "stdin" : file;
}

async function readListFile(file: string): Promise<string[]> {
  const name = nameOfList(file);
  const bytes = await (file === "-" ? buffer(process.stdin) : readFile(file)).catch((error: unknown) => {
    throw new Error(`${name}: cannot read the list: ${causeOf(error)}`);
  });
  // Ctrl-Z ends a file that DOS tools joined.
  const [text = ""] = new TextDecoder(encodingOf(bytes)).decode(bytes).split("\x1a");
  const addresses = text.split(/\r\n|\r|\n/).map(addressOn);

  const unreadable = addresses.findIndex((address) => address.includes("\uFFFD") || address.includes("\0"));
  if (unreadable >= 0) throw new Error(`${name}:${unreadable + 1}: not UTF-8 text; save the list as UTF-8`);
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
