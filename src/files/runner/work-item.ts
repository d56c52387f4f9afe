import { type Candidate, examine, type Examined, type Screened, screenFiles, type SourceFile } from "./examine.js";
import type { Reviewer } from "./fix-document.js";
import type { RenameJob } from "./rename-jobs.js";
import type { FileResult } from "./results.js";
import type { Workspaces } from "./workspace.js";

export type WorkResult = Screened | Examined | FileResult[];

/** Plain data, so that any thread or process can do it. */
export type WorkItem =
  | { readonly kind: "screen"; readonly files: readonly SourceFile[] }
  | { readonly kind: "examine"; readonly file: Candidate }
  | { readonly kind: "rename"; readonly job: RenameJob };

export async function performItem(workspaces: Workspaces, item: WorkItem, reviewer?: Reviewer): Promise<WorkResult> {
  switch (item.kind) {
    case "screen":
      return screenFiles(item.files);
    case "examine":
      return examine(workspaces.of(item.file.run), item.file, reviewer);
    case "rename":
      return (await import("./rename-job.js")).performRenames(workspaces.of(item.job.run), item.job, reviewer);
  }
}
