import type { Decision, TextEdit } from "../../engine/types.js";
import type { FileFinding } from "./results.js";
import type { WorkItem, WorkResult } from "./work-item.js";

export type ToWorker =
  | { readonly kind: "item"; readonly item: WorkItem; readonly isReviewed: boolean }
  | { readonly kind: "answer"; readonly decision: Decision };

/** A worker does its items in the order in which they came. */
export type FromWorker =
  | { readonly kind: "ready" }
  | { readonly kind: "result"; readonly result: WorkResult }
  | {
      readonly kind: "proposal";
      readonly realPath: string;
      readonly finding: FileFinding;
      /** Absent if it is that of the last proposal. */
      readonly text?: string;
      readonly edits: readonly TextEdit[];
    };
