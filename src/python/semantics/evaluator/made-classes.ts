// Classes and functions that a call makes: `namedtuple(...)`, `Enum(...)` and `partial(...)`.
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { argumentFor, isSequence } from "../../syntax/tree.js";
import { ENUMS, memberIn, mroOf } from "./classes.js";
import { unknownResult } from "./library.js";
import type { PythonFile } from "./python-file.js";
import { exactText, type External, type MadeClass, type Unknown, type Value } from "./values.js";

const NAMED_TUPLES: readonly string[] = ["collections.namedtuple", "typing.NamedTuple"];

export function madeBy(python: PythonFile, callee: External, call: ast.Call): Unknown | MadeClass | undefined {
  const { name } = callee;
  if (name === "functools.partial") return { ...unknownResult(call), file: python };
  const isEnum = ENUMS.includes(name) && call.arguments.length > 1;
  if (!isEnum && !NAMED_TUPLES.includes(name)) return undefined;
  const members = membersListedIn(python, call);
  return { ...unknownResult(call), origin: call, file: isEnum ? undefined : python, name, members };
}

/** The names in the second argument: `"x y"`, `["x", "y"]`, `[("x", 1), ("y", 2)]` or `{"x": 1, "y": 2}`. */
function membersListedIn(python: PythonFile, call: ast.Call): string[] | undefined {
  const list = argumentFor(call, 1, "names", "field_names");
  const items =
    list?.kind === "Dict" ? list.entries.map(({ key, value }) => key ?? value) : isSequence(list) && list.elts;
  const names = items
    ? items.map((item) => stringValue(python.syntax, (isSequence(item) && item.elts[0]) || item))
    : list && exactText(python.valuesOf(list))?.match(/[^\s,]+/g);
  return names?.every((name) => name !== undefined) ? names : undefined;
}

export function isMadeClass(value: Value): value is MadeClass {
  return value.kind === "unknown" && "name" in value;
}

export function hasMadeEnumMember(value: Value, name: string): boolean {
  return isMadeClass(value) && ENUMS.includes(value.name) && value.members?.includes(name) === true;
}

/** Whether it is a named tuple, whose `_replace` gives another of its class. */
export function isRecord(value: Value): boolean {
  const mro = value.kind === "instance" ? mroOf(value.of) : [];
  const isNamedTuple = (it: Value): boolean =>
    (it.kind === "external" || isMadeClass(it)) && NAMED_TUPLES.includes(it.name);
  return mro.some(isNamedTuple) && !memberIn(mro, "_replace");
}
