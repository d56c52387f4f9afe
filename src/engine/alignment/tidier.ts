import type { Syntax } from "../../python/syntax/syntax.js";
import type { Edit } from "../../transforms/editing/edit.js";
import type { Diagnostic } from "../../transforms/rule.js";
import { asTextEdits, inOrder } from "../fixing/text-edits.js";
import type { TextEdit } from "../types.js";
import { Anchors } from "./anchors.js";
import { realign } from "./realign.js";
import { type LineLimits, rejoin } from "./rejoin.js";

/** Adds to the edits of one fix, or of a whole pass, those that keep the lines around them in shape. */
export class Tidier {
  private readonly anchors: Anchors;

  constructor(
    syntax: Syntax,
    private readonly limits: LineLimits,
  ) {
    this.anchors = new Anchors(syntax);
  }

  /** The result is in order, without overlaps. */
  tidy(edits: readonly Edit[]): Edit[] {
    const { anchors } = this;
    const sorted = inOrder(edits);
    return sorted.some((it) => anchors.mayMoveLines(it))
      ? realign(anchors, rejoin(anchors, sorted, this.limits))
      : sorted;
  }

  /** What makes this fix, if it is the only one. */
  textEditsOf({ fix }: Diagnostic): TextEdit[] {
    return asTextEdits(this.anchors.syntax.source, this.tidy(fix?.edits ?? []));
  }
}
