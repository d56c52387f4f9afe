// Library functions whose keywords belong to one of their arguments.
import { isSinglePositional } from "../../lexical/item-lists.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod } from "../../syntax/tree.js";
import { hasFields, memberIn, mroOf } from "../evaluator/classes.js";
import { givesOneOf } from "../evaluator/library.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { areAll, isExternal, type Value, type Values, withoutNone } from "../evaluator/values.js";

const CALLING_FUNCTIONS: readonly string[] = ["functools.partial", "asyncio.to_thread", "atexit.register"];
/** Each method, how the names of the classes that have it end, and where it takes the function. */
const CALLING_METHODS: ReadonlyMap<string, { readonly ending: string; readonly position: number }> = new Map([
  ["submit", { ending: "Executor", position: 0 }],
  ["callback", { ending: "ExitStack", position: 0 }],
  ["addCleanup", { ending: "TestCase", position: 0 }],
  ["assertRaises", { ending: "TestCase", position: 1 }],
  ["assertWarns", { ending: "TestCase", position: 1 }],
  ["assertRaisesRegex", { ending: "TestCase", position: 2 }],
  ["assertWarnsRegex", { ending: "TestCase", position: 2 }],
]);
const OWN_COPYING: readonly string[] = ["_replace", "__replace__", "__new__"];

/** The position of `f`, if `callee(..., f, *args, **kwargs)` leads to `f(*args, **kwargs)`. */
export function positionOfCalled(callee: Value): number | undefined {
  if (isExternal(callee, ...CALLING_FUNCTIONS)) return 0;
  if (callee.kind !== "external" || !callee.isBound) return undefined;
  const dot = callee.name.lastIndexOf(".");
  const method = CALLING_METHODS.get(callee.name.slice(dot + 1));
  return method && callee.name.slice(0, dot).endsWith(method.ending) ? method.position : undefined;
}

/**
 * For `replace(record, ...)` and `record._replace(...)`: the classes whose fields the keywords name. The list is empty
 * if the record is not known.
 */
export function copiedClassesOf(python: PythonFile, { func, arguments: [first] }: ast.Call): Values | undefined {
  const isCopying = areAll(python.local.valuesOf(func), (it) => givesOneOf(it, "changed copy"));
  const record = isCopying && first && isSinglePositional(first) ? first : asMethod(func, "_replace");
  const records = record ? withoutNone(python.valuesOf(record.value)) : [];
  const classes = records.map((it) => (it.kind === "instance" ? it.of : undefined));
  const known = classes.filter((of) => of !== undefined).filter(isRecordClass);
  if (known.length > 0 && known.length === records.length) return known;
  return isCopying ? [] : undefined;
}

function isRecordClass(of: Value): boolean {
  const mro = mroOf(of);
  const hasRecordBase = mro.some((it) =>
    it.kind === "class" ? hasFields(it) : it.kind === "unknown" && it.file !== undefined,
  );
  return hasRecordBase && !OWN_COPYING.some((name) => memberIn(mro, name));
}
