import * as lsp from "vscode-languageserver";
import { lineLimits } from "../engine/alignment/rejoin.js";
import { Tidier } from "../engine/alignment/tidier.js";
import type { RuleDiagnostic } from "../engine/diagnose.js";
import { plannedFor } from "../engine/fixing/planned.js";
import { asTextEdits } from "../engine/fixing/text-edits.js";
import { soundAmong } from "../engine/fixing/verification.js";
import { ignoreComments } from "../engine/suppression/add-ignore.js";
import type { TextEdit } from "../engine/types.js";
import { FileProblem } from "../files/disk/errors.js";
import type { Shapes } from "../python/syntax/shapes.js";
import type { Change } from "./editor-text.js";
import { diagnosticOf, type Examined } from "./examine.js";
import { renameChange } from "./rename-change.js";
import type { Workspace } from "./workspace.js";

export const FIX_ALL = `${lsp.CodeActionKind.SourceFixAll}.kwfix`;
/** VS Code asks for this once for a notebook that is saved, and for the other in each cell. */
export const NOTEBOOK_FIX_ALL = `notebook.${FIX_ALL}`;

/** A code action whose edit is worked out only when it is asked for. */
export interface Offer {
  readonly action: lsp.CodeAction;
  /** Throws a FileProblem that says why there is none. */
  change(): Change | Promise<Change>;
}

export function offersAt(
  workspace: Workspace,
  examined: Examined,
  at: lsp.Location,
  kinds?: readonly string[],
): Offer[] {
  // `source` asks for `source.fixAll.kwfix` too.
  const isNamed = (kind: string): boolean => kinds?.some((it) => `${kind}.`.startsWith(`${it}.`)) ?? false;
  const isWanted = (kind: string): boolean => kinds === undefined || kinds.includes("") || isNamed(kind);
  const chosen = isWanted(lsp.CodeActionKind.QuickFix) ? diagnosticsAt(examined, at) : [];
  const fixes = [...quickFixes(examined, chosen, workspace.grammar), ...renames(workspace, examined, chosen)];
  const first = examined.diagnostics.find((it) => isAppliedOnSave(examined, it));
  // The edit is for all cells. If each of them offered it, it would be applied as often.
  const isInFirstBuffer = first && examined.spanOf(first.focus).buffer.uri === at.uri;
  return [
    ...fixes.sort((a, b) => Number(b.action.isPreferred) - Number(a.action.isPreferred)),
    ...ignoreOffers(examined, chosen),
    ...(isInFirstBuffer && isWanted(FIX_ALL) ? [fixAll(examined, FIX_ALL)] : []),
    ...(first && isNamed(NOTEBOOK_FIX_ALL) ? [fixAll(examined, NOTEBOOK_FIX_ALL)] : []),
  ];
}

/** Those that the cursor or the selection touches, or else those on its lines. */
function diagnosticsAt(examined: Examined, { uri, range }: lsp.Location): RuleDiagnostic[] {
  const touching = (place: lsp.Range): RuleDiagnostic[] =>
    examined.diagnostics.filter(({ focus }) => {
      const { buffer, start, end } = examined.spanOf(focus);
      const chosen = buffer.uri === uri && buffer.spanOf(place);
      return chosen && start <= chosen.end && chosen.start <= end;
    });
  const touched = touching(range);
  const wholeLines = lsp.Range.create(range.start.line, 0, range.end.line, lsp.uinteger.MAX_VALUE);
  return touched.length > 0 ? touched : touching(wholeLines);
}

function quickFixes(examined: Examined, chosen: readonly RuleDiagnostic[], grammar: Shapes): Offer[] {
  const inFile = chosen.filter(({ group }) => group === undefined);
  let verified: (readonly TextEdit[])[] | undefined;
  return inFile.flatMap((diagnostic, index) =>
    offerOfFix(examined, diagnostic, () =>
      changeIn(examined, (verified ??= verifiedEdits(examined, inFile, grammar))[index] ?? []),
    ),
  );
}

