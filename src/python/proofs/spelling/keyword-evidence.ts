// What speaks for another spelling of a key that the callee takes, or may take, as it is.
import { hasPlainKeywords, makesNames, packageWithMethod, spellingIn, takesData } from "../../language/conventions.js";
import {
  type Callees,
  dictBuilderOf,
  exactText,
  filesOf,
  isImported,
  keysOf,
  type Origin,
  originOf,
  type PythonFile,
  someCallableTakes,
  type Stop,
  type Values,
} from "../../semantics/index.js";
import { isStandardModule, standardMethodsTaking } from "../../stdlib/table.js";
import type { CallSite } from "../../syntax/nodes.js";
import { lastName, trailingNames } from "../../syntax/tree.js";
import { RESERVED_WORDS } from "../../language/words.js";
import { quoted } from "../../syntax/quoted.js";
import { calleeIsExact } from "../exact-callee.js";
import { isFollowedToEnd, makerOfNames, useOfKeys } from "../key-uses.js";
import { isReadAsNamesByImporter, mayBeReadAsNames } from "./lost-mappings.js";
import { isSpelledForNamesake } from "./other-calls.js";
import { type Clue, isRenamedByLibraries, type Reach } from "./weigh.js";

interface TracedStop extends Stop {
  readonly origin: Origin | undefined;
  /** The names that the callee is written and imported with: `patch` and `object` for `mock.patch.object`. */
  readonly names: readonly string[];
}

/** Each method takes the key, and the `name` that it would become. */
export class KeywordEvidence {
  private traced: readonly TracedStop[] | undefined = undefined;

  constructor(
    private readonly python: PythonFile,
    private readonly call: CallSite,
    private readonly callees: Callees,
  ) {}

  ofName(key: string, name: string): Clue | undefined {
    const { python, call, callees } = this;
    const isMerged = callees.merges.some(({ file, node }) =>
      keysOf(file.valuesOf(node)).known.some(({ values }) => exactText(values.read()) === name),
    );
    if (isMerged) return { name, reason: "the dict already has that key" };
    if (python.followsImports && callees.signatures.some(({ declares }) => declares?.(name))) {
      return { name, reason: "the class has an attribute of that name" };
    }
    if (!callees.buildsDict && isSpelledForNamesake(python, call, name)) {
      return { name, reason: `another call of ${quoted(lastName(call.func) ?? "")} has it` };
    }
    const direct = this.stops.filter(({ origin, names }) => origin?.isDirect && !names.some(makesNames));
    return direct.map((it) => packageClue(it, key, name)).find(Boolean);
  }

  ofCallee(key: string, name: string): Clue | undefined {
    // `SimpleNamespace(from=1)` goes with `ns.from`, which becomes `getattr(ns, "from")`.
    if (RESERVED_WORDS.has(key)) return undefined;
    const setsAttributes = this.callees.flows.some((flow) => flow.setsAttributes);
    if (setsAttributes) return { name, reason: "the callee makes attributes of its keywords" };
    const taker = makerOfNames(this.callees.flows);
    if (taker !== undefined) return { name, reason: `${quoted(taker)} makes names of its keys` };
    if (key === key.toUpperCase() && !key.startsWith("X-")) return { name, reason: "it reads as a constant's name" };
    const maker = this.outsideStops.find(({ call, names }) => names.some(makesNames) || isOnManager(call));
    return maker && { name, reason: `${quoted(lastName(maker.call.func) ?? "")} makes names of its keywords` };
  }

  ofPackage(key: string, name: string): Clue | undefined {
    if (RESERVED_WORDS.has(key)) return undefined;
    const clues = this.outsideStops.map((stop) => {
      const written = lastName(stop.call.func) ?? "";
      const usual = stop.call.func?.kind === "Attribute" && !stop.origin ? packageWithMethod(written) : undefined;
      if (!usual) return packageClue(stop, key, name);
      return { name: spellingIn(usual, name), reason: `${quoted(written)} may be that of ${quoted(usual)}` };
    });
    return clues.find(Boolean);
  }

  /** For a callee that kwfix does not know: a `def` of its name in the project, or such a standard method. */
  ofNamesake(name: string): Clue | undefined {
    const unknown = this.stops.filter(({ isUnseen, origin }) => isUnseen && !origin?.isDirect);
    for (const [written, func] of new Map(unknown.map(({ call }) => [lastName(call.func), call.func]))) {
      if (written === undefined || written === "__init__") continue;
      if (someCallableTakes(this.python, written, name)) {
        return { name, reason: `the callee may be the project's ${quoted(written)}` };
      }
      const [standard] = func?.kind === "Attribute" ? standardMethodsTaking(written, name) : [];
      if (standard) return { name, reason: `the callee may be ${quoted(standard)}` };
    }
    return undefined;
  }

