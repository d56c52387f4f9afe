import { relative } from "node:path";
import type { Location } from "../files/discovery/discover.js";
import type { Delta } from "../files/disk/delta.js";
import { withSlashes } from "../files/disk/paths.js";
import { fromByteString, toByteString, utf8ByteString } from "../files/documents/bytes.js";
import type { FileResult } from "../files/runner/results.js";
import { type Hunk, hunksOf } from "./hunks.js";
import { type Colors, visible } from "./terminal.js";

/** With its old content, which the patch needs once the file is written. That of a file that only moves is left out. */
export type ChangedFile = FileResult & { readonly change: Delta; readonly before: Buffer };

/** The name that git has for a file in the checkout at `root`. */
export function pathFromRoot(root: string, file: Location): string {
  return withSlashes(relative(root, file.realPath));
}

export function diffOf(root: string, file: ChangedFile): Buffer {
  const { change, before, movedTo } = file;
  return unifiedDiff(pathFromRoot(root, file), { ...change, before }, movedTo && pathFromRoot(root, movedTo));
}

/** A diff in the file's own bytes, for `git apply` or `patch -p1` in the folder that `path` is relative to. */
export function unifiedDiff(path: string, change: Delta & { readonly before: Uint8Array }, movedTo?: string): Buffer {
  const hunks = hunksOf(toByteString(change.before), change.edits).map(formatHunk);
  const [from, to] = [quotedName(`a/${path}`), quotedName(`b/${movedTo ?? path}`)];
  const move =
    movedTo === undefined
      ? ""
      : `diff --git ${from} ${to}\nrename from ${quotedName(path)}\nrename to ${quotedName(movedTo)}\n`;
  // A tab ends a name that has a space.
  const ended = (name: string): string => (name.includes(" ") && !name.startsWith('"') ? `${name}\t` : name);
  const edits = hunks.length === 0 ? "" : `--- ${ended(from)}\n+++ ${ended(to)}\n${hunks.join("")}`;
  return fromByteString(move + edits);
}

/** The order of a patch. After a move without edits, git would take the next file's `---` line for part of its header. */
export function movesLast<File extends Pick<FileResult, "movedTo">>(files: readonly File[]): File[] {
  return [...files.filter(({ movedTo }) => !movedTo), ...files.filter(({ movedTo }) => movedTo)];
}

/** A diff for the eye: coloured, and with nothing in it that a terminal would obey. */
export function displayDiff(diff: Buffer, colors: Colors): string {
  const lines = diff.toString().split(/\r?\n/).slice(0, -1);
  const firstHunk = lines.findIndex((line) => line.startsWith("@@"));
  const isHeader = (index: number): boolean => firstHunk < 0 || index < firstHunk;
  return lines.map((line, at) => `${isHeader(at) ? colors.bold(visible(line)) : displayLine(line, colors)}\n`).join("");
}

/** One line of a hunk, without its line end. */
export function displayLine(line: string, colors: Colors): string {
  const paint = { "-": colors.red, "+": colors.green, "@": colors.cyan }[line.charAt(0)] ?? String;
  return paint(visible(line));
}

function formatHunk({ oldStart, newStart, lines }: Hunk): string {
  const range = (start: number, otherSign: string): string => {
    const count = lines.filter((line) => !line.startsWith(otherSign)).length;
    return count === 1 ? `${start}` : `${count === 0 ? start - 1 : start},${count}`;
  };
  const body = lines.map((line) => (line.endsWith("\n") ? line : `${line}\n\\ No newline at end of file\n`));
  return `@@ -${range(oldStart, "+")} +${range(newStart, "-")} @@\n${body.join("")}`;
}

/** As git writes it: quoted if it has special characters. */
function quotedName(path: string): string {
  const name = utf8ByteString(path);
  const escaped = name.replace(/["\\]|[^ -~\x80-\xff]/g, (character) =>
    character === '"' || character === "\\"
      ? `\\${character}`
      : `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return escaped !== name || name.endsWith(" ") ? `"${escaped}"` : name;
}
