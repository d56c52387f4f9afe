import { hash } from "node:crypto";
import { existsSync } from "node:fs";
import path from "node:path";
import { withSlashes } from "../../files/disk/paths.js";
import { redact } from "../passwords.js";

const LONGEST_NAME = 50;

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
    const spelling = withSlashes(path.normalize(address));
    return { kind: "folder", address, label: address, secrets: [], id: idOf(spelling) };
  }
  const { address: label, secrets } = redact(address);
  return { kind: "url", address, label, secrets, id: idOf(label) };
}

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

/** Git's own test: a scheme, or a colon before any slash, as in `git@host:team/app.git`. */
export function isUrl(address: string): boolean {
  if (address.includes("://")) return true;
  const colon = address.indexOf(":");
  const isDriveLetter = colon === 1;
  return colon > 0 && !isDriveLetter && !address.slice(0, colon).includes("/") && !existsSync(address);
}

/** The URL of `file` in the repository at `address`, or of the repository for an empty `file`, if there is one. */
export function urlOf(address: string, file: string): string | undefined {
  // In `user@host:path`, the host may be an IPv6 address in brackets.
  const colon = address.indexOf(":", address.indexOf("]:") + 1);
  const spelling = address.includes("://")
    ? address
    : `ssh://${address.slice(0, colon)}${path.posix.join("/", address.slice(colon + 1))}`;
  if (!URL.canParse(spelling)) return undefined;
  const url = new URL(spelling);
  url.pathname = path.posix.join(url.pathname, ...file.split("/").map(encodeURIComponent));
  return url.href;
}

/** `app/` is `app`. */
function idOf(spelling: string): string {
  return hash("sha256", spelling.replace(/(?<=.)\/+$/s, "")).slice(0, 16);
}
