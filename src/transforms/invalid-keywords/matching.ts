// What the callee makes of each invalid keyword.
import { filledByPosition } from "../../python/lexical/signature.js";
import { type CalleeSignature, hasName, refuses, UNSEEN } from "../../python/semantics/signatures/callee-signature.js";
import { dictBuilderOf } from "../../python/semantics/queries/dict-builders.js";
import { certainKeywordsOf } from "../../python/semantics/signatures/mappings.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import { signaturesOf } from "../../python/semantics/signatures/signatures.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { lastName } from "../../python/syntax/tree.js";
import { conventionalName, isBareKeyword, RESERVED_WORDS } from "../../python/words.js";
import { whyRefused } from "../refusals.js";
import { quoted } from "../rule.js";
import type { IntendedKey } from "./intended-key.js";
import { isSpelledElsewhere, namesakesOf } from "./spellings.js";

export type Match =
  | { readonly kind: "parameter"; readonly name: string; readonly doubt?: string }
  // It takes the key as it is.
  | { readonly kind: "key" }
  // `isPartly` if kwfix saw the callee, but not its decorator, its base class or where its `**kwargs` go.
  | { readonly kind: "unseen"; readonly isPartly: boolean }
  | { readonly kind: "refused"; readonly advice: string };

export class Callee {
  private readonly signatures: readonly CalleeSignature[];
  private readonly given: ReadonlySet<string>;

  constructor(
    private readonly python: PythonFile,
    private readonly call: CallSite,
  ) {
    this.signatures = python.acrossModules((view) => signaturesOf(view, call));
    this.given = new Set(call.arguments.flatMap((argument) => [...certainKeywordsOf(python.syntax, argument)]));
  }

  match({ key, mayBeBare }: IntendedKey): Match {
    const name = mayBeBare ? conventionalName(key) : key;
    const matches = this.signatures.map((signature) => this.matchIn(signature, key, name));
    const parameter = matches.find((match) => match.kind === "parameter");
    const isOpen = matches.some(({ kind }) => kind === "key" || kind === "unseen");
    if (parameter) {
      if (name === key || (!isOpen && !parameter.doubt)) return parameter;
      if (this.isSpelledElsewhere(name)) return { kind: "parameter", name };
      return { doubt: `the callee may be one that has no ${quoted(name)}`, ...parameter };
    }
    if (matches.some(({ kind }) => kind === "unseen")) return this.matchUnseen(key, name);
    return matches.find(({ kind }) => kind === "key") ?? matches[0] ?? { kind: "key" };
  }

  private matchIn(signature: CalleeSignature, key: string, name: string): Match {
    const { arguments: args, func } = this.call;
    const byPosition = func ? args : [];
    if (RESERVED_WORDS.has(key) && signature.keywords.has(key)) return invalidParameter(key);
    if (name !== key && hasName(signature, key)) return { kind: "key" };
    if (isBareKeyword(name) && hasName(signature, name)) {
      const isByPosition = signature.keywords.has(name) && filledByPosition(byPosition, signature).includes(name);
      if (!isByPosition && (name === key || !this.given.has(name))) return { kind: "parameter", name };
      if (name !== key && signature.rest === "any") return { kind: "key" };
      return { kind: "refused", advice: `the parameter ${quoted(name)} is given already, so remove one` };
    }
    if (refuses(signature, byPosition, key)) return { kind: "refused", advice: whyRefused(signature, byPosition, key) };
    if (name !== key && !this.given.has(name) && this.declares(signature, name)) {
      return { kind: "parameter", name, doubt: `${quoted(name)} is an attribute of the class, but may be no keyword` };
    }
    return signature.rest === "any" ? { kind: "key" } : { kind: "unseen", isPartly: false };
  }

  private declares({ declares }: CalleeSignature, name: string): boolean {
    return isBareKeyword(name) && this.python.acrossModules((view) => view.followsImports && declares?.(name) === true);
  }

  /** What the file itself shows of a callee that was not seen. */
  private matchUnseen(key: string, name: string): Match {
    const { python, call } = this;
    if (dictBuilderOf(python, call) && lastName(call.func) !== "update") return { kind: "key" };
    const isPartly = !this.signatures.every((signature) => signature === UNSEEN);
    if (name === key || !isBareKeyword(name) || this.given.has(name)) return { kind: "unseen", isPartly };
    if (!dictBuilderOf(python, call) && this.isSpelledElsewhere(name)) return { kind: "parameter", name };
    const written = lastName(call.func) ?? "__init__";
    const namesakes = isPartly || written === "__init__" ? [] : namesakesOf(python, written);
    if (RESERVED_WORDS.has(key) && namesakes.some((keywords) => keywords.has(key))) return invalidParameter(key);
    if (namesakes.length > 0 && namesakes.every((keywords) => keywords.has(name))) {
      return { kind: "parameter", name, doubt: `the callee was not seen, and may not be the \`def\` of its name here` };
    }
    return { kind: "unseen", isPartly };
  }

  private isSpelledElsewhere(name: string): boolean {
    return this.call.func !== undefined && isSpelledElsewhere(this.python, this.call.func, name);
  }
}

/** As in `def delay(async=False)`. */
function invalidParameter(key: string): Match {
  return { kind: "refused", advice: `the callee's parameter ${quoted(key)} is invalid too, so rename both` };
}