  /** A method, or a name that is imported, of which kwfix sees nothing. */
  isOfLibrary(): boolean {
    const { func } = this.call;
    return !!func && (func.kind === "Attribute" || isImported(this.python, func)) && this.reach().kind === "unseen";
  }

  reach(): Reach {
    const { python, call, callees } = this;
    const calledAt = ({ file, call: { func } }: Stop): Values => (func ? file.valuesOf(func) : []);
    // A stub shows that a callee takes `**kwargs`, but not which.
    const isOpen = (stop: Stop): boolean =>
      stop.takesAny && !filesOf(calledAt(stop)).some(({ origin }) => origin?.isStub);
    const isDict = callees.buildsDict && dictBuilderOf(python.local, call)?.takesMapping === "yes";
    const use = useOfKeys(callees.flows);
    if (use === "name") return { kind: "read as a name", reason: "the callee reads its keys as names" };
    const closed = callees.stops.slice(isDict ? 1 : 0).find((stop) => !isOpen(stop));
    if (closed) return { kind: "unseen", reason: this.whyUnseen(closed) };
    if (use === "unseen") return { kind: "unseen", reason: "the keys go to code that kwfix has not seen" };
    const isFollowed = isFollowedToEnd(callees, { mayPrint: true }).kind === "proved";
    if (isFollowed && (isDict || calleeIsExact(python, call).kind === "proved")) return { kind: "followed" };
    if (isReadAsNamesByImporter(callees.flows)) {
      return { kind: "read as a name", reason: "a file that imports the dict reads its keys as names" };
    }
    if (mayBeReadAsNames(python, callees.flows)) {
      return { kind: "read as a name", reason: "code that may get the dict reads keys as names" };
    }
    const files = new Set(callees.flows.flatMap(({ uses }) => uses.map(({ file }) => file)));
    return { kind: "kept", files: [...files].filter(({ id }) => id !== python.id) };
  }

  /** A package is not installed, or only a run would show the callee. */
  private whyUnseen({ call }: Stop): string {
    const missing = this.stops
      .flatMap(({ isUnseen, origin }) => (isUnseen && origin ? origin.packageName : []))
      .find((name) => !isStandardModule(name) && !this.python.modules?.exists(name));
    if (missing !== undefined) return `kwfix could not find ${quoted(missing)}`;
    const written = lastName(call.func);
    const callee = written === undefined ? "the callee" : quoted(written);
    return call === this.call
      ? `kwfix could not tell which keywords ${callee} takes`
      : `the keywords go on to ${callee}, which may not take it`;
  }

  /** What the project's own `filter` does is known from its body, and not from its name. */
  private get outsideStops(): readonly TracedStop[] {
    return this.stops.filter(({ isUnseen, origin }) => isUnseen || origin);
  }

  /** For `frame.plot(...)`, the calls inside pandas are left out: that it is pandas says all. */
  private get stops(): readonly TracedStop[] {
    return (this.traced ??= this.callees.stops
      .filter(({ file }, at) => at === 0 || !hasPlainKeywords(file.origin?.name.split(".")[0] ?? ""))
      .map((stop) => {
        const { file, call } = stop;
        const names = [...file.lastNamesOf(call.func), ...(call.func ? trailingNames(call.func).slice(-2) : [])];
        return { ...stop, names, origin: call.func && originOf(file, call.func) };
      }));
  }
}

function packageClue({ origin, names }: TracedStop, key: string, name: string): Clue | undefined {
  if (!origin || names.some(takesData) || isRenamedByLibraries(key)) return undefined;
  const { packageName } = origin;
  const isPlain = hasPlainKeywords(packageName) || (isStandardModule(packageName) && !RESERVED_WORDS.has(key));
  return isPlain
    ? { name: spellingIn(packageName, name), reason: `${quoted(packageName)} takes plain names` }
    : undefined;
}

/** `User.objects.all().update(...)`, in Django. */
function isOnManager({ func }: CallSite): boolean {
  for (let at = func; at?.kind === "Attribute" || at?.kind === "Call"; at = at.kind === "Call" ? at.func : at.value) {
    if (lastName(at) === "objects") return true;
  }
  return false;
}
