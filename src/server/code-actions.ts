import * as lsp from "vscode-languageserver";
import { ignoreComments } from "../engine/add-ignore.js";
import { Tidier } from "../engine/alignment/tidier.js";
import type { RuleDiagnostic } from "../engine/diagnose.js";
import { FindingEdits } from "../engine/finding-edits.js";
import { Revision } from "../engine/revision.js";
import type { TextEdit } from "../engine/types.js";
import type { Span } from "../python/span.js";
import { diagnosticOf } from "./diagnostics.js";
import type { Examined, Session } from "./session.js";

export const FIX_ALL = `${lsp.CodeActionKind.SourceFixAll}.kwfix`;

/** A code action whose edit is worked out only when it is asked for. */
interface Offer {
  readonly action: lsp.CodeAction;
  /** None if the result fails verification. */
  edits(): readonly TextEdit[] | Promise<readonly TextEdit[]>;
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
    const examined = this.session.examine(uri);
    if (!examined) return [];
    const offers = this.offers(examined, range, context.only);
    const { dataSupport, resolveSupport } = this.client.textDocument?.codeAction ?? {};
    if (dataSupport && resolveSupport?.properties.includes("edit")) {
      const data: ActionData = { uri, version: examined.buffer.version, range };
      return offers.map(({ action }) => ({ ...action, data }));
    }
    const actions: lsp.CodeAction[] = [];
    for (const offer of offers) {
      const edit = await this.editOf(examined, offer);
      if (edit) actions.push({ ...offer.action, edit });
    }
    return actions;
  }

  /** Refuses an action that is no longer offered, because the buffer or a callee has changed. */
  async resolve(action: lsp.CodeAction): Promise<lsp.CodeAction> {
    // Some clients also resolve an action that came with its edit.
    if (!action.data) return action;
    const { uri, version, range } = action.data as ActionData;
    const examined = this.session.examine(uri);
    const offer =
      examined?.buffer.version === version &&
      this.offers(examined, range).find((it) => keyOf(it.action) === keyOf(action));
    if (!offer) throw new lsp.ResponseError(lsp.LSPErrorCodes.ContentModified, "the code has changed; ask again");
    const edit = await this.editOf(examined, offer);
    if (!edit) throw new lsp.ResponseError(lsp.LSPErrorCodes.RequestFailed, "the fixed text did not pass verification");
    return { ...action, edit };
  }

  private offers(examined: Examined, range: lsp.Range, kinds?: readonly string[]): Offer[] {
    // `source` asks for `source.fixAll.kwfix` too.
    const isWanted = (kind: string): boolean =>
      kinds?.some((it) => it === "" || `${kind}.`.startsWith(`${it}.`)) ?? true;
    const chosen = isWanted(lsp.CodeActionKind.QuickFix) ? diagnosticsAt(examined, range) : [];
    return [
      ...this.quickFixes(examined, chosen),
      ...ignoreOffers(examined, chosen),
      ...(isWanted(FIX_ALL) ? this.fixAll(examined) : []),
    ];
  }

  private quickFixes(examined: Examined, chosen: readonly RuleDiagnostic[]): Offer[] {
    let verified: (readonly TextEdit[])[] | undefined;
    const offers = chosen.flatMap((diagnostic, index) => {
      const { fix } = diagnostic;
      if (!fix) return [];
      const isSafe = fix.applicability === "safe";
      const title = isSafe ? fix.title : `${fix.title} (unsafe: ${fix.reason})`;
      return {
        action: { ...quickFix(title, examined, diagnostic), isPreferred: isSafe && !diagnostic.isAlternative },
        edits: () => (verified ??= this.verifiedEdits(examined, chosen))[index] ?? [],
      };
    });
    return offers.sort((a, b) => Number(b.action.isPreferred) - Number(a.action.isPreferred));
  }

  /** Each fix as the command would make it if it were the only one: with the lines around it realigned. */
  private verifiedEdits({ source, syntax }: Examined, chosen: readonly RuleDiagnostic[]): (readonly TextEdit[])[] {
    const tidier = new Tidier(source.text, source.context.lineLength);
    tidier.use(syntax);
    const findingEdits = new FindingEdits(Revision.of(source.text), this.session.grammar, tidier);
    const fixes = chosen.map((diagnostic) => ({ edits: findingEdits.editsOf(diagnostic, false) }));
    return findingEdits.verified(fixes).map(({ edits }) => edits);
  }

  private fixAll({ source, diagnostics }: Examined): Offer[] {
    const { unsafeFixes } = source.context.settings;
    if (!diagnostics.some(({ fix }) => fix && (unsafeFixes || fix.applicability === "safe"))) return [];
    const title = unsafeFixes ? "Apply all of kwfix's fixes, unsafe ones too" : "Apply all of kwfix's safe fixes";
    return [{ action: { title, kind: FIX_ALL }, edits: async () => (await this.session.program.fix(source)).edits }];
  }

  private async editOf({ buffer }: Examined, offer: Offer): Promise<lsp.WorkspaceEdit | undefined> {
    const { uri, version } = buffer;
    const edits = buffer.editsOf(await offer.edits());
    if (edits.length === 0) return undefined;
    // With a version, the client refuses the edit once the buffer has changed.
    return this.client.workspace?.workspaceEdit?.documentChanges
      ? { documentChanges: [{ textDocument: { uri, version }, edits }] }
      : { changes: { [uri]: edits } };
  }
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
      edits: () => Revision.of(source.text).spell(edits),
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