/** Each fix as the command would make it if it were the only one: with the lines around it realigned. */
function verifiedEdits(
  { source, syntax }: Examined,
  chosen: readonly RuleDiagnostic[],
  grammar: Shapes,
): (readonly TextEdit[])[] {
  const tidier = new Tidier(syntax, lineLimits(source.text, source.context.lineLength));
  const fixes = chosen.map((diagnostic) => tidier.textEditsOf(diagnostic));
  const sound = soundAmong(fixes, source.text, grammar);
  return fixes.map((fix) => (sound.has(fix) ? fix : []));
}

/** One for each rename, however many of its places are chosen. */
function renames(workspace: Workspace, examined: Examined, chosen: readonly RuleDiagnostic[]): Offer[] {
  const canMove = workspace.setup.client.workspace?.workspaceEdit?.resourceOperations?.includes("rename");
  return examined.renames.flatMap(({ group, fix, moves }) => {
    const diagnostic = chosen.find((it) => it.group === group);
    if (!diagnostic || !fix || (moves.length > 0 && !canMove)) return [];
    return offerOfFix(examined, diagnostic, () => renameChange(workspace, examined.file, diagnostic));
  });
}

/** A save stays in its file. So it leaves the renames that other files may see. */
function isAppliedOnSave({ source }: Examined, { fix, group }: RuleDiagnostic): boolean {
  if (!fix || group !== undefined) return false;
  return fix.applicability === "safe" || Boolean(source.context.settings.unsafeFixes);
}

function fixAll(examined: Examined, kind: string): Offer {
  const { source, folder, renames } = examined;
  const { unsafeFixes } = source.context.settings;
  const title = unsafeFixes ? "Apply all of kwfix's fixes, unsafe ones too" : "Apply all of kwfix's safe fixes";
  const change = async (): Promise<Change> => {
    const { edits, error } = await folder.program.fix(source, undefined, plannedFor(source, renames));
    if (error) throw new FileProblem(error.message);
    return changeIn(examined, edits);
  };
  return { action: { title, kind }, change };
}

function offerOfFix(examined: Examined, diagnostic: RuleDiagnostic, change: Offer["change"]): Offer[] {
  const { fix, isAlternative } = diagnostic;
  if (!fix) return [];
  const isSafe = fix.applicability === "safe";
  const title = isSafe ? fix.title : `${fix.title} (unsafe: ${fix.reason})`;
  return [{ action: { ...quickFix(title, examined, diagnostic), isPreferred: isSafe && !isAlternative }, change }];
}

function changeIn(examined: Examined, edits: readonly TextEdit[]): Change {
  if (edits.length === 0) throw new FileProblem("the fixed text did not pass verification");
  return { edits: examined.editsOf(edits) };
}

function ignoreOffers(examined: Examined, chosen: readonly RuleDiagnostic[]): Offer[] {
  const { source, syntax, diagnostics } = examined;
  const offers: Offer[] = [];
  const served = new Set<RuleDiagnostic>();
  for (const diagnostic of chosen) {
    if (diagnostic.isAlternative || served.has(diagnostic)) continue;
    const { edits, silenced } = ignoreComments(syntax, diagnostics, [diagnostic]);
    // A comment silences a rule for a whole line, and must never hide that the file does not compile.
    if (edits.length === 0 || silenced.some((it) => it.isSyntaxError)) continue;
    for (const it of silenced) served.add(it);
    offers.push({
      action: quickFix(`Ignore ${diagnostic.rule} on this line`, examined, diagnostic),
      change: () => changeIn(examined, asTextEdits(source.text, edits)),
    });
  }
  return offers;
}

function quickFix(title: string, examined: Examined, diagnostic: RuleDiagnostic): lsp.CodeAction {
  return { title, kind: lsp.CodeActionKind.QuickFix, diagnostics: [diagnosticOf(examined, diagnostic)] };
}
