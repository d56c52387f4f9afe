// What a call's callee makes of a key.
import { remembered } from "../../../util/collections.js";
import { looksLikeData } from "../../language/conventions.js";
import { isPositional, type Item } from "../../lexical/item-lists.js";
import { filledByPosition } from "../../lexical/signature.js";
import { valueOf } from "../../lexical/string-literals.js";
import { quoted } from "../../syntax/quoted.js";
import {
  type Callees,
  type CalleeSignature,
  calleesOf,
  certainKeywordsOf,
  type ClassValue,
  dictBuilderOf,
  hasName,
  methodSignature,
  overridesInProject,
  type PythonFile,
  refuses,
} from "../../semantics/index.js";
import type { Argument, CallSite, Expression } from "../../syntax/nodes.js";
import { conventionalName, isBareKeyword, RESERVED_WORDS } from "../../language/words.js";
import { isFragment } from "../fragments.js";
import { assumed } from "../verdict.js";
import { KeywordEvidence } from "./keyword-evidence.js";
import { likelyName, nearName } from "./names.js";
import { isSpelledElsewhere } from "./other-calls.js";
import { byClue, certain, type Clue, despiteClue, refused, type Spellings, weigh } from "./weigh.js";
import { nearestName } from "../../../util/nearest-name.js";

/** What one signature alone makes of a key: it has the usual name, or the key itself, or neither and may take it. */
type Answer =
  { readonly kind: "name" | "key" | "open" | "unseen" } | { readonly kind: "refused"; readonly advice: string };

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

  /** How to write the key of this argument. Without `mayBeRenamed` it is computed, as `Axis.X.name` is. */
  spellingsOf(key: string, argument: Argument, mayBeRenamed = true): Spellings {
    const name = mayBeRenamed ? conventionalName(key) : key;
    const answers = this.callees.signatures.map((signature) => this.answerOf(signature, key, name));
    const has = (kind: Answer["kind"]): boolean => answers.some((it) => it.kind === kind);
    const mayTakeKey = has("open") || has("unseen") || has("key");
    if (has("name") && name === key) return certain(name);
    // Code that was not reached may look for the key as it is.
    if (has("name") && this.callees.isOverBudget) return this.weighed(key, argument);
    if (has("name") && !mayTakeKey) return certain(name);
    const mayHaveName = has("name") || (has("unseen") && !this.callees.buildsDict && !this.given.has(name));
    if (mayHaveName && isSpelledElsewhere(this.python, this.call, name)) return certain(name);
    if (has("name")) {
      const clue = { name, reason: "the callee may be one that lacks it" };
      return [byClue(clue), despiteClue(key, clue)];
    }
    const [first] = answers;
    if (first?.kind === "refused" && !mayTakeKey) {
      return (mayBeRenamed && this.despiteRefusal(key)) || refused(key, first.advice);
    }
    return has("key") || isBareKeyword(key) || !mayBeRenamed ? certain(key) : this.weighed(key, argument);
  }

  private answerOf(signature: CalleeSignature, key: string, name: string): Answer {
    if (!isBareKeyword(key) && signature.keywords.has(key)) {
      return { kind: "refused", advice: `the callee's parameter ${quoted(key)} is invalid too, so rename both` };
    }
    if (name !== key && hasName(signature, key)) return { kind: "key" };
    if (isBareKeyword(name) && hasName(signature, name)) {
      const isByPosition = signature.keywords.has(name) && filledByPosition(this.byPosition, signature).includes(name);
      if (!isByPosition && (name === key || !this.given.has(name))) return { kind: "name" };
      if (name !== key && signature.rest === "any") return { kind: "key" };
      return { kind: "refused", advice: `the parameter ${quoted(name)} is given already, so remove one` };
    }
    return refuses(signature, this.byPosition, key)
      ? { kind: "refused", advice: whyRefused(signature, this.byPosition, key) }
      : { kind: signature.rest === "unseen" ? "unseen" : "open" };
  }

  private despiteRefusal(key: string): Spellings | undefined {
    const clue = this.inSubclass(key) ?? this.nearParameter(key);
    if (clue?.name === key) return certain(key);
    const isTaken = !isBareKeyword(key) && !RESERVED_WORDS.has(key) && this.isTakenBySubclass(key);
    if (clue) return isTaken ? [byClue(clue), despiteClue(key, clue)] : [byClue(clue)];
    const reason = "only a subclass takes that key";
    if (!isTaken) return undefined;
    return [{ name: key, needs: [assumed("key-as-written", reason), assumed("exact-callee", reason)] }];
  }

  private weighed(key: string, argument: Argument): Spellings {
    const { python, call, callees } = this;
    const likely = likelyName(key);
    const name = likely !== undefined && !this.given.has(likely) ? likely : undefined;
    const ifNamed = (find: (name: string) => Clue | undefined) => () => (name === undefined ? undefined : find(name));
    return python.acrossModules((view) => {
      const evidence = new KeywordEvidence(view, call, callees);
      return weigh({
        python: view,
        key,
        name,
        isString: argument.badName?.tokens.some(({ kind }) => kind === "string" || kind === "backticks") ?? true,
        isMarkup: python.derived(call, hasMarkup),
        value: argument.value,
        isOverBudget: callees.isOverBudget,
        nameEvidence: () => this.nearParameter(key) ?? ifNamed((it) => evidence.ofName(key, it))(),
        calleeEvidence: ifNamed((it) => evidence.ofCallee(key, it)),
        packageEvidence: ifNamed((it) => evidence.ofPackage(key, it)),
        projectEvidence: ifNamed((it) => evidence.ofNamesake(it) ?? this.inSubclass(key)),
        isOfLibrary: () => evidence.isOfLibrary(),
        isFragment: () => (call.func ? [call.func] : this.bases).some((it) => isFragment(python, it)),
        reach: () => evidence.reach(),
      });
    });
  }

  /** For a class header. */
  private get bases(): Expression[] {
    return this.call.arguments.filter(isPositional).map(({ value }) => value);
  }

  private nearParameter(key: string): Clue | undefined {
    const free = this.callees.signatures.flatMap((signature) => {
      // Beautiful Soup looks for `_class` only to warn of it, and then hands the keywords on.
      const keys = [...(signature.keys ?? [])].filter((it) => it !== "_class" || this.refusesItself);
      const names = [...signature.keywords, ...keys];
      const filled = filledByPosition(this.byPosition, signature);
      return names.filter((it) => !filled.includes(it) && !this.given.has(it));
    });
    const name = nearName(key, free);
    return name === undefined ? undefined : { name, reason: "the callee takes that name" };
  }

  /** `shape.draw(fill-colour=1)`, where `shape` may be of a subclass whose own `draw` takes the name. */
  private inSubclass(key: string): Clue | undefined {
    const name = likelyName(key) ?? key;
    const found = this.given.has(name) ? undefined : this.overrides(name).find((it) => it.length > 0)?.[0];
    return found && { name, reason: `only the subclass ${quoted(found.subclass)} takes it` };
  }

  private isTakenBySubclass(key: string): boolean {
    const takesKey = ({ signature }: Override): boolean => !signature || !refuses(signature, this.byPosition, key);
    return this.overrides().some((ofCallee) => ofCallee.some(takesKey));
  }

  /** A list for each callee. With `keyword`, only those that have this parameter. */
  private overrides(keyword?: string): (readonly Override[])[] {
    const { func } = this.call;
    return this.python.acrossModules((view) =>
      (func ? view.valuesOf(func) : []).map((callee) => {
        if (callee.kind !== "function" || callee.node.kind === "Lambda" || !callee.receiver?.mayBeSubclass) return [];
        const method = callee.node.name.id;
        if (method === "__init__") return [];
        // A method with thousands of calls may have as many overrides. The answers last as long as this source.
        const known = view.derived(callee.receiver.node, newOverrides);
        const { receiver } = callee;
        return remembered(known, `${method} ${keyword}`, () => overridesOf(view, receiver, method, keyword));
      }),
    );
  }
}

