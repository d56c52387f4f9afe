// What a mock stands for, whose assertions and records repeat the keywords of a call.
import { memberOfValue } from "../../semantics/evaluator/attributes.js";
import { type PythonFile, sourceOf, type Values } from "../../semantics/index.js";
import { stringValue } from "../../syntax/literals.js";
import type { Expression, Parameter } from "../../syntax/nodes.js";
import { asMethod, lastName } from "../../syntax/tree.js";
import { valuesAt } from "./request.js";

export interface Mocked {
  /** What was patched, as far as that is known. */
  readonly values: Values;
  /** The name of the function or method. */
  readonly name?: string;
}

const ASSERTIONS: readonly string[] = ["called", "awaited"]
  .flatMap((verb) => [`assert_${verb}_with`, `assert_${verb}_once_with`])
  .concat("assert_any_call", "assert_any_await");
const RECORDS: readonly string[] = ["call_args", "call_args_list", "await_args", "await_args_list", "mock_calls"];

/** For the callee of `send.assert_called_with(...)`, or of the `call(...)` in `send.assert_has_calls([call(...)])`. */
export function mockCalledBy(file: PythonFile, callee: Expression): Mocked | undefined {
  const assertion = asMethod(callee, ...ASSERTIONS);
  if (assertion) return mockedBy(file, assertion.value);
  const isCall = (it: Expression): boolean =>
    file.local.valuesOf(it).some((value) => value.kind === "external" && /(^|\.)mock\.call$/.test(value.name));
  if (callee.kind === "Attribute" && isCall(callee.value)) return { values: [], name: callee.attr };
  if (!isCall(callee)) return undefined;
  for (let at = callee.parent; at.parent && at.kind !== "Block"; at = at.parent) {
    const list = at.kind === "Call" ? asMethod(at.func, "assert_has_calls", "assert_has_awaits") : undefined;
    if (list) return mockedBy(file, list.value);
    // `send.call_args == call(...)`, `assertEqual(send.mock_calls, [call(...)])`
    const args = at.kind === "Call" ? at.arguments.map(({ value }) => value) : [];
    const compared = at.kind === "Compare" ? [at.left, ...at.comparators] : args;
    const found = compared.map((it) => mockBehind(file, it)).find(Boolean);
    if (found) return found;
  }
  return { values: [] };
}

/** For `send.call_args.kwargs`, `send.call_args[1]`, and the `kwargs` of `args, kwargs = send.call_args`. */
export function mockBehind(file: PythonFile, record: Expression): Mocked | undefined {
  // The `keywords` of a partial are such a record too.
  const partial = asMethod(record, "keywords")?.value;
  const values = partial ? file.valuesOf(partial).filter((it) => it.kind === "unknown" && it.file) : [];
  if (values.length > 0) return { values };
  const { parent } = record;
  const unpacking = parent.kind === "Tuple" && parent.parent.kind === "Assign" ? parent.parent : undefined;
  let at = unpacking?.targets.some((it) => it === parent) ? unpacking.value : record;
  for (; at.kind === "Attribute" || at.kind === "Subscript"; at = at.value) {
    if (at.kind === "Attribute" && RECORDS.includes(at.attr)) return mockedBy(file, at.value);
  }
  return undefined;
}

export function mockedBy(file: PythonFile, mock: Expression): Mocked {
  const [binding] = mock.kind === "Name" ? file.definitionsReaching(mock).bindings : [];
  if (!binding) return { values: file.valuesOf(mock).filter((it) => it.kind === "function"), name: lastName(mock) };
  const { name, by } = binding;
  let maker = by.kind === "WithItem" ? by.manager : by.kind === "Parameter" ? patchFor(by) : sourceOf(name);
  // `patch(...).start()`
  if (maker?.kind === "Call" && asMethod(maker.func, "start")) maker = asMethod(maker.func, "start")?.value;
  const isMaker = maker?.kind === "Call" && /^(patch|object|create_autospec|\w*Mock)$/.test(lastName(maker.func) ?? "");
  if (maker?.kind !== "Call" || !isMaker)
    return { values: [], name: maker?.kind === "Attribute" ? maker.attr : undefined };

  const [first, second] = maker.arguments.map(({ value }) => value);
  const [dotted, member] = [first, second].map((it) => it && stringValue(file.syntax, it));
  if (dotted?.includes(".")) return { values: valuesAt(file, dotted), name: dotted.split(".").at(-1) };
  const owners = first ? file.valuesOf(first) : [];
  // `create_autospec(send)` and `Mock(spec=send)` have no second name.
  if (member === undefined) return { values: owners.filter(({ kind }) => kind === "function" || kind === "class") };
  return { values: owners.flatMap((it) => memberOfValue(file, it, member, mock)), name: member };
}

/** The lowest `@patch(...)` gives the first parameter, unless it is told what to put in place. */
function patchFor(parameter: Parameter): Expression | undefined {
  const test = parameter.parent;
  const givesMock = (it: Expression): boolean => {
    if (it.kind !== "Call" || it.arguments.some(({ keyword }) => keyword === "new")) return false;
    const count = it.arguments.filter(({ equals }) => !equals).length;
    return lastName(it.func) === "patch" ? count === 1 : lastName(it.func) === "object" && count === 2;
  };
  const patches = test.kind === "FunctionDef" ? test.decorators.filter(givesMock).reverse() : [];
  return patches[test.parameters.filter(({ target }) => lastName(target) !== "self").indexOf(parameter)];
}
