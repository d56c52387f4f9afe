import * as lsp from "vscode-languageserver";
import type { RuleDiagnostic } from "../engine/diagnose.js";
import type { Examined } from "./examine.js";

/** Those of one file, by the URI of their buffer or cell. */
export type FileDiagnostics = Readonly<Record<string, lsp.Diagnostic[]>>;

export function diagnosticsOf(examined: Examined | undefined): FileDiagnostics {
  const byBuffer: Record<string, lsp.Diagnostic[]> = {};
  for (const diagnostic of examined?.diagnostics ?? []) {
    if (!examined || diagnostic.isAlternative) continue;
    (byBuffer[examined.spanOf(diagnostic.focus).buffer.uri] ??= []).push(diagnosticOf(examined, diagnostic));
  }
  return byBuffer;
}

export function diagnosticOf(examined: Examined, diagnostic: RuleDiagnostic): lsp.Diagnostic {
  const span = examined.spanOf(diagnostic.focus);
  return {
    range: span.buffer.rangeOf(span),
    severity: diagnostic.isSyntaxError ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
    source: "kwfix",
    code: diagnostic.rule,
    message: diagnostic.message,
  };
}