function newOverrides(): Map<string, readonly Override[]> {
  return new Map();
}

function overridesOf(python: PythonFile, of: ClassValue, method: string, keyword?: string): Override[] {
  const overrides = overridesInProject(python, of, method, keyword).map((it) => ({
    subclass: it.node.name.id,
    signature: methodSignature([it], method),
  }));
  return keyword === undefined ? overrides : overrides.filter(({ signature }) => signature?.keywords.has(keyword));
}

/** `tag("td", data-row=3, class="odd")`, where one key shows that the others are data too. */
function hasMarkup({ syntax }: PythonFile, call: CallSite): boolean {
  // `x-offset` and `x-ms-range` are as often parameters.
  const isMarkup = (key: string): boolean => looksLikeData(key) && !key.startsWith("x-");
  return call.arguments.some((argument) => {
    const { badName } = argument;
    const written =
      badName && (badName.tokens[0]?.kind === "string" ? valueOf(badName.tokens) : syntax.textOf(badName));
    return (written === undefined ? [...certainKeywordsOf(syntax, argument)] : [written]).some(isMarkup);
  });
}

// Longer text is no misspelling, and comparing it would take long.
const MAX_KEY_LENGTH = 100;

/** Why a callee raises TypeError for this key, and what to do. */
export function whyRefused(signature: CalleeSignature, args: readonly Item[], key: string): string {
  const { positional, keywords, keys = [] } = signature;
  if (key === signature.receiver) return `the method gets its own ${quoted(key)} already, so leave that key out`;
  if (keywords.has(key)) return `${quoted(key)} is given by position and by keyword, so remove one`;
  const name = conventionalName(key);
  const filled = filledByPosition(args, signature);
  if (filled.includes(name) && !keywords.has(name)) {
    return `${quoted(name)} is positional-only and already given, so remove the key`;
  }
  if (positional.includes(name) && !keywords.has(name)) {
    return `${quoted(name)} is positional-only, so pass it by position`;
  }
  const free = [...keywords, ...keys].filter((it) => isBareKeyword(it) && !filled.includes(it));
  const nearest = nearestName(name.slice(0, MAX_KEY_LENGTH), free);
  const advice = !nearest
    ? "remove the key or add the parameter"
    : nearest.isClose
      ? `did you mean ${quoted(nearest.name)}?`
      : `the nearest is ${quoted(nearest.name)}`;
  return `no parameter takes ${quoted(key)}: ${advice}`;
}
