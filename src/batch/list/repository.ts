import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { redact } from "../passwords.js";
import { sha256 } from "../sha256.js";

export interface Repository {
  readonly kind: "folder" | "url";
  /** As given. It may hold a password, so only git gets to see it. */
  readonly address: string;
  /** As given, less any password. */
  readonly label: string;
  readonly secrets: readonly string[];
  /** A hash of the label: the same on every machine and in every list. */
  readonly id: string;
}

export function repositoryAt(address: string): Repository {
  if (!isUrl(address)) {
    const spelling = withoutTrailingSlashes(path.normalize(address).replaceAll(path.sep, "/"));
    return { kind: "folder", address, label: address, secrets: [], id: hash(spelling) };
  }
  const { address: label, secrets } = redact(address);
  return { kind: "url", address, label, secrets, id: hash(withoutTrailingSlashes(label)) };
}

/** Keeps the first mention of each repository, also when a folder is reached by two paths. */
export function withoutRepeats(repositories: readonly Repository[]): Repository[] {
  const first = new Map<string, Repository>();
  for (const repository of repositories) {
    const { kind, address, id } = repository;
    const identity = kind === "folder" && existsSync(address) ? realpathSync(address) : id;
    if (!first.has(identity)) first.set(identity, repository);
  }
  return [...first.values()];
}

/** Git's own test: a scheme, or a colon before any slash, as in `git@host:team/app.git`. */
function isUrl(address: string): boolean {
  if (address.includes("://")) return true;
  const colon = address.indexOf(":");
  const isDriveLetter = colon === 1;
  return colon > 0 && !isDriveLetter && !address.slice(0, colon).includes("/") && !existsSync(address);
}

function withoutTrailingSlashes(text: string): string {
  return text.length > 1 && text.endsWith("/") ? withoutTrailingSlashes(text.slice(0, -1)) : text;
}

function hash(text: string): string {
  return sha256(text).slice(0, 16);
}
