// Is a value of this very class, and no subclass or stand-in?
import { described, quoted } from "../syntax/quoted.js";
import {
  areAll,
  filesHolding,
  isExact,
  isExternal,
  isKnownText,
  isNone,
  isStr,
  maySetAnyAttribute,
  methodSignature,
  mroOf,
  type NameAt,
  placesForClass,
  type PythonFile,
  type SharedPlace,
  type Value,
  type Values,
  valuesStoredIn,
} from "../semantics/index.js";
import type { Expression } from "../syntax/nodes.js";
import { argumentFor, calledAs, closest, lastName, positionOf } from "../syntax/tree.js";
import { assumed, PROVED, type Verdict } from "./verdict.js";

interface TypeTest {
  readonly noun: string;
  test(value: Value): boolean;
}

const isScalar = (value: Value, ...types: readonly string[]): boolean =>
  value.kind === "scalar" && isExact(value) && types.includes(value.type);

const TYPES = {
  // The one annotation that is trusted, unless the project has a subclass that would notice.
  str: { noun: "a plain str", test: ({ kind }) => kind === "str" },
  dict: { noun: "a plain dict", test: (it) => it.kind === "dict" && it.type === "dict" && isExact(it) },
  int: { noun: "an int", test: (it) => isScalar(it, "int", "bool") },
  float: { noun: "a float", test: (it) => isScalar(it, "float") },
  None: { noun: "None", test: isNone },
  immutable: { noun: "a str or a number", test: isImmutable },
  builtin: {
    noun: "of a builtin type",
    test: (it) => it.kind === "str" || isNone(it) || (["scalar", "dict", "sequence"].includes(it.kind) && isExact(it)),
  },
} satisfies Record<string, TypeTest>;

export function isImmutable(value: Value): boolean {
  return value.kind === "str" || (value.kind === "scalar" && isExact(value));
}

export type ExactType = keyof typeof TYPES;

/** Proved if each value that the subject may have is of one of the types. `None` alone is taken for a placeholder. */
export function isExactly(
  python: PythonFile,
  subject: Expression | NameAt,
  ...types: readonly [ExactType, ...ExactType[]]
): Verdict {
  const isWanted = (value: Value): boolean => types.some((type) => TYPES[type].test(value));
  const cause = python.acrossModules((view) => {
    const values = subject.kind ? view.valuesOf(subject) : view.valuesOfName(subject.name, subject.place);
    if (!areAll(values, isWanted) || (types.includes("None") && values.every(isNone))) {
      return whyUnknown(view, subject, values, isWanted);
    }
    // Fields are many, and one that is only annotated `str` is not worth a search for the callers.
    const places = view.derived(subject, placesForClass).filter(({ kind }) => subject.kind ?? kind !== "parameter");
    const mayBeSubclass = !subject.kind || places.some(({ kind }) => kind === "object");
    return whyReplaced(view, places, isWanted) ?? (mayBeSubclass ? whySubclass(view, values) : undefined);
  });
  if (cause === undefined) return PROVED;
  const name = subject.kind ? described(python.syntax, subject) : quoted(subject.name);
  return assumed("plain-type", `cannot tell that ${name} is ${TYPES[types[0]].noun}${cause && `, because ${cause}`}`);
}

/** If the expression is a parameter: what this file passes for it to a function of that name. */
export function argumentsGivenAs({ scopes, syntax }: PythonFile, name: Expression): Expression[] {
  const parameter = scopes.variableOf(name)?.bindings[0]?.by;
  if (parameter?.kind !== "Parameter" || parameter.parent.kind !== "FunctionDef") return [];
  const calls = syntax.callsNamed(calledAs(parameter.parent).id);
  return calls.flatMap((call) => argumentFor(call, positionOf(parameter), lastName(name) ?? "") ?? []);
}

/** Empty if the evaluator does not know why. */
function whyUnknown(
  python: PythonFile,
  subject: Expression | NameAt,
  values: Values,
  isWanted: (value: Value) => boolean,
): string {
  const text = subject.kind ? python.syntax.textOf(subject) : subject.name;
  const [cause] = values.flatMap((value) => (isWanted(value) ? [] : (causeOf(python, text, value) ?? [])));
  const isPartly = values.some((it) => isWanted(it) && !isNone(it));
  return cause === undefined ? "" : `${isPartly ? "on some paths " : ""}${cause}`;
}

function causeOf({ syntax }: PythonFile, subject: string, value: Value): string | undefined {
  if (isNone(value)) return "it may be None";
  if (value.kind === "external") return "it is not defined here";
  if (value.kind !== "unknown") return isExact(value) ? undefined : "it is known only by its annotation";
  const origin = value.origin?.kind === "Parameter" ? value.origin.target : value.origin;
  // An operator hands on the cause of its left side, so its own text would not fit that cause.
  const isNamed = origin && ["Name", "Call", "Attribute", "Subscript"].includes(origin.kind);
  if (!isNamed || closest(origin, "Module") !== syntax.root) return `it comes from a value that ${value.because}`;
  if (syntax.textOf(origin) === subject) return `it ${value.because}`;
  return `it comes from ${described(syntax, origin)}, which ${value.because}`;
}

/** Nothing if all that the project puts into these places is wanted. */
export function whyReplaced(
  python: PythonFile,
  places: readonly SharedPlace[],
  isWanted: (value: Value) => boolean,
): string | undefined {
  for (const place of places) {
    if (place.kind === "object") continue;
    const name = quoted(place.name);
    if (place.kind === "over budget") return "it is built in too many steps";
    if (place.kind === "translator") return `${name} is the project's own, and no gettext`;
    if (place.kind === "variable" && place.isWritten) return `exec or globals() may give ${name} another value`;
    const classes = place.kind === "attribute" ? mroOf(place.of) : [];
    if (classes.some((it) => it.kind === "class" && maySetAnyAttribute(it.file, it.node))) {
      return `its class sets attributes by computed names, and so may set ${name}`;
    }
    if (!python.derived(place, valuesStoredIn).every((it) => isWanted(it) || isNone(it))) {
      return `other code puts another value into ${name}`;
    }
  }
  return undefined;
}

/** Text that is not all known may be that of an object of another class. */
function whySubclass(python: PythonFile, values: Values): string | undefined {
  if (!values.some((it) => isStr(it) && !isKnownText(it))) return undefined;
  const name = python.derived(undefined, formattingClass);
  return name && `it may be a ${quoted(name)}, which formats in its own way`;
}

/** A subclass of `str` with its own formatting, or a stand-in whose `format` takes any keyword, as that of a lazy text does. */
function formattingClass(python: PythonFile): string | undefined {
  for (const method of ["format", "__format__"]) {
    const lists = ["(str)", "(str,", ", str):", "**"].map((text) => [`def ${method}(`, text]);
    for (const file of filesHolding(python, ...lists)) {
      const found = file.scopes.classesWith(method).find((node) => {
        const mro = mroOf({ kind: "class", file, node });
        return mro.some((it) => isExternal(it, "str")) || methodSignature(mro, method)?.rest === "any";
      });
      if (found) return found.name.id;
    }
  }
  return undefined;
}
