import { type Span, spanKey } from "../../python/text/span.js";
import type { Edit } from "../../transforms/editing/edit.js";
import type { Diagnostic } from "../../transforms/rule.js";

/** Collects the fixes of one pass: one for each site, and none that touches the text of another. */
export class Claims {
  /** A slot for each character, and one for each gap between two, where an insertion goes. */
  private readonly taken: Uint8Array;
  private readonly sites = new Set<string>();
  private readonly claimed: Edit[] = [];

  constructor(length: number) {
    this.taken = new Uint8Array(2 * length + 1);
  }

  isFree({ site, fix }: Diagnostic): boolean {
    return !this.sites.has(spanKey(site)) && !fix?.edits.some((edit) => this.slotsOf(edit).includes(1));
  }

  claim({ site, fix }: Diagnostic): void {
    this.sites.add(spanKey(site));
    for (const edit of fix?.edits ?? []) {
      this.slotsOf(edit).fill(1);
      this.claimed.push(edit);
    }
  }

  get edits(): Edit[] {
    return inOrder(this.claimed);
  }

  private slotsOf({ start, end }: Span): Uint8Array {
    return start === end ? this.taken.subarray(2 * start, 2 * start + 1) : this.taken.subarray(2 * start + 1, 2 * end);
  }
}

/** Sorts edits. Two of one fix may both take the space between them; the later gives way. */
export function inOrder(edits: readonly Edit[]): Edit[] {
  let reached = 0;
  return edits
    .toSorted((a, b) => a.start - b.start || a.end - b.end)
    .map((edit) => {
      const start = Math.max(edit.start, reached);
      reached = Math.max(edit.end, start);
      return { start, end: reached, parts: edit.parts };
    });
}
