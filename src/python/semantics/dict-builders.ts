import { type Call, methodCall } from "../syntax/calls.js";
import { closest, lastName, type Node } from "../syntax/node.js";
import { COUNTER, UNKNOWN } from "./kinds.js";
import { type Origin, shortName, withoutTypeArguments } from "./origins.js";
import type { PythonFile } from "./python-file.js";
import { isClass } from "./scopes.js";
import { classOfInstance, methodSignature } from "./signatures.js";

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

const DICT_NAMES: readonly string[] = [
  "dict",
  "Dict",
  "OrderedDict",
  "defaultdict",
  "DefaultDict",
  "Counter",
  "UserDict",
];
const HOMES: readonly string[] = ["", "collections.", "typing."];

export function dictBuilderOf(python: PythonFile, { callee }: Call): DictBuilder | undefined {
  if (!callee) return undefined;
  const { origins, inference } = python;
  const method = methodCall(callee, "update") ?? methodCall(callee, "__init__");
  if (!method) {
    const isOwnClass =
      callee.name === "cls" || lastName(callee) === "__class__" || origins.isBuiltin(callee.field("function"), "type");
    const classes = isOwnClass ? [closest(callee, isClass)] : origins.of(withoutTypeArguments(callee));
    return fromClasses(python, classes, "__init__", lastName(callee));
  }
  const { receiver } = method;
  const name = method.method.text;
  // `dict.update(self, ...)`
  const unbound = fromClasses(python, origins.of(receiver), name);
  if (unbound) return { ...unbound, leading: unbound.leading + 1, hasFactory: false };
  const isSuper = origins.isBuiltin(receiver.field("function"), "super");
  const classes = isSuper ? origins.lineageOf(closest(callee, isClass)).slice(1) : [classOfInstance(python, receiver)];
  const known = fromClasses(python, classes, name);
  if (known || name !== "update") return known;
  const mayCount = (inference.kindsOf(receiver) & (COUNTER | UNKNOWN)) !== 0;
  return { takesMapping: inference.isDict(receiver) ? "yes" : "guessed", leading: 0, hasFactory: false, mayCount };
}

function fromClasses(
  python: PythonFile,
  classes: readonly Origin[],
  method: string,
  writtenName?: string,
): DictBuilder | undefined {
  const lineage = classes.flatMap((origin) => python.origins.lineageOf(origin));
  const names = [...lineage.map(shortName), writtenName].filter((name) => DICT_NAMES.includes(name ?? ""));
  if (names.length === 0) return undefined;
  const isStandard = (origin: Origin): boolean => HOMES.some((home) => names.some((name) => origin === home + name));
  const isCertain = lineage.some(isStandard) && lineage.every((it) => typeof it === "object" || isStandard(it));
  const [own] = classes.flatMap(
    (origin) => (typeof origin === "object" && methodSignature(python, origin, method)) || [],
  );
  const hasFactory = method === "__init__" && !own && names.some((name) => name?.toLowerCase() === "defaultdict");
  return {
    takesMapping: own ? (own.takesMorePositionals ? "guessed" : "no") : isCertain ? "yes" : "guessed",
    leading: hasFactory ? 1 : (own?.positional.length ?? 0),
    hasFactory,
    mayCount: names.includes("Counter"),
  };
}

/** Whether the call is `functools.partial`, whose keywords go on to some other callee. */
export function isPartial({ origins }: PythonFile, callee: Node | undefined): boolean {
  const names = [lastName(callee), ...origins.of(callee).map(shortName)];
  return names.includes("partial") || names.includes("partialmethod");
}
