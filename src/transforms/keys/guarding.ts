import { isMapping } from "../../python/lexical/item-lists.js";
import { dictBuilderOf } from "../../python/semantics/dict-builders.js";
import type { PythonFile } from "../../python/semantics/python-file.js";
import { hasOnlyStringKeys } from "../../python/semantics/string-keys.js";
import type { Call } from "../../python/syntax/calls.js";
import { lastName } from "../../python/syntax/node.js";
import { type Diagnosis, fix, quoted, report } from "../rule.js";
import { filterKeys } from "./filtering.js";

/** Whether `name` is the callee's last name, or the end of its dotted name as written or as imported. */
function isNamed({ origins }: PythonFile, { callee }: Call, name: string): boolean {
  const written: (string | undefined)[] = [];
  for (let part = callee?.bare; lastName(part) !== undefined; part = part?.field("object")?.bare)
    written.unshift(lastName(part));
  const spellings = [written.join("."), ...origins.of(callee)];
  return spellings.some((spelling) => typeof spelling === "string" && `.${spelling}`.endsWith(`.${name}`));
}

/** Filters the `**` arguments of a callee that the user named, for keys that arrive at run time. */
export function guard(python: PythonFile, call: Call, names: readonly string[]): Diagnosis[] {
  if (!names.some((name) => isNamed(python, call, name))) return [];
  const open = call.arguments.filter((argument) => isMapping(argument) && !hasOnlyStringKeys(python, argument.value));
  const [first] = open;
  if (!first) return [];
  const problem = {
    site: call,
    focus: first,
    message: `${quoted(first.value.text)} may have keys that are not strings`,
  };
  if (dictBuilderOf(python, call)?.takesMapping === "yes") {
    return [report(problem, "they are this callee's data, so pass the mapping without ** to keep them")];
  }
  const filters = open.map(({ value }) => filterKeys(python, value));
  const obstacle = filters.find((edits) => typeof edits === "string");
  return [obstacle ? report(problem, obstacle) : fix(problem, filters.filter((it) => typeof it !== "string").flat())];
}
