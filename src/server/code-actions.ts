import * as lsp from "vscode-languageserver";
import { ignoreComments } from "../engine/add-ignore.js";
import { Tidier } from "../engine/alignment/tidier.js";
import type { RuleDiagnostic } from "../engine/diagnose.js";
import { FindingEdits } from "../engine/finding-edits.js";
import { plannedFor } from "../engine/planned.js";
import { Revision } from "../engine/revision.js";
import type { TextEdit } from "../engine/types.js";
import type { Span } from "../python/span.js";
import { diagnosticOf } from "./diagnostics.js";
import type { Examined, Session } from "./session.js";
import { type Change, renameChange, workspaceEdit } from "./workspace-edit.js";

export const FIX_ALL = `${lsp.CodeActionKind.SourceFixAll}.kwfix`;

/** A code action whose edit is worked out only when it is asked for. */
interface Offer {
  readonly action: lsp.CodeAction;
  /** A string says why there is none. */
  change(): Change | string | Promise<Change | string>;
}

/** What an action without an edit carries, so that it can be found again. */
interface ActionData {
  readonly uri: string;
  readonly version: number | null;
  readonly range: lsp.Range;
}

export class CodeActions {
  constructor(
    private readonly session: Session,
    private readonly client: lsp.ClientCapabilities,
  ) {}

  async list({ textDocument: { uri }, range, context }: lsp.CodeActionParams): Promise<lsp.CodeAction[]> {
    const examined = await this.session.examine(uri);
    if (!examined) return [];
    const offers = this.offers(examined, range, context.only);
    const { dataSupport, resolveSupport } = this.client.textDocument?.codeAction ?? {};
    if (dataSupport && resolveSupport?.properties.includes("edit")) {
      const data: ActionData = { uri, version: examined.buffer.version, range };
      return offers.map(({ action }) => ({ ...action, data }));
    }
    const actions: lsp.CodeAction[] = [];
    for (const offer of offers) {
      const change = await offer.change();
      if (typeof change !== "string") actions.push({ ...offer.action, edit: workspaceEdit(change, this.client) });
    }
    return actions;
  }

