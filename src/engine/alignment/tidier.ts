import type { Syntax } from "../../python/syntax/syntax.js";
import { FORMATTERS_LIMIT, lineLimitOf } from "../../python/text/columns.js";
import type { Edit } from "../../transforms/editing/edit.js";
import { inOrder } from "../fixing/overlaps.js";
import { Anchors } from "./anchors.js";
import { realign } from "./realign.js";
import { type LineLimits, rejoin } from "./rejoin.js";

/** Adds to the edits of one fix, or of a whole pass, those that keep the lines around them in shape. */
export class Tidier {
  /** The text of the current pass. Nothing else keeps its tokens. */
  syntax: Syntax | undefined;
  private anchors: Anchors | undefined = undefined;
  private limits: LineLimits | undefined = undefined;

  constructor(
    private readonly source: string,
    private readonly lineLength: number | undefined,
  ) {}

  /** Sets the text that edits refer to. With none, its tokens can be collected. */
  use(syntax: Syntax | undefined): void {
    this.syntax = syntax;
    this.anchors = undefined;
  }

  /** The result is in order, without overlaps. */
  tidy(edits: readonly Edit[]): Edit[] {
    const { syntax } = this;
    const sorted = inOrder(edits);
    if (!syntax || sorted.length === 0) return sorted;
    const anchors = (this.anchors ??= new Anchors(syntax));
    if (!sorted.some((edit) => anchors.mayMoveLines(edit))) return sorted;
    return realign(
      anchors,
      rejoin(anchors, sorted, () => (this.limits ??= this.lineLimits())),
    );
  }

  /** Only a formatter wraps code in this way, so its limit counts. A file that keeps to a lower one goes on doing so. */
  private lineLimits(): LineLimits {
    const wrapsPast = this.lineLength ?? FORMATTERS_LIMIT;
    return { wrapsPast, joinsUpTo: Math.min(wrapsPast, lineLimitOf(this.source, this.lineLength)) };
  }
}
