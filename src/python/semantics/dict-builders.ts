import { type Call, methodCall } from "../syntax/calls.js";
import { lastName, type Node } from "../syntax/node.js";
import { DICT_CLASS_NAMES } from "../words.js";
import { possibleMeaningsOf } from "./aliases.js";
import { classBehind, classesOfReceiver } from "./callees.js";
import { COUNTER, UNKNOWN } from "./kinds.js";
import { type Origin, shortName, withoutTypeArguments } from "./origins.js";
import type { PythonFile } from "./python-file.js";
import { methodSignature } from "./signatures.js";

/** A callee whose keywords become the keys of a dict, and which takes a mapping in their place. */
export interface DictBuilder {
  /** `guessed` rests on its name, and `no` is for a subclass whose own method takes no mapping. */
  readonly takesMapping: "yes" | "guessed" | "no";
  /** How many positional arguments come before the mapping. */
  readonly leading: number;
  /** Whether the first of those is the factory of a `defaultdict`, which may be left out. */
  readonly hasFactory: boolean;
  /** Whether it may add up what it is given, as `Counter` does, so that two sources cannot be merged first. */
  readonly mayCount: boolean;
}

const HOMES: readonly string[] = ["", "collections.", "typing."];

export function dictBuilderOf(python: PythonFile, { callee }: Call): DictBuilder | undefined {
  for (const meaning of callee ? possibleMeaningsOf(python, callee) : []) {
    const builder = asBuilder(python, meaning);
    if (!builder) continue;
    return meaning === callee?.bare || builder.takesMapping === "no"
      ? builder
      : { ...builder, takesMapping: "guessed" };
  }
  return undefined;
}

function asBuilder(python: PythonFile, callee: Node): DictBuilder | undefined {
  const { origins, inference } = python;
  const method = methodCall(callee, "update") ?? methodCall(callee, "__init__") ?? methodCall(callee, "subtract");
  if (!method) {
    const ownClass = classBehind(python, callee);
    const classes = ownClass ? [ownClass] : origins.of(withoutTypeArguments(callee));
    return fromClasses(python, classes, "__init__", lastName(callee));
  }
  const { receiver } = method;
  const name = method.method.text;
  // `dict.update(self, ...)`
  const unbound = fromClasses(python, origins.of(receiver), name);
  if (unbound) return { ...unbound, leading: unbound.leading + 1, hasFactory: false };
  const known = fromClasses(python, classesOfReceiver(python, receiver), name);
  const kinds = inference.kindsOf(receiver);
  if (known || name === "__init__" || (name === "subtract" && !(kinds & COUNTER))) return known;
  const mayCount = (kinds & (COUNTER | UNKNOWN)) !== 0;
  return { takesMapping: inference.isDict(receiver) ? "yes" : "guessed", leading: 0, hasFactory: false, mayCount };
}

function fromClasses(
  python: PythonFile,
  classes: readonly Origin[],
  method: string,
  writtenName?: string,
): DictBuilder | undefined {
  const { origins } = python;
  const lineage = classes.flatMap((origin) => origins.lineageOf(origin));
  const names = [...lineage.map(shortName), writtenName].filter((name) => DICT_CLASS_NAMES.includes(name ?? ""));
  if (names.length === 0) return undefined;
  const isStandard = (origin: Origin): boolean => HOMES.some((home) => names.some((name) => origin === home + name));
  const isCertain =
    classes.every((origin) => origins.lineageOf(origin).some(isStandard)) &&
    lineage.every((origin) => typeof origin === "object" || isStandard(origin));
  const [own] = classes.flatMap(
    (origin) => (typeof origin === "object" && methodSignature(python, origin, method)) || [],
  );
  const hasFactory = method === "__init__" && !own && names.some((name) => name?.toLowerCase() === "defaultdict");
  return {
    takesMapping: own ? (own.takesMorePositionals ? "guessed" : "no") : isCertain ? "yes" : "guessed",
    leading: hasFactory ? 1 : (own?.positional.length ?? 0),
    hasFactory,
    mayCount: names.includes("Counter") || classes.some((origin) => origins.inherited(origin, "__setitem__")),
  };
}
