// The keys of dicts: how they get in, and how they go.
import type * as ast from "../../syntax/nodes.js";
import { asMethod, isSequence, lastName } from "../../syntax/tree.js";
import type { PythonFile } from "./python-file.js";
import { elementsOf, isMutable, itemOf } from "./sequences.js";
import {
  ANY_KEYS,
  areAll,
  type DictKey,
  isExternal,
  isKnownText,
  isNone,
  isStr,
  type Keys,
  known,
  type Lazy,
  NO_KEYS,
  STRING_KEYS,
  type Value,
  type Values,
} from "./values.js";
import { Query } from "./query.js";
import { mayHaveMember, mroOf } from "./classes.js";
import { holdsKeys, MAX_LISTED, mergeKeys, widerRest, withRemoved } from "./union.js";

/** The keys of a mapping that is one of these values. An unknown `x` may be a list, so `x[0] = v` counts only on every path. */
export function keysOf(values: Values): Keys {
  const all = values.flatMap((value): Keys[] => {
    if (isNone(value) || value.kind === "unbound") return [];
    if (value.isOverBudget) return [{ known: (holdsKeys(value) && value.keys?.known) || [], rest: "over budget" }];
    return [(holdsKeys(value) && value.keys) || ANY_KEYS];
  });
  const { known, rest } = all.length > 0 ? all.reduce(mergeKeys) : NO_KEYS;
  return { known: known.filter(({ isCertain, isTentative }) => isCertain || !isTentative), rest };
}

/** Whether it is no dict, but an annotation or a library's documentation says that it is a mapping. */
export function isLibraryMapping(value: Value): boolean {
  if (value.kind === "instance") return isExternal(value.of, "collections.abc.Mapping", "os._Environ");
  return value.kind === "unknown" && !!value.keys?.known.some((key) => key.isComputed && !key.isTentative);
}

/** The keys of a dict that got all of these. */
export function combined(parts: readonly Keys[]): Keys {
  const byNode = new Map<ast.Node, DictKey>();
  let rest: Keys["rest"] = "none";
  // Counted apart, so that a long table of text keys does not crowd out the one key that is no string.
  const met = { texts: 0, others: 0 };
  for (const part of parts) {
    rest = widerRest(rest, part.rest);
    for (const key of part.known) {
      const isText = key.node.kind === "Argument" || (key.node.kind === "Str" && areAll(key.values.read(), isStr));
      if (byNode.has(key.node)) {
        if (key.isCertain) byNode.set(key.node, key);
      } else if (met[isText ? "texts" : "others"]++ < MAX_LISTED) byNode.set(key.node, key);
      else rest = widerRest(rest, isText ? "strings" : "over budget");
    }
  }
  const removed = parts[0]?.removed?.filter((node) => !byNode.has(node));
  return { known: [...byNode.values()], rest, removed: removed?.length ? removed : undefined };
}

function certainKey(node: ast.Node, values: Lazy): Keys {
  return { known: [{ node, values, isCertain: true }], rest: "none" };
}

export function writtenKey(python: PythonFile, node: ast.Expression): Keys {
  return certainKey(node, python.lazyValuesOf(node));
}

export function computedKeys(node: ast.Node, values: () => Values): Keys {
  return { known: [{ node, values: new Query(values), isCertain: false, isComputed: true }], rest: "none" };
}

export function displayedKeys(python: PythonFile, { entries }: ast.Dict): Keys {
  return combined(entries.map(({ key, value }) => (key ? writtenKey(python, key) : keysOf(python.valuesOf(value)))));
}

export function comprehendedKeys(python: PythonFile, { key, generators }: ast.DictComp): Keys {
  if (!key) return ANY_KEYS;
  const isFiltered =
    key.kind === "Name" && generators.some(({ ifs }) => ifs.some((test) => testsForStr(python, test, key.id)));
  if (isFiltered) return STRING_KEYS;
  const copied = copiedMapping(key, generators);
  return copied ? keysOf(python.valuesOf(copied)) : computedKeys(key, () => python.valuesOf(key));
}

/** The `d` of `{k: ... for k, v in d.items()}`, which has the same keys. */
function copiedMapping(key: ast.Expression, [loop, ...inner]: readonly ast.Generator[]): ast.Expression | undefined {
  if (!loop || inner.length > 0 || loop.ifs.length > 0 || key.kind !== "Name") return undefined;
  const [first, second] = isSequence(loop.target) ? loop.target.elts : [];
  const isKept = first?.kind === "Name" && first.id === key.id && lastName(second) !== key.id;
  return isKept && loop.iter.kind === "Call" ? asMethod(loop.iter.func, "items")?.value : undefined;
}

