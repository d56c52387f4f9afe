import { type Span, spanKey } from "../../python/text/span.js";
import type { Diagnostic } from "../../transforms/rule.js";

/** Keeps the fixes of one pass apart: one for each site, and none that touches the text of another. */
export class Claims {
  /** A slot for each character, and one for each gap between two, where an insertion goes. */
  private readonly taken: Uint8Array;
  private readonly sites = new Set<string>();

  constructor(length: number) {
    this.taken = new Uint8Array(2 * length + 1);
  }

  isFree({ site, fix }: Diagnostic): boolean {
    return !this.sites.has(spanKey(site)) && !fix?.edits.some((edit) => this.slotsOf(edit).includes(1));
  }

  claim({ site, fix }: Diagnostic): void {
    this.sites.add(spanKey(site));
    for (const edit of fix?.edits ?? []) this.slotsOf(edit).fill(1);
  }

  private slotsOf({ start, end }: Span): Uint8Array {
    return start === end ? this.taken.subarray(2 * start, 2 * start + 1) : this.taken.subarray(2 * start + 1, 2 * end);
  }
}
