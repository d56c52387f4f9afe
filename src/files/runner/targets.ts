import { dirname, relative } from "node:path";
import { releaseOf } from "../../python/language/releases.js";
import { requiredByScript } from "../../python/versions/script-metadata.js";
import type { FoundFile } from "../discovery/discover.js";
import { withSlashes } from "../disk/paths.js";
import { embedsCode } from "../documents/open.js";
import { textOf } from "../project/find-module.js";
import { Projects } from "../project/projects.js";

/** The oldest Python that some files were fixed for. */
export interface Target {
  /** Such as "3.9". `null` if nothing gives one. */
  readonly version: string | null;
  /** Where the version came from or, without one, the project's sign of Python 2. */
  readonly source: string | null;
}

/** The distinct targets of these files, in a fixed order. Paths are relative to `root`. */
export function targetsOf(files: readonly FoundFile[], root: string, read = textOf): Target[] {
  const projects = new Projects();
  const targets = new Map(
    files.map((file) => targetOf(file, root, projects, read)).map((target) => [JSON.stringify(target), target]),
  );
  return [...targets].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, target]) => target);
}

function targetOf(
  { realPath, fileSettings }: FoundFile,
  root: string,
  projects: Projects,
  read: typeof textOf,
): Target {
  const { settings, targetOrigin, projectCeiling } = fileSettings;
  const script = settings.targetVersion || embedsCode(realPath) ? undefined : requiredByScript(read(realPath) ?? "");
  if (script?.oldest) return { version: script.oldest.join("."), source: "requires-python in a script's metadata" };
  const project = projects.projectOf(dirname(realPath), projectCeiling);
  const oldest = settings.targetVersion ? releaseOf(settings.targetVersion) : project.python.oldest;
  const origin = targetOrigin ?? project.origin;
  if (!oldest || !origin) return { version: null, source: project.python.sign ?? null };
  const place = origin.file === undefined ? "" : ` in ${withSlashes(relative(root, origin.file))}`;
  return { version: oldest.join("."), source: origin.key + place };
}
