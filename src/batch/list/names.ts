import path from "node:path";
import type { Repository } from "./repository.js";

const LONGEST_NAME = 50;

/** The last part of a repository's address, made safe as a file name. */
export function plainName({ kind, label }: Repository): string {
  const parts = kind === "folder" ? [path.basename(path.resolve(label))] : label.split(/[/:]/);
  const last = parts.findLast((part) => part !== "" && part !== ".git") ?? "";
  const safe = path
    .basename(last, ".git")
    .replace(/[^\p{L}\p{N}._-]+/gu, "-")
    .replace(/^[.-]+/, "");
  return [...safe].slice(0, LONGEST_NAME).join("") || "repository";
}

interface Named {
  readonly id: string;
  readonly name: string;
}

/** Adds the id to each name that is shared or `taken`. Case is ignored, as some file systems do. */
export function withDistinctNames<T extends Named>(items: readonly T[], taken: readonly string[] = []): T[] {
  const uses = new Map<string, number>();
  for (const name of [...taken, ...items.map((item) => item.name)]) {
    uses.set(name.toLowerCase(), (uses.get(name.toLowerCase()) ?? 0) + 1);
  }
  return items.map((item) =>
    uses.get(item.name.toLowerCase()) === 1 ? item : { ...item, name: `${item.name}-${item.id}` },
  );
}