/** `isinstance(key, str)`, also in the spellings that kwfix's own filter has for Python 2 and for rebound builtins. */
function testsForStr(python: PythonFile, test: ast.Expression, key: string): boolean {
  const isTextClass = (node: ast.Expression | undefined): boolean => {
    if (node?.kind === "Tuple") return node.elts.every(isTextClass);
    if (node?.kind === "Call") return python.isBuiltin(node.func, "type") && node.arguments[0]?.value.kind === "Str";
    if (node?.kind !== "Attribute") return python.isBuiltin(node, "str", "basestring");
    return node.attr === "__base__" ? isTextClass(node.value) : node.attr === "__class__" && node.value.kind === "Str";
  };
  if (test.kind === "Compare") {
    const [classes = test] = test.comparators;
    return (
      test.ops[0] === "in" && isTextClass(test.left) && python.syntax.textOf(classes) === `${key}.__class__.__mro__`
    );
  }
  if (test.kind !== "Call" || !python.isBuiltin(test.func, "isinstance")) return false;
  const [subject, classes] = test.arguments;
  return subject?.value.kind === "Name" && lastName(subject.value) === key && isTextClass(classes?.value);
}

/** The keys that `dict(...)` or `update(...)` takes from these arguments. */
export function keysFromArguments(python: PythonFile, args: readonly ast.Argument[]): Keys {
  return combined(
    args.map((argument): Keys => {
      const { keyword, stars, value, equals } = argument;
      if (keyword !== undefined) return certainKey(argument, known([{ kind: "str", texts: [keyword] }]));
      // `dict(**m)` raises unless the keys of `m` are strings.
      if (stars === "**" || equals) return STRING_KEYS;
      return stars ? ANY_KEYS : keysFromSource(python, value);
    }),
  );
}

/** A mapping, or an iterable of pairs. */
function keysFromSource(python: PythonFile, source: ast.Expression): Keys {
  const values = python.valuesOf(source);
  const mappings = values.filter(({ kind }) => kind !== "sequence");
  if (mappings.length === values.length) return keysOf(values);
  const pairs = computedKeys(source, () => itemOf(elementsOf(python.valuesOf(source), source), 0, source));
  return mappings.length > 0 ? mergeKeys(pairs, keysOf(mappings)) : pairs;
}

export function withKeys(values: Values, added: Keys): Values {
  const tentative = { ...added, known: added.known.map((key) => ({ ...key, isTentative: true })) };
  return mapKeys(values, (keys, value) => {
    // A class with a `__setitem__` of its own may store another key than it is given.
    const mayConvert = value.kind === "instance" && mayHaveMember(mroOf(value.of), "__setitem__");
    return combined([keys, value.kind === "dict" ? added : mayConvert ? ANY_KEYS : tentative]);
  });
}

/** For a mapping from which any key may have been taken. */
export function forgetKeys(values: Values): Values {
  return mapKeys(values, (keys) => (keys.known.length > 0 ? without(keys, keys.known) : keys));
}

/** For `del` and `pop`. Without a `key`, any may go. */
export function removeKeys(values: Values, key: Values | undefined): Values {
  return mapKeys(values, (keys) => {
    const gone = keys.known.filter((it) => !key || it.values.read().some((a) => key.some((b) => !areDifferent(a, b))));
    if (gone.length === 0) return keys;
    return withRemoved(without(keys, gone), [...(keys.removed ?? []), ...gone.map(({ node }) => node)]);
  });
}

function without(keys: Keys, gone: readonly DictKey[]): Keys {
  const rest = gone.every((key) => areAll(key.values.read(), isStr)) ? "strings" : "any";
  return { known: keys.known.filter((key) => !gone.includes(key)), rest: widerRest(keys.rest, rest) };
}

export function withAnyKeys(values: Values): Values {
  return mapKeys(values, (keys) => (widerRest(keys.rest, "any") === keys.rest ? keys : { ...keys, rest: "any" }));
}

/** For the value of `name: Mapping[K, V] = value`. The annotation stands for its keys, unless some are known text. */
export function withDeclaredKeys(values: Values, declared: Keys): Values {
  const restOf = ({ rest }: Keys): Keys["rest"] => (rest === "over budget" ? rest : "none");
  const hasText = ({ known }: Keys): boolean => known.some((key) => areAll(key.values.read(), isStr));
  return mapKeys(values, (keys) =>
    hasText(keys) ? keys : combined([{ known: keys.known, rest: restOf(keys) }, declared]),
  );
}

/** After `clean(d)`, other code may have changed any key. Those with a `risk` stay, since they were only possible. */
export function afterEscape(values: Values): Values {
  const risksIn = (keys: Keys): Keys => {
    const risky = keys.known.filter(({ risk }) => risk);
    return risky.length > 0 ? { known: risky, rest: "any" } : ANY_KEYS;
  };
  return mapKeys(values, risksIn).map((value) =>
    value.kind === "sequence" && isMutable(value) ? { ...value, mayHaveChanged: true } : value,
  );
}

function mapKeys(values: Values, change: (keys: Keys, value: Value) => Keys): Values {
  return values.map((value) => {
    if (!holdsKeys(value)) return value;
    const before = value.keys ?? ANY_KEYS;
    const keys = change(before, value);
    return keys === before ? value : { ...value, keys };
  });
}

function areDifferent(a: Value, b: Value): boolean {
  if (a.kind === "str" && b.kind === "str") {
    return isKnownText(a) && isKnownText(b) && !a.texts.some((text) => b.texts.includes(text));
  }
  if (a.kind === "scalar" && b.kind === "scalar") {
    return a.literal !== undefined && b.literal !== undefined && a.literal !== b.literal;
  }
  return a.kind !== b.kind && [a, b].every(({ kind }) => kind === "str" || kind === "scalar" || kind === "sequence");
}
