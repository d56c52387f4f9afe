import * as lsp from "vscode-languageserver";
import type { RuleDiagnostic } from "../engine/diagnose.js";
import type { Examined } from "./session.js";

export function diagnosticsOf(examined: Examined): lsp.Diagnostic[] {
  return examined.diagnostics.filter((it) => !it.isAlternative).map((it) => diagnosticOf(examined, it));
}

export function diagnosticOf({ buffer }: Examined, diagnostic: RuleDiagnostic): lsp.Diagnostic {
  return {
    range: buffer.rangeOf(diagnostic.focus),
    severity: diagnostic.isSyntaxError ? lsp.DiagnosticSeverity.Error : lsp.DiagnosticSeverity.Warning,
    source: "kwfix",
    code: diagnostic.rule,
    message: diagnostic.message,
  };
}
