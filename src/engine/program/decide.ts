import { Lines } from "../../python/text/lines.js";
import type { Edit } from "../../transforms/editing/edit.js";
import type { RuleDiagnostic } from "../diagnose.js";
import { toFinding } from "../findings.js";
import { asTextEdits, inOrder } from "../fixing/text-edits.js";
import type { Decision, Proposal } from "../types.js";
import type { Source } from "./host.js";
import { editsOf, type Rename } from "./renames.js";

type Accept = (proposal: Proposal, source: Source) => Decision | Promise<Decision>;

/** Which renames to apply, each with the places that it is to have. */
export async function renamesToApply(renames: readonly Rename[], accept?: Accept): Promise<Rename[]> {
  const chosen: Rename[] = [];
  for (const rename of renames) {
    const { fix } = rename;
    if (!fix) continue;
    const isTaken =
      fix.applicability === "safe" || [...editsOf(rename).keys()].every(({ context }) => context.settings.unsafeFixes);
    const decided = accept ? await reviewed(rename, accept) : isTaken && rename;
    if (decided) chosen.push(decided);
  }
  return chosen;
}

/**
 * Asks about each doubt, and then about the whole, in the source that defines the name. A no leaves out a place that
 * only may be the name. To any other doubt it ends the rename.
 */
async function reviewed(rename: Rename, accept: Accept): Promise<Rename | undefined> {
  const ask = async (source: Source, diagnostic: RuleDiagnostic, changes: readonly Edit[]): Promise<boolean> => {
    const edits = asTextEdits(source.text, inOrder(changes));
    const finding = toFinding(diagnostic, diagnostic.focus, new Lines(source.text), edits, false);
    return (await accept({ finding, text: source.text, edits }, source)) === true;
  };
  const diagnostics = new Map<Source, RuleDiagnostic[]>();
  for (const [source, places] of rename.diagnostics) {
    const kept: RuleDiagnostic[] = [];
    for (const place of places) {
      const isOpen = place.isDoubt && place.fix?.applicability === "unsafe";
      if (!isOpen || (await ask(source, place, place.fix?.edits ?? []))) kept.push(place);
      else if (!place.isOptional) return undefined;
    }
    if (kept.length > 0) diagnostics.set(source, kept);
  }

  const edits = editsOf({ diagnostics });
  const [[source, changes = []] = []] = edits;
  const first = source && diagnostics.get(source)?.find(({ fix }) => fix?.edits.length);
  if (!first) return undefined;
  const extent = edits.size > 1 ? ` (${[...edits.values()].flat().length} places in ${edits.size} files)` : "";
  const isAccepted = await ask(source, { ...first, isDoubt: false, message: first.message + extent }, changes);
  return isAccepted ? { ...rename, diagnostics } : undefined;
}
