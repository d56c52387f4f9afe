// What a call's callee makes of a key.
import { filledByPosition } from "../../python/lexical/signature.js";
import {
  type Callees,
  type CalleeSignature,
  calleesOf,
  certainKeywordsOf,
  type ClassValue,
  dictBuilderOf,
  filesOf,
  hasName,
  methodSignature,
  overridesInProject,
  type PythonFile,
  refuses,
} from "../../python/semantics/index.js";
import type { Argument, CallSite, Node } from "../../python/syntax/nodes.js";
import { closest, isSequence, lastName } from "../../python/syntax/tree.js";
import { conventionalName, isBareKeyword, RESERVED_WORDS } from "../../python/words.js";
import { quoted } from "../rule.js";
import { KeywordEvidence } from "./keyword-evidence.js";
import { isSpelledElsewhere } from "./other-calls.js";
import { whyRefused } from "./refusals.js";
import { type Clue, likelyName, nearName, type Spelling, weigh } from "./weigh.js";

/** What one signature alone makes of a key. `open` is for one that it neither names nor refuses. */
type Verdict = Spelling | { readonly kind: "open"; readonly isUnseen: boolean };

interface Override {
  readonly subclass: string;
  readonly signature: CalleeSignature | undefined;
}

export class Callee {
  readonly callees: Callees;
  private readonly given: ReadonlySet<string>;
  private readonly byPosition: readonly Argument[];

  constructor(
    private readonly python: PythonFile,
    private readonly call: CallSite,
  ) {
    const buildsDict = dictBuilderOf(python, call) !== undefined;
    this.callees = python.acrossModules((view) => calleesOf(view, call, buildsDict));
    this.given = new Set(call.arguments.flatMap((argument) => [...certainKeywordsOf(python.syntax, argument)]));
    this.byPosition = call.func ? call.arguments : [];
  }

  /** Whether the key as it is raises TypeError, whichever callee or subclass it is. */
  neverTakes(key: string): boolean {
    const { signatures } = this.callees;
    if (!signatures.every((signature) => refuses(signature, this.byPosition, key))) return false;
    return signatures.every(({ receiver }) => receiver === key) || !this.isTakenBySubclass(key);
  }

  /** False if it hands its `**kwargs` on, which it may do only on some paths. */
  get refusesItself(): boolean {
    return this.callees.stops.length === 1;
  }

  /** Without `mayBeRenamed`, the key is computed, as `Axis.X.name` is. */
  spellingOf(key: string, mayBeRenamed = true): Spelling {
    const name = mayBeRenamed ? conventionalName(key) : key;
    const verdicts = this.callees.signatures.map((signature) => this.verdictOf(signature, key, name));
    const has = (kind: Verdict["kind"]): boolean => verdicts.some((it) => it.kind === kind);
    const isOpen = has("open") || has("literal");
    const isUnseen = verdicts.some((it) => it.kind === "open" && it.isUnseen);
    if (has("certain") && (name === key || !isOpen)) return { kind: "certain", name };
    const mayHaveName = has("certain") || (isUnseen && !this.callees.buildsDict && !this.given.has(name));
    if (mayHaveName && isSpelledElsewhere(this.python, this.call, name)) return { kind: "certain", name };
    if (has("certain")) return { kind: "likely", name, reason: "the callee may be one that lacks it" };
    const [first] = verdicts;
    if (first?.kind === "refused" && !isOpen) return (mayBeRenamed && this.despiteRefusal(key)) || first;
    if (has("literal") || isBareKeyword(key) || !mayBeRenamed) return { kind: "literal" };
    return this.weighed(key, isUnseen);
  }

  private verdictOf(signature: CalleeSignature, key: string, name: string): Verdict {
    if (RESERVED_WORDS.has(key) && signature.keywords.has(key)) {
      return { kind: "refused", advice: `the callee's parameter ${quoted(key)} is invalid too, so rename both` };
    }
    if (name !== key && hasName(signature, key)) return { kind: "literal" };
    if (isBareKeyword(name) && hasName(signature, name)) {
      const isByPosition = signature.keywords.has(name) && filledByPosition(this.byPosition, signature).includes(name);
      if (!isByPosition && (name === key || !this.given.has(name))) return { kind: "certain", name };
      if (name !== key && signature.rest === "any") return { kind: "literal" };
      return { kind: "refused", advice: `the parameter ${quoted(name)} is given already, so remove one` };
    }
    return refuses(signature, this.byPosition, key)
      ? { kind: "refused", advice: whyRefused(signature, this.byPosition, key) }
      : { kind: "open", isUnseen: signature.rest === "unseen" };
  }

