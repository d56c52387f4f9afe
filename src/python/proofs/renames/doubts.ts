// What may use a declaration that changes, besides the places that are known to.
import { flowOf } from "../../semantics/index.js";
import { closest, isSequence } from "../../syntax/tree.js";
import { contains } from "../../text/span.js";
import { assumed } from "../verdict.js";
import type { Callers } from "./callers.js";
import { type Declaration, decoratorsOf, withoutArguments } from "./declarations.js";
import { exposureOf } from "./exposure.js";
import { doubtAt, guessed, meaningOf, type Site } from "./meaning.js";
import type { Namer } from "./namer.js";

const MAY_BE_CALLEE = assumed("exact-callee", "the callee is not known, and may be the function that is renamed");

/** `left` are the sites of no rename. */
export function doubtsAbout(namer: Namer, edited: Declaration[], callers: Callers, left: Site[]): Site[] {
  const families = new Set(edited.map((it) => namer.familyOf(it)));
  const isOfEdited = (it: Declaration): boolean => families.has(namer.familyOf(it));
  return [
    ...left.filter(({ stays, meaning }) => stays && meaning.declarations.some(isOfEdited)),
    ...edited.flatMap((it) => exposureOf(namer, it)),
    ...(callers.declarations.length > 0 ? aboutCalls(namer, callers, left) : []),
  ];
}

function aboutCalls(
  namer: Namer,
  { declarations: callable, doubts, strays, isHandedOn }: Callers,
  left: Site[],
): Site[] {
  const nameless = left
    .filter(({ meaning }) => meaning.isOpen && (isHandedOn || meaning.isLookedUp))
    .map((site) =>
      namer.isReserved || callable.some((it) => isInDecoratorOf(it, site))
        ? { ...site, meaning: meaningOf(callable, MAY_BE_CALLEE) }
        : doubtAt(site.file, site, callable, MAY_BE_CALLEE),
    );
  const strayKeys = [...strays].map(([tie, unpacking]) => {
    const key = left.find((it) => it.tie === tie);
    const reason = "it is put into a mapping that other code unpacks for the function";
    return key ? { ...key, meaning: guessed(unpacking.meaning.declarations, reason) } : unpacking;
  });
  // Code that has the function can read the names of its parameters.
  const loose = left
    .filter((it) => isHandedOn && !strays.has(it.tie ?? "") && (isKeyOfTable(it) || isLoose(namer, it)))
    .map((it) => doubtAt(it.file, it, callable, "this string is taken not to name the parameter"));
  return [...doubts, ...nameless, ...loose, ...strayKeys, ...listedBeside(doubts, left)];
}

/** A string that is just the reserved word, and that kwfix did not follow anywhere. */
function isLoose(namer: Namer, { file, kind, stays, tie, start, end }: Site): boolean {
  if (!namer.isReserved || kind !== "string") return false;
  return tie ? !namer.followsKeysIn(file) : !!stays && file.syntax.source.slice(start + 1, end - 1) === namer.word;
}

/** `translate = {"size": "pool_size"}`, and later `translate.get(name)`. */
function isKeyOfTable({ file, node, tie }: Site): boolean {
  const table = tie && node?.parent?.kind === "Entry" ? node.parent.parent : undefined;
  if (table?.kind !== "Dict") return false;
  return flowOf(file, table).uses.some(({ use }) => use.kind === "read" && use.key.kind !== "Str");
}

/** The wrapper that a decorator returns calls the function that it decorates. */
function isInDecoratorOf(declaration: Declaration, site: Site): boolean {
  if (declaration.kind !== "parameter") return false;
  const decorators = decoratorsOf(declaration.node).flatMap((it) => declaration.file.valuesOf(withoutArguments(it)));
  return decorators.some((it) => it.kind === "function" && it.file.id === site.file.id && contains(it.node, site));
}

/** In `for options in [{"size": 1}, {}]: send(**options)`, the keys that are not followed are most likely those. */
function listedBeside(unpackings: readonly Site[], left: readonly Site[]): Site[] {
  return left.flatMap((site) => {
    const { file, node, tie, meaning } = site;
    const table = tie && meaning.declarations.length === 0 ? closest(node, "Dict", "Call") : undefined;
    const around = isSequence(table?.parent) ? closest(table, "FunctionDef", "For") : undefined;
    const near = around && unpackings.find((it) => it.file === file && contains(around, it));
    const reason = "it is taken for a key of the mapping that is unpacked nearby";
    return near ? { ...site, meaning: guessed(near.meaning.declarations, reason) } : [];
  });
}
