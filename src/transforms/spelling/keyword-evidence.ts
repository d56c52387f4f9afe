// What speaks for another spelling of a key that the callee takes, or may take, as it is.
import {
  hasPlainKeywords,
  makesNames,
  packageWithMethod,
  spellingInPackages,
  takesData,
} from "../../python/conventions.js";
import {
  type Callees,
  exactText,
  keysOf,
  type Origin,
  originOf,
  type PythonFile,
  someCallableTakes,
  type Stop,
} from "../../python/semantics/index.js";
import { isStandardModule, standardMethodsTaking } from "../../python/stdlib/table.js";
import type { CallSite } from "../../python/syntax/nodes.js";
import { lastName, trailingNames } from "../../python/syntax/tree.js";
import { RESERVED_WORDS } from "../../python/words.js";
import { quoted } from "../rule.js";
import { isSpelledForNamesake } from "./other-calls.js";
import { type Clue, renamedByLibraries } from "./weigh.js";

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

  specific(key: string, name: string): Clue | undefined {
    const { python, call, callees } = this;
    const isMerged = callees.merges.some(({ file, mapping }) =>
      keysOf(file.valuesOf(mapping)).known.some(({ values }) => exactText(values.read()) === name),
    );
    if (isMerged) return { name, reason: "the dict already has that key" };
    if (python.followsImports && callees.signatures.some(({ declares }) => declares?.(name))) {
      return { name, reason: "the class has an attribute of that name" };
    }
    if (!callees.buildsDict && isSpelledForNamesake(python, call, name)) {
      return { name, reason: `another call of ${quoted(lastName(call.func) ?? "")} has it` };
    }
    const direct = this.stops.filter(({ origin, names }) => origin?.isDirect && !names.some(makesNames));
    return firstOf(direct, (it) => packageClue(it, key, name));
  }

  general(key: string, name: string): Clue | undefined {
    // `SimpleNamespace(from=1)` goes with `ns.from`, which becomes `getattr(ns, "from")`.
    if (RESERVED_WORDS.has(key)) return undefined;
    if (this.callees.setsAttributes) return { name, reason: "the callee makes attributes of its keywords" };
    return firstOf(this.stops, (stop) => {
      const { call, origin, names, isUnseen } = stop;
      // What the project's own `filter` does is known from its body.
      if (!isUnseen && !origin) return undefined;
      const written = lastName(call.func) ?? "";
      if (names.some(makesNames) || isOnManager(call)) {
        return { name, reason: `${quoted(written)} makes names of its keywords` };
      }
      const usual = call.func?.kind === "Attribute" && !origin ? packageWithMethod(written) : undefined;
      if (usual)
        return { name: spellingInPackages(name), reason: `${quoted(written)} may be that of ${quoted(usual)}` };
      return packageClue(stop, key, name);
    });
  }

  /** For a callee that kwfix does not know: a `def` of its name in the project, or such a standard method. */
  namesake(name: string): Clue | undefined {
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

  /** Not knowing has a cause: a package is not installed, or only a run would show the callee. */
  gap(): string {
    const unseen = this.stops.filter(({ isUnseen }) => isUnseen);
    const missing = unseen
      .flatMap(({ origin }) => origin?.packageName ?? [])
      .find((name) => !isStandardModule(name) && !this.python.modules?.exists(name));
    if (missing !== undefined) return `kwfix could not find ${quoted(missing)}`;
    const written = lastName(this.call.func);
    return `kwfix could not tell which keywords ${written === undefined ? "the callee" : quoted(written)} takes`;
  }

  /** Without those inside a widely used package, whose outermost callee says all. */
  private get stops(): readonly TracedStop[] {
    return (this.traced ??= this.callees.stops
      .filter(({ file }, at) => at === 0 || !hasPlainKeywords(file.origin?.name.split(".")[0] ?? ""))
      .map((stop) => {
        const { file, call, isUnseen } = stop;
        const names = [...file.lastNamesOf(call.func), ...(call.func ? trailingNames(call.func).slice(-2) : [])];
        return { file, call, isUnseen, names, origin: call.func && originOf(file, call.func) };
      }));
  }
}

function packageClue({ origin, names }: TracedStop, key: string, name: string): Clue | undefined {
  if (!origin || names.some(takesData) || renamedByLibraries(key)) return undefined;
  const { packageName } = origin;
  const isPlain = hasPlainKeywords(packageName) || (isStandardModule(packageName) && !RESERVED_WORDS.has(key));
  return isPlain ? { name: spellingInPackages(name), reason: `${quoted(packageName)} takes plain names` } : undefined;
}

/** `User.objects.all().update(...)`, in Django. */
function isOnManager({ func }: CallSite): boolean {
  for (let at = func; at?.kind === "Attribute" || at?.kind === "Call"; at = at.kind === "Call" ? at.func : at.value) {
    if (lastName(at) === "objects") return true;
  }
  return false;
}

function firstOf(stops: readonly TracedStop[], clueAt: (stop: TracedStop) => Clue | undefined): Clue | undefined {
  for (const stop of stops) {
    const clue = clueAt(stop);
    if (clue) return clue;
  }
  return undefined;
}
