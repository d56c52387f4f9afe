// Following each `attrs["class"] = ...` of a large project takes a minute. The way back from a declaration is short.
import type { PythonFile } from "../../semantics/index.js";
import { Callers } from "./callers.js";
import { type Declaration, isField } from "./declarations.js";
import { type Site, tieTo } from "./meaning.js";
import type { Namer } from "./namer.js";
import { looksUpByName } from "./unknown-callees.js";

/**
 * Tells in which files a stored key may get to what `sites` rename. That is any, unless each mapping that gets there is
 * written out.
 */
export function whereKeysMatter(namer: Namer, sites: readonly Site[]): (file: PythonFile) => boolean {
  const isRenamed = (it: Declaration): boolean => namer.nameOf(it) !== undefined;
  const names = sites.filter(({ kind, meaning }) => kind !== "string" && meaning.declarations.some(isRenamed));
  const declarations = [...names.flatMap(({ meaning }) => meaning.declarations), ...namer.written].filter(isRenamed);
  if (names.some(({ meaning }) => meaning.ties.length > 0) || !declarations.every((it) => namer.isEdited(it)))
    return () => true;
  const callable = declarations.filter((it) => it.kind === "parameter" || isField(it, namer.word));
  const callers = new Callers(namer, callable, new Set());
  const { doubts, forwarded, strays } = callers;
  const escapes = forwarded.some((flow) => !flow || flow.escapes.length > 0);
  if (doubts.length > 0 || escapes || callers.isHandedOn) return () => true;
  const keys = forwarded.flatMap((flow) => flow?.keys ?? []).filter(({ text }) => text === namer.word);
  const ties = [...strays.keys(), ...keys.map(({ file, node }) => tieTo(file, node))];
  const nearLookups = sites.filter(
    (it) => callable.length > 0 && it.isKey && (it.meaning.isLookedUp || looksUpByName(it.file, it.node)),
  );
  return (file) => ties.some((it) => it.startsWith(`${file.id} `)) || nearLookups.some((it) => it.file === file);
}
