import { dirname, relative } from "node:path";
import { releaseOf } from "../../python/language/releases.js";
import { requiredByScript } from "../../python/versions/script-metadata.js";
import type { FoundFile } from "../discovery/discover.js";
import { compareTexts, withSlashes } from "../disk/paths.js";
import { embedsCode } from "../documents/file-kinds.js";
import { textOf } from "../project/find-module.js";
import { Listings } from "../project/listings.js";
import { projectOf } from "../project/projects.js";

/** The oldest Python that some files were fixed for. */
export interface Target {
  /** Such as "3.9". `null` if nothing gives one. */
  readonly version: string | null;
  /** Where the version came from or, without one, the project's sign of Python 2. */
  readonly source: string | null;
}

/** The distinct targets of these files, in a fixed order. Paths are relative to `root`. */
export function targetsOf(files: readonly FoundFile[], root: string, read = textOf): Target[] {
  const disk = new Listings();
  const targets = files.map((file) => targetOf(disk, file, root, read));
  const distinct = new Map(targets.map((target) => [JSON.stringify(target), target]));
  return [...distinct].sort(([a], [b]) => compareTexts(a, b)).map(([, target]) => target);
}

function targetOf(disk: Listings, { realPath, fileSettings }: FoundFile, root: string, read: typeof textOf): Target {
  const { settings, targetOrigin, projectCeiling } = fileSettings;
  const script = settings.targetVersion || embedsCode(realPath) ? undefined : requiredByScript(read(realPath) ?? "");
  if (script?.oldest) return { version: script.oldest.join("."), source: "requires-python in a script's metadata" };
  const project = projectOf(disk, dirname(realPath), projectCeiling);
  const oldest = settings.targetVersion ? releaseOf(settings.targetVersion) : project.python.oldest;
  const origin = targetOrigin ?? project.origin;
  if (!oldest || !origin) return { version: null, source: project.python.sign ?? null };
  const place = origin.file === undefined ? "" : ` in ${withSlashes(relative(root, origin.file))}`;
  return { version: oldest.join("."), source: origin.key + place };
}
