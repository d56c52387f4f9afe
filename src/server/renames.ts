import { homedir } from "node:os";
import { dirname } from "node:path";
import type { Source } from "../engine/program/host.js";
import type { Program } from "../engine/program/program.js";
import type { Rename } from "../engine/program/renames.js";
import { screen } from "../engine/screen.js";
import { pathWithin } from "../files/disk/paths.js";
import { type DiskHost, type Extent, isWithin } from "../files/program/host.js";
import { ONLY_NAMES, partIn, RenameReach } from "../files/program/rename-reach.js";
import { widened } from "../files/runner/rename-jobs.js";
import { remembered } from "../util/collections.js";
import { untilChanged } from "./disk-changes.js";

/**
 * Nearly every file holds `class` or `from`, but few use one as a name. Those few decide the diagnostics. Only the
 * edit needs all, since a `getattr(job, "async")` may be anywhere.
 */
export type Purpose = "diagnostics" | "edit";

export interface Surroundings {
  /** The real paths of the workspace's folders. */
  readonly roots: readonly string[];
  /** The sources of the other open files. */
  readonly otherOpen: () => readonly Source[];
}

/** Plans renames over the disk, with the open buffers in place of their files. */
export class Renames {
  /** By project and word. Each takes a search of the project, which is too slow for a keystroke. */
  private readonly firstLooks = new Map<string, Promise<RenameReach>>();
  /** It outlasts a change of the disk, so that the next search reads only what has changed. */
  private readonly partOf = untilChanged(partIn);

  constructor(
    private readonly program: Program,
    private readonly host: DiskHost,
  ) {}

  forgetDisk(): void {
    this.firstLooks.clear();
  }

  /** Those that a source takes part in. */
  async plan(source: Source, { roots, otherOpen }: Surroundings, purpose: Purpose): Promise<Rename[]> {
    const renames: Rename[] = [];
    for (const word of this.program.wordsToRename(source)) {
      const extent = this.extentOf(source.path, roots);
      const reach = await this.reachOf(word, extent, purpose);
      const others = otherOpen();
      const openPaths = new Set([source, ...others].map(({ path }) => path));
      const otherBuffers = others
        .filter(({ path, text }) => isWithin(extent, dirname(path)) && text.includes(word))
        .filter(({ text }) => purpose === "edit" || screen(Buffer.from(text), ONLY_NAMES).candidate);
      const plan = (): Rename[] => {
        const sources = [source, ...otherBuffers, ...reach.sources.filter(({ path }) => !openPaths.has(path))];
        return this.program.planRenames({ ...reach, sources }, new Map([[word, source.context.settings]]));
      };
      renames.push(...(purpose === "edit" ? await reach.planInFull(plan) : plan()));
    }
    return renames;
  }

  /** A workspace folder counts as one project, as in `kwfix .`, unless the editor was merely started in a home folder. */
  private extentOf(path: string, roots: readonly string[]): Extent {
    const projects = roots.filter((root) => pathWithin(root, homedir()) === undefined);
    return widened(this.host.extentOf(path), path, new Set(projects));
  }

  private reachOf(word: string, extent: Extent, purpose: Purpose): Promise<RenameReach> {
    const request = { words: [word], extents: [extent], files: [], isOnDisk: true, partOf: this.partOf };
    const look = (): Promise<RenameReach> => RenameReach.firstLook(this.host, request);
    return purpose === "edit" ? look() : remembered(this.firstLooks, JSON.stringify([extent, word]), look);
  }
}
