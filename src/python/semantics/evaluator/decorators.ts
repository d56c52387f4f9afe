import type * as ast from "../../syntax/nodes.js";
import { keywordValue } from "../../syntax/tree.js";
import type { PythonFile } from "./python-file.js";
import { areAll } from "./values.js";

type Decorated = ast.FunctionDef | ast.ClassDef;

/** These return what they decorate, or something that takes the same arguments. */
const KEEPING_SIGNATURE: readonly string[] = `staticmethod classmethod abc.abstractmethod contextlib.contextmanager
  contextlib.asynccontextmanager dataclasses.dataclass enum.unique functools.cache functools.lru_cache
  functools.total_ordering functools.wraps typing.final typing.no_type_check typing.overload typing.override
  typing.runtime_checkable typing.type_check_only typing.deprecated warnings.deprecated`.split(/\s+/);

const CACHED_PROPERTIES: readonly string[] = [
  "functools",
  "cached_property",
  "django.utils.functional",
  "werkzeug.utils",
].map((home) => `${home}.cached_property`);

/** With these, a call or an attribute gives what the function returns. */
const KEEPING_RESULT: readonly string[] = [
  "functools.cache",
  "functools.lru_cache",
  "typing.final",
  "typing.override",
  ...CACHED_PROPERTIES,
];

export function isCachedProperty(python: PythonFile, node: ast.FunctionDef): boolean {
  return hasDecorator(python, node, ...CACHED_PROPERTIES);
}

export function keepsResult(python: PythonFile, decorator: ast.Expression): boolean {
  return isOneOf(python, decorator, KEEPING_RESULT);
}

export function keepsSignature(python: PythonFile, { decorators }: Decorated): boolean {
  return decorators.every((decorator) => isOneOf(python, decorator, KEEPING_SIGNATURE));
}

/** By the names under which they are imported, with or without arguments. */
export function hasDecorator(python: PythonFile, { decorators }: Decorated, ...names: readonly string[]): boolean {
  return decorators.some((decorator) => isOneOf(python, decorator, names));
}

/** `dataclass(init=False)` or `field(init=False)` */
export function turnsInitOff(value: ast.Expression | undefined): boolean {
  const option = value?.kind === "Call" ? keywordValue(value, "init") : undefined;
  return option?.kind === "Constant" && option.text === "False";
}

function isOneOf({ local }: PythonFile, decorator: ast.Expression, names: readonly string[]): boolean {
  return areAll(
    local.valuesOf(decorator.kind === "Call" ? decorator.func : decorator),
    (value) => value.kind === "external" && names.includes(value.name.replace("typing_extensions.", "typing.")),
  );
}
