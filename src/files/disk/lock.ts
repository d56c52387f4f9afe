import { existsSync, lstatSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { errorCode } from "./errors.js";

/** How long a new lock file may stay empty before its writer counts as dead. */
const WRITING_MS = 2000;

/** Takes the lock, also from a process that was killed. `false` means that a running process has it. */
export function tryLock(file: string): boolean {
  if (create(file)) return true;
  if (isStale(file)) removeIfStale(file);
  return create(file);
}

export function isLocked(file: string): boolean {
  return existsSync(file) && !isStale(file);
}

export function unlock(file: string): void {
  rmSync(file, { force: true });
}

export function isRunning(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0) && !isZombie(pid);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

// In a container whose first process reaps no children, a killed process stays listed for good.
function isZombie(pid: number): boolean {
  const status = `/proc/${pid}/status`;
  return existsSync(status) && readFileSync(status, "utf8").includes("\nState:\tZ");
}

/** Under a second lock, or a slower run would remove the fresh lock of the one that came first. */
function removeIfStale(file: string): void {
  const takeover = `${file}.takeover`;
  if (!tryLock(takeover)) return;
  try {
    if (isStale(file)) unlock(file);
  } finally {
    unlock(takeover);
  }
}

function create(file: string): boolean {
  try {
    writeFileSync(file, `${process.pid} ${hostname()}`, { flag: "wx" });
    return true;
  } catch (error) {
    if (errorCode(error) === "EEXIST") return false;
    throw error;
  }
}

function isStale(file: string): boolean {
  try {
    const stats = lstatSync(file);
    if (!stats.isFile()) return true;
    const owner = readFileSync(file, "utf8");
    const [pid, host] = owner.split(" ");
    if (host === undefined) return Date.now() - stats.mtimeMs >= WRITING_MS;
    // A lock from another host came with a CI cache or artifact. In a container, each run may get the same pid.
    if (host === hostname() && Number(pid) !== process.pid && isRunning(Number(pid))) return false;
    // The owner may have finished just now, and passed the lock on.
    return readFileSync(file, "utf8") === owner;
  } catch (error) {
    if (errorCode(error) === "ENOENT") return false;
    throw error;
  }
}
