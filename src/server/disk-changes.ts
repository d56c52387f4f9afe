// How the server learns that a file has changed: from a watch on its folder, or from its time.
import { existsSync, type FSWatcher, statSync, watch } from "node:fs";
import { dirname, extname, join } from "node:path";
import { orNothing } from "../files/disk/errors.js";

// Some file systems tell the time no closer.
const CLOCK_STEP_MS = 2000;

/** Modules, configuration and a project's metadata. */
export const WATCHED_PATTERNS: readonly string[] = [
  ...["py", "pyi", "pth", "ipynb", "toml", "cfg", "ini"].map((extension) => `*.${extension}`),
  ...[".gitignore", ".python-version", "Pipfile", "environment.yml", "environment.yaml"],
];

/**
 * Watches the folders above some files. Neovim on Linux reports no change on the disk, Helix only its own, and no
 * editor reports one outside its workspace.
 */
export class FolderWatcher {
  private readonly watchers = new Map<string, FSWatcher | undefined>();

  constructor(private readonly onChange: () => void) {}

  add(file: string): void {
    // There, a folder cannot be renamed while one inside it is watched.
    if (process.platform === "win32") return;
    for (let folder = dirname(file); !this.watchers.has(folder); folder = dirname(folder)) {
      this.watchers.set(folder, this.start(folder));
    }
  }

  /** A watch does not follow a folder that is deleted and made again, so each must be started anew after a change. */
  clear(): void {
    for (const watcher of this.watchers.values()) watcher?.close();
    this.watchers.clear();
  }

  private start(folder: string): FSWatcher | undefined {
    const notice = (_: unknown, name: string | null): void => {
      if (!name || isWatched(name) || mayBePackage(folder, name)) this.onChange();
    };
    // The folder may be gone or unreadable, or the system have no watch left. A save still makes the server look again.
    return orNothing(() => watch(folder, notice).on("error", this.onChange));
  }
}

function isWatched(name: string): boolean {
  return WATCHED_PATTERNS.includes(name) || WATCHED_PATTERNS.includes(`*${extname(name)}`);
}

/** Its modules are not watched yet, so only the new folder tells of them. */
function mayBePackage(folder: string, name: string): boolean {
  return /^[a-z]\w*$/i.test(name) && existsSync(`${join(folder, name)}/`);
}

/** Keeps what `read` says of each file, until that file changes. */
export function untilChanged<T, Words extends unknown[]>(read: (path: string, ...words: Words) => T): typeof read {
  const known = new Map<string, { readonly stamp: string; readonly answer: T }>();
  return (path, ...words) => {
    const stats = orNothing(() => statSync(path));
    // In a file as new as this, a second write could leave the time as it is.
    if (!stats || stats.ctimeMs >= Date.now() - CLOCK_STEP_MS) return read(path, ...words);
    const [key, stamp] = [[...words, path].join(" "), [stats.ino, stats.size, stats.ctimeMs].join()];
    const last = known.get(key);
    const answer = last?.stamp === stamp ? last.answer : read(path, ...words);
    known.set(key, { stamp, answer });
    return answer;
  };
}

export function mayBeWrittenSince(path: string, time: number): boolean {
  return (orNothing(() => statSync(path))?.ctimeMs ?? 0) >= time - CLOCK_STEP_MS;
}
