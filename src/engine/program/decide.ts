import { Lines } from "../../python/lines.js";
import { inOrder } from "../overlaps.js";
import { toFinding } from "../findings.js";
import { Revision } from "../revision.js";
import type { Decision, Proposal } from "../types.js";
import type { Source } from "./host.js";
import type { Rename } from "./renames.js";

/** Which renames to apply. `accept` is asked once for each, and is shown the source that defines the name. */
export async function renamesToApply(
  renames: readonly Rename[],
  accept?: (proposal: Proposal, source: Source) => Decision | Promise<Decision>,
): Promise<Rename[]> {
  const chosen: Rename[] = [];
  for (const rename of renames) {
    const { fix, diagnostics } = rename;
    const [[source, [first] = []] = []] = diagnostics;
    if (!fix || !source || !first) continue;
    if (accept) {
      const edits = Revision.of(source.text).spell(inOrder(fix.edits.get(source) ?? []));
      const places = [...diagnostics.values()].flat().length;
      const extent = diagnostics.size > 1 ? ` (${places} places in ${diagnostics.size} files)` : "";
      const finding = toFinding(
        { ...first, message: first.message + extent },
        first.focus,
        new Lines(source.text),
        edits,
        false,
      );
      if ((await accept({ finding, text: source.text, edits }, source)) === true) chosen.push(rename);
    } else if (
      fix.applicability === "safe" ||
      [...fix.edits.keys()].every(({ context }) => context.settings.unsafeFixes)
    ) {
      chosen.push(rename);
    }
  }
  return chosen;
}
