import { storeInto } from "../python/semantics/bindings.js";
import { expectsTypeError } from "../python/semantics/expected-errors.js";
import { isNonString, keyOf } from "../python/semantics/keys.js";
import { makeupOf } from "../python/semantics/mappings.js";
import type { PythonFile } from "../python/semantics/python-file.js";
import { isClass } from "../python/semantics/scopes.js";
import { between, type Span } from "../python/span.js";
import { argumentsOf } from "../python/syntax/calls.js";
import { isTuple } from "../python/syntax/literals.js";
import { lastName, Node } from "../python/syntax/node.js";
import { isIdentifier, NAMESPACE_BUILTINS } from "../python/words.js";
import { type Diagnosis, quoted, report, type Rule } from "./rule.js";

export const nonStringAttributes: Rule = {
  name: "non-string-attributes",
  isDefault: false,
  summary: "Report names that are not strings in a namespace, and slots that are no identifiers.",
  explanation:
    "setattr raises TypeError for such a name. Through __dict__ or globals() it gets in, and then breaks dir() and " +
    "every ** of that namespace. Any string is a legal attribute name, except in __slots__.",
  example: { before: "item.__dict__[12] = 42" },

  mayApply: (facts) => ["setattr", "__dict__", "__slots__", ...NAMESPACE_BUILTINS].some((word) => facts.mentions(word)),
  check: (python) =>
    [...checkNames(python), ...checkSlots(python)].filter(
      ({ site }) => !expectsTypeError(python, python.syntax.nodeAt(site)),
    ),
};

function checkNames(python: PythonFile): Diagnosis[] {
  const { syntax } = python;
  const dicts = syntax
    .occurrencesOf("__dict__")
    .flatMap((token) => syntax.nodeAt(token).parentAs("attribute", "attribute") ?? []);
  const namespaces = [...dicts, ...NAMESPACE_BUILTINS.flatMap((builtin) => python.callsOf(builtin))];
  const stores = [
    ...python.callsOf("setattr").map((site) => ({ site, names: nameGivenTo(python, site) })),
    ...namespaces.flatMap((namespace) => storeThrough(python, namespace.wrapped) ?? []),
  ];
  return stores.flatMap(({ site, names }) =>
    names
      .filter((name) => !(name instanceof Node) || isNonString(keyOf(python, name)))
      .map((focus) =>
        report(
          { site, focus, message: `the name ${quoted(syntax.textOf(focus))} is not a string` },
          "convert it with str(), or keep the value in a dict of its own",
        ),
      ),
  );
}

function nameGivenTo({ syntax }: PythonFile, setattr: Node): Node[] {
  const [object, name] = argumentsOf(syntax, setattr);
  return name && !object?.stars && !name.stars ? [name.value] : [];
}

/** A name that is no node is a tuple without parentheses. */
function storeThrough({ syntax }: PythonFile, namespace: Node): { site: Node; names: readonly Span[] } | undefined {
  const { parent } = namespace;
  if (parent?.children[0] !== namespace) return undefined;
  if (parent.type === "subscript") {
    const isStore = (storeInto(parent)?.type ?? "delete_statement") !== "delete_statement";
    const [, first, ...more] = parent.children;
    if (!isStore || !first) return undefined;
    return { site: parent, names: [more.length > 0 ? between(first, more.at(-1) ?? first) : first] };
  }
  const site = parent.parentAs("call", "function");
  const first = site?.field("arguments")?.children[0];
  if (!site || !first) return undefined;
  if (lastName(parent) === "setdefault") return { site, names: [first] };
  return lastName(parent) === "update"
    ? { site, names: makeupOf(syntax, first).entries.map(({ key }) => key) }
    : undefined;
}

function checkSlots(python: PythonFile): Diagnosis[] {
  return python.syntax.occurrencesOf("__slots__").flatMap((token) => {
    const site = python.syntax.nodeAt(token).parentAs("assignment", "left");
    const value = site?.field("right")?.bare;
    if (!site || !value || !isClass(python.scopes.scopeOf(site))) return [];
    return slotsIn(python, value).flatMap((focus) => {
      const key = keyOf(python, focus);
      const isBad = key.kind === "string" ? key.text !== undefined && !isIdentifier(key.text) : isNonString(key);
      const problem = { site, focus, message: `the slot ${quoted(focus.text)} is not an identifier` };
      return isBad ? report(problem, "the class statement raises TypeError, so rename it") : [];
    });
  });
}

function slotsIn({ syntax }: PythonFile, value: Node): readonly Node[] {
  if (value.type === "dictionary") return makeupOf(syntax, value).entries.map(({ key }) => key);
  if (!isTuple(value) && value.type !== "list" && value.type !== "set") return value.type === "string" ? [value] : [];
  return value.children.filter((slot) => syntax.starsBefore(slot) !== "*");
}