  /** Refuses an action that is no longer offered, because the buffer or a callee has changed. */
  async resolve(action: lsp.CodeAction): Promise<lsp.CodeAction> {
    // Some clients also resolve an action that came with its edit.
    if (!action.data) return action;
    const { uri, version, range } = action.data as ActionData;
    // The notice of a write may still be on its way, and an earlier answer may have read the file half written.
    this.session.refresh();
    const examined = await this.session.examine(uri);
    const offer =
      examined?.buffer.version === version &&
      this.offers(examined, range).find((it) => keyOf(it.action) === keyOf(action));
    if (!offer) throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, "the code has changed; ask again");
    const change = await offer.change();
    if (typeof change === "string") throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, change);
    return { ...action, edit: workspaceEdit(change, this.client) };
  }

  private offers(examined: Examined, range: lsp.Range, kinds?: readonly string[]): Offer[] {
    // `source` asks for `source.fixAll.kwfix` too.
    const isWanted = (kind: string): boolean =>
      kinds?.some((it) => it === "" || `${kind}.`.startsWith(`${it}.`)) ?? true;
    const chosen = isWanted(lsp.CodeActionKind.QuickFix) ? diagnosticsAt(examined, range) : [];
    const fixes = [...this.quickFixes(examined, chosen), ...this.renames(examined, chosen)];
    return [
      ...fixes.sort((a, b) => Number(b.action.isPreferred) - Number(a.action.isPreferred)),
      ...ignoreOffers(examined, chosen),
      ...(isWanted(FIX_ALL) ? this.fixAll(examined) : []),
    ];
  }

  private quickFixes(examined: Examined, chosen: readonly RuleDiagnostic[]): Offer[] {
    const inFile = chosen.filter(({ group }) => group === undefined);
    let verified: (readonly TextEdit[])[] | undefined;
    return inFile.flatMap((diagnostic, index) =>
      offerOfFix(examined, diagnostic, () =>
        changeIn(examined, (verified ??= this.verifiedEdits(examined, inFile))[index] ?? []),
      ),
    );
  }

  /** One for each word, however many of its places are chosen. */
  private renames(examined: Examined, chosen: readonly RuleDiagnostic[]): Offer[] {
    const canMove = this.client.workspace?.workspaceEdit?.resourceOperations?.includes("rename");
    return examined.renames.flatMap(({ group, word, fix }) => {
      const diagnostic = chosen.find((it) => it.group === group);
      if (!diagnostic || !fix || (fix.moves.length > 0 && !canMove)) return [];
      return offerOfFix(examined, diagnostic, () => renameChange(this.session, examined.buffer.uri, word));
    });
  }

  /** Each fix as the command would make it if it were the only one: with the lines around it realigned. */
  private verifiedEdits({ source, syntax }: Examined, chosen: readonly RuleDiagnostic[]): (readonly TextEdit[])[] {
    const tidier = new Tidier(source.text, source.context.lineLength);
    tidier.use(syntax);
    const findingEdits = new FindingEdits(Revision.of(source.text), this.session.grammar, tidier);
    const fixes = chosen.map((diagnostic) => ({ edits: findingEdits.editsOf(diagnostic, false) }));
    return findingEdits.verified(fixes).map(({ edits }) => edits);
  }

  /** It stays in its file, as editors run it on saving. So it leaves the renames that other files may see. */
  private fixAll(examined: Examined): Offer[] {
    const { source, renames, diagnostics } = examined;
    const { unsafeFixes } = source.context.settings;
    const isApplied = ({ fix, group }: RuleDiagnostic): boolean =>
      fix !== undefined && group === undefined && (unsafeFixes || fix.applicability === "safe");
    if (!diagnostics.some(isApplied)) return [];
    const title = unsafeFixes ? "Apply all of kwfix's fixes, unsafe ones too" : "Apply all of kwfix's safe fixes";
    const change = async (): Promise<Change | string> => {
      const { edits, error } = await this.session.program.fix(source, undefined, plannedFor(source, renames));
      return error?.message ?? changeIn(examined, edits);
    };
    return [{ action: { title, kind: FIX_ALL }, change }];
  }
}

function offerOfFix(examined: Examined, diagnostic: RuleDiagnostic, change: Offer["change"]): Offer[] {
  const { fix, isAlternative } = diagnostic;
  if (!fix) return [];
  const isSafe = fix.applicability === "safe";
  const title = isSafe ? fix.title : `${fix.title} (unsafe: ${fix.reason})`;
  return [{ action: { ...quickFix(title, examined, diagnostic), isPreferred: isSafe && !isAlternative }, change }];
}

function changeIn({ buffer }: Examined, edits: readonly TextEdit[]): Change | string {
  return edits.length > 0 ? { edits: new Map([[buffer, edits]]) } : "the fixed text did not pass verification";
}

/** Those that the cursor or the selection touches, or else those on its lines. */
function diagnosticsAt({ buffer, syntax: { lines }, diagnostics }: Examined, range: lsp.Range): RuleDiagnostic[] {
  const touching = ({ start, end }: Span): RuleDiagnostic[] =>
    diagnostics.filter(({ focus }) => focus.start <= end && start <= focus.end);
  const touched = touching(buffer.spanOf(range));
  return touched.length > 0
    ? touched
    : touching({ start: lines.startOf(range.start.line + 1), end: lines.endOf(range.end.line + 1) });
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
      change: () => changeIn(examined, Revision.of(source.text).spell(edits)),
    });
  }
  return offers;
}

function quickFix(title: string, examined: Examined, diagnostic: RuleDiagnostic): lsp.CodeAction {
  return { title, kind: lsp.CodeActionKind.QuickFix, diagnostics: [diagnosticOf(examined, diagnostic)] };
}

/** Two findings of a line may have fixes with one title. */
function keyOf({ title, diagnostics }: lsp.CodeAction): string {
  const { code, range } = diagnostics?.[0] ?? {};
  return [title, code, range?.start.line, range?.start.character, range?.end.line, range?.end.character].join();
}
