import { NAMESPACE_BUILTINS } from "../python/language/builtins.js";
import {
  classifyUse,
  expectsTypeError,
  isNonString,
  keyOf,
  partsOfMapping,
  type PythonFile,
} from "../python/semantics/index.js";
import type { Call, Expression, Node } from "../python/syntax/nodes.js";
import { isAssignment, isSequence, storeInto } from "../python/syntax/tree.js";
import { isIdentifier } from "../python/language/words.js";
import { defineRule, type Diagnostic, report } from "./rule.js";

export const nonStringAttributes = defineRule({
  name: "non-string-attributes",
  isDefault: false,
  summary: "Report names that are not strings in a namespace, and slots that are no identifiers.",
  explanation:
    "setattr raises TypeError for such a name. Through __dict__ or globals() it gets in, and then breaks dir() and " +
    "every ** of that namespace. Any string is a legal attribute name, except in __slots__.",
  example: { before: "item.__dict__[12] = 42" },

  mayApply: (facts) => facts.mayStoreOddName,
  check: (python) => [...checkNames(python), ...checkSlots(python)],
});

/** Code that puts names into a namespace. */
interface Store {
  readonly site: Node;
  readonly names: readonly Expression[];
}

function checkNames(python: PythonFile): Diagnostic[] {
  const { syntax } = python;
  const dicts = syntax.nodesOf("__dict__").filter((it) => it.kind === "Attribute");
  const namespaces = [...dicts, ...NAMESPACE_BUILTINS.flatMap((builtin) => python.callsOf(builtin))];
  const stores = [
    ...python.callsOf("setattr").map(storeBySetattr),
    ...namespaces.flatMap((it) => storeThrough(python, it) ?? []),
  ];
  return stores.flatMap(({ site, names }) =>
    names
      .filter((name) => isNonString(keyOf(python, name)) && !expectsTypeError(python, site))
      .map((focus) =>
        report(
          { site, focus, message: `the name ${syntax.quote(focus)} is not a string` },
          "convert it with str(), or keep the value in a dict of its own",
        ),
      ),
  );
}

function storeBySetattr(site: Call): Store {
  const [object, name] = site.arguments;
  return { site, names: name && !object?.stars && !name.stars ? [name.value] : [] };
}

/** `namespace[name] = value`, `namespace.setdefault(name)` or `namespace.update({name: value})` */
function storeThrough(python: PythonFile, namespace: Expression): Store | undefined {
  const use = classifyUse(python, namespace);
  if (use.kind === "store") return { site: use.node, names: [use.key] };
  const first = use.kind === "update" ? use.call.arguments[0] : undefined;
  if (!first || first.equals) return undefined;
  return { site: first.parent, names: partsOfMapping(first.value).entries.map(({ key }) => key) };
}

function checkSlots(python: PythonFile): Diagnostic[] {
  return python.syntax.nodesOf("__slots__").flatMap((name) => {
    const site = name.kind === "Name" ? storeInto(name) : undefined;
    if (site !== name.parent || !isAssignment(site)) return [];
    if (!site.value || python.scopes.scopeOf(site).kind !== "ClassDef" || expectsTypeError(python, site)) return [];
    return slotsIn(site.value).flatMap((focus) => {
      const key = keyOf(python, focus);
      const isBad = key.kind === "string" ? key.text !== undefined && !isIdentifier(key.text) : isNonString(key);
      const problem = { site, focus, message: `the slot ${python.syntax.quote(focus)} is not an identifier` };
      return isBad ? report(problem, "the class statement raises TypeError, so rename it") : [];
    });
  });
}

function slotsIn(value: Expression): readonly Expression[] {
  if (value.kind === "Dict") return partsOfMapping(value).entries.map(({ key }) => key);
  return isSequence(value) ? value.elts : value.kind === "Str" ? [value] : [];
}