  private despiteRefusal(key: string): Spelling | undefined {
    const clue = this.inSubclass(key) ?? this.nearParameter(key);
    if (clue?.name === key) return { kind: "literal" };
    const isTaken = !isBareKeyword(key) && !RESERVED_WORDS.has(key) && this.isTakenBySubclass(key);
    if (clue) return { kind: "likely", ...clue, excludesLiteral: !isTaken };
    return isTaken ? { kind: "literal", doubt: "only a subclass takes that key" } : undefined;
  }

  private weighed(key: string, isUnseen: boolean): Spelling {
    const { python, call, callees } = this;
    const likely = likelyName(key);
    const name = likely !== undefined && !this.given.has(likely) ? likely : undefined;
    const isDictClass = callees.buildsDict && lastName(call.func) !== "update";
    return python.acrossModules((view) => {
      const evidence = new KeywordEvidence(view, call, callees);
      return weigh(view, key, {
        name,
        specific: () => this.nearParameter(key) ?? (name ? evidence.specific(key, name) : undefined),
        elsewhere: () => (name ? (evidence.namesake(name) ?? this.inSubclass(key)) : undefined),
        general: () => (name ? evidence.general(key, name) : undefined),
        gap: () => (isUnseen && !isDictClass ? evidence.gap() : undefined),
        isOverBudget: callees.isOverBudget,
      });
    });
  }

  private nearParameter(key: string): Clue | undefined {
    const free = this.callees.signatures.flatMap((signature) => {
      // Beautiful Soup looks for `_class` only to warn of it.
      const names = [...signature.keywords, ...(RESERVED_WORDS.has(key) ? [] : (signature.keys ?? []))];
      const filled = filledByPosition(this.byPosition, signature);
      return names.filter((it) => !filled.includes(it) && !this.given.has(it));
    });
    const name = nearName(key, free);
    return name === undefined ? undefined : { name, reason: "the callee takes that name" };
  }

  /** `shape.draw(fill-colour=1)`, where `shape` may be of a subclass whose own `draw` takes the name. */
  private inSubclass(key: string): Clue | undefined {
    const name = likelyName(key) ?? key;
    const found = this.given.has(name) ? undefined : this.overrides(name).find((list) => list.length > 0)?.[0];
    return found && { name, reason: `only the subclass ${quoted(found.subclass)} takes it` };
  }

  private isTakenBySubclass(key: string): boolean {
    return this.overrides().some((list) =>
      list.some(({ signature }) => !signature || !refuses(signature, this.byPosition, key)),
    );
  }

  /** A list for each place that is searched. With `keyword`, only those that have this parameter. */
  private overrides(keyword?: string): (readonly Override[])[] {
    const { func } = this.call;
    return this.python.acrossModules((view) =>
      (func ? view.valuesOf(func) : []).flatMap((callee) => {
        if (callee.kind !== "function" || callee.node.kind === "Lambda" || !callee.receiver?.mayBeSubclass) return [];
        const method = callee.node.name.id;
        if (method === "__init__") return [];
        const { receiver } = callee;
        // A method with thousands of calls may have as many overrides. The answers last as long as this source.
        const known = view.derived(receiver.node, newOverrides);
        return [...new Set([view, ...filesOfTestedClasses(view, func)])].map((file) => {
          const question = `${file.origin?.name} ${method} ${keyword}`;
          const found = known.get(question) ?? overridesIn(file, receiver, method, keyword);
          known.set(question, found);
          return found;
        });
      }),
    );
  }
}

function newOverrides(): Map<string, readonly Override[]> {
  return new Map();
}

function overridesIn(file: PythonFile, of: ClassValue, method: string, keyword?: string): Override[] {
  const overrides = overridesInProject(file, of, method, keyword).map((it) => ({
    subclass: it.node.name.id,
    signature: methodSignature([it], method),
  }));
  return keyword === undefined ? overrides : overrides.filter(({ signature }) => signature?.keywords.has(keyword));
}

/** `isinstance(shape, Circle)` names a subclass, which may lie outside the project. */
function filesOfTestedClasses(python: PythonFile, place: Node | undefined): PythonFile[] {
  const tested = python.syntax.nodesOf("isinstance", closest(place, "FunctionDef")).flatMap(({ parent }) => {
    const classes = parent?.kind === "Call" ? parent.arguments[1] : undefined;
    return !classes ? [] : isSequence(classes.value) ? classes.value.elts : classes.value;
  });
  return filesOf(tested.flatMap((it) => python.valuesOf(it)));
}
