import { existsSync, realpathSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { homedir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { tryLock, unlock } from "../../files/disk/lock.js";
import { plainName, type Repository } from "../list/repository.js";
import type { Limits } from "../subprocess.js";
import { Git } from "./git.js";

const LOCK_POLL_MS = 100;
const GIT_LOCK_FILES = ["index.lock", "shallow.lock", "HEAD.lock"];

/** Calls `use` with an up-to-date shallow clone of the default branch, which no other run touches meanwhile. */
export async function withClone(
  repository: Repository,
  { workdir = path.join(cacheFolder(), "kwfix", "clones"), limits }: { workdir?: string; limits: Limits },
  use: (folder: string) => Promise<void>,
): Promise<void> {
  const clone = new Git(path.resolve(workdir, `${plainName(repository)}-${repository.id}`), limits);
  const lock = `${clone.folder}.lock`;
  await mkdir(workdir, { recursive: true });
  await waitForLock(lock, limits);
  try {
    if (await isUsable(clone)) await update(clone, repository);
    else await create(clone, repository);
    // This also discards the edits of a post-checkout hook.
    await clone.run(["reset", "--quiet", "--hard"]);
    await clone.run(["clean", "--quiet", "-ffdx"]);
    await use(realpathSync.native(clone.folder));
  } finally {
    unlock(lock);
  }
}

async function waitForLock(lock: string, { timeoutSeconds, signal }: Limits): Promise<void> {
  const deadline = Date.now() + timeoutSeconds * 1000;
  while (!tryLock(lock)) {
    if (Date.now() > deadline) throw new Error(`another run is using the clone; if not, delete ${lock}`);
    await sleep(LOCK_POLL_MS, undefined, { signal });
  }
}

async function isUsable(clone: Git): Promise<boolean> {
  if (!existsSync(path.join(clone.folder, ".git"))) return false;
  // Without --git-dir, a damaged clone would make git look upward, and reset a repository around the workdir.
  const args = ["rev-parse", "--quiet", "--verify", "HEAD^{commit}"];
  return (await clone.attempt(args, { options: ["--git-dir=.git"] })).status === 0;
}

async function create(clone: Git, { address, label }: Repository): Promise<void> {
  // The clone gets its name only once it is whole, and has no password in its configuration.
  const staging = `${clone.folder}.partial`;
  // The git of a killed run may still be writing to its own.
  const partial = new Git(path.join(staging, String(process.pid)), clone.limits);
  const parent = new Git(path.dirname(clone.folder), clone.limits);
  await remove(staging);
  try {
    await parent.run(["clone", "--quiet", "--depth=1", "--no-tags", "--origin=origin", "--", address, partial.folder]);
    if (address !== label) await partial.run(["remote", "set-url", "--", "origin", label]);
    if (!(await partial.commitOf("HEAD")) && (await partial.run(["ls-remote", "--heads", "--", address]))) {
      throw new Error("the remote has no default branch: its HEAD names a branch that does not exist");
    }
    await remove(clone.folder);
    await rename(partial.folder, clone.folder);
  } finally {
    await remove(staging);
  }
}

async function update(clone: Git, { address }: Repository): Promise<void> {
  for (const leftByKill of GIT_LOCK_FILES) await remove(path.join(clone.folder, ".git", leftByKill));
  await clone.run(["fetch", "--quiet", "--depth=1", "--no-tags", "--no-recurse-submodules", "--", address, "HEAD"]);
  await clone.run(["checkout", "--quiet", "--force", "--detach", "FETCH_HEAD"]);
}

function remove(target: string): Promise<void> {
  return rm(target, { recursive: true, force: true, maxRetries: 3 });
}

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME && path.isAbsolute(XDG_CACHE_HOME)) return XDG_CACHE_HOME;
  if (process.platform === "win32" && LOCALAPPDATA) return LOCALAPPDATA;
  return path.join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache");
}
