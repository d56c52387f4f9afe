// What may use a declaration that changes, besides the places that are known to.
import { flowOf } from "../../semantics/index.js";
import { contains } from "../../text/span.js";
import { closest, isSequence } from "../../syntax/tree.js";
import { assumed } from "../verdict.js";
import { Callers } from "./callers.js";
import { type Declaration, isField } from "./declarations.js";
import { exposureOf } from "./exposure.js";
import { doubtAt, Meaning, type Site, tieTo } from "./meaning.js";
import type { Namer } from "./namer.js";

/** `left` are the sites of no rename, and `ties` those of the keys that change. */
export function doubtsAbout(
  namer: Namer,
  edited: readonly Declaration[],
  left: readonly Site[],
  ties: ReadonlySet<string>,
): Site[] {
  if (edited.length === 0) return [];
  const families = new Set(edited.map((it) => namer.familyOf(it)));
  const callable = edited.filter((it) => it.kind === "parameter" || isField(it, namer.word));
  const callers = new Callers(namer, callable, ties);
  const open = left.filter(({ meaning }) => meaning.isOpen);
  const isHandedOn = callable.length > 0 && left.length > 0 && callers.isHandedOn;
  const reason = "the callee is not known, and may be the function that is renamed";
  const nameless = open
    .filter((it) => callable.length > 0 && (isHandedOn || it.meaning.isLookedUp))
    .map((site) => {
      const guess = assumed("exact-callee", reason);
      return namer.isReserved || callable.some((it) => isInDecoratorOf(it, site))
        ? { ...site, meaning: new Meaning(callable, guess) }
        : doubtAt(site, callable, guess);
    });
  return [
    ...left.filter(
      ({ meaning }) => meaning.stays && meaning.declarations.some((it) => families.has(namer.familyOf(it))),
    ),
    ...edited.flatMap((it) => exposureOf(namer, it)),
    ...callers.doubts,
    ...nameless,
    // Code that has the function can read the names of its parameters.
    ...(isHandedOn ? left.filter((it) => isKeyOfTable(it) || isLoose(namer, it)) : []).map((it) =>
      doubtAt(it, callable, assumed("no-reflection", "this string is taken not to name the parameter")),
    ),
    ...[...callers.strays].map(([tie, unpacking]) => {
      const key = left.find(({ file, node, isKey }) => isKey && node && tieTo(file, node) === tie);
      const guess = assumed("no-reflection", "it is put into a mapping that other code unpacks for the function");
      return key ? { ...key, meaning: new Meaning(unpacking.meaning.declarations, guess) } : unpacking;
    }),
    ...listedBeside(callers.doubts, left),
  ];
}

/** A string that is just the reserved word, and has no part in the code that kwfix knows. */
function isLoose({ isReserved, word }: Namer, { file, meaning, start, end }: Site): boolean {
  return isReserved && meaning.stays && file.syntax.source.slice(start + 1, end - 1) === word;
}

/** `translate = {"size": "pool_size"}`, and later `translate.get(name)`. */
function isKeyOfTable({ file, node, isKey }: Site): boolean {
  const table = isKey && node?.parent?.kind === "Entry" ? node.parent.parent : undefined;
  return (
    table?.kind === "Dict" && flowOf(file, table).uses.some(({ use }) => use.kind === "read" && use.key.kind !== "Str")
  );
}

/** The wrapper that a decorator returns calls the function that it decorates. */
function isInDecoratorOf(declaration: Declaration, site: Site): boolean {
  if (declaration.kind !== "parameter" || declaration.node.kind === "Lambda") return false;
  const { file, node } = declaration;
  const decorators = node.decorators.flatMap((it) => file.valuesOf(it.kind === "Call" ? it.func : it));
  return decorators.some((it) => it.kind === "function" && it.file.id === site.file.id && contains(it.node, site));
}

/** In `for options in [{"size": 1}, {}]: send(**options)`, the keys that are not followed are most likely those. */
function listedBeside(unpackings: readonly Site[], left: readonly Site[]): Site[] {
  const guess = assumed("no-reflection", "it is taken for a key of the mapping that is unpacked nearby");
  return left.flatMap((site) => {
    const { file, node, isKey, meaning } = site;
    const table = isKey && meaning.declarations.length === 0 ? closest(node, "Dict", "Call") : undefined;
    const around = isSequence(table?.parent) ? closest(table, "FunctionDef", "For") : undefined;
    const near = around && unpackings.find((it) => it.file === file && contains(around, it));
    return near ? { ...site, meaning: new Meaning(near.meaning.declarations, guess) } : [];
  });
}
