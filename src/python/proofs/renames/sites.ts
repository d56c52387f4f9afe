// Every place of a file that has the word, with what it means.
import {
  classDefinedAt,
  isParameter,
  type PythonFile,
  type Reference,
  referencesIn,
  type Variable,
} from "../../semantics/index.js";
import { isFragment } from "../fragments.js";
import { type Declaration, outsideMember } from "./declarations.js";
import { doubtAt, guessed, type Meaning, meaningOf, type Site, stringSite, tieTo } from "./meaning.js";
import { declarationsByStar, declarationsInModule, declarationsOfVariable, meaningOfAttribute } from "./members.js";
import { endsWith, type Namer } from "./namer.js";
import { stringSitesIn } from "./strings.js";
import { Trail } from "./trail.js";
import { takenForOwn } from "./unknown-callees.js";
import { isLocal, otherUsesOf } from "./variables.js";

/** With `withLocals`, also those of local variables. */
export function sitesIn(namer: Namer, file: PythonFile, withLocals: boolean): Site[] {
  const variables = new Map<Variable, Meaning>();
  const sites = referencesIn(file, namer.word).flatMap((reference): Site | Site[] => {
    const variable = reference.kind === "variable" ? reference.variable : undefined;
    if (variable && isLocal(variable) && !withLocals) return [];
    if (!namer.hasMembers && reference.kind !== "keyword" && !(variable && isParameter(variable))) return [];
    const meaning = (variable && variables.get(variable)) ?? withLostModules(namer, meaningAt(namer, reference));
    if (variable) variables.set(variable, meaning);
    const { kind, token } = reference;
    const node = "node" in reference ? reference.node : undefined;
    const isDefinition =
      variable?.bindings.some(({ name }) => name === node) || classDefinedAt(reference) !== undefined;
    const tie = kind === "keyword" ? tieTo(file, reference.node) : undefined;
    return { file, start: token.start, end: token.end, kind, node, meaning, isDefinition, tie };
  });
  const isRenamed = (it: Declaration): boolean => (it.kind === "outside" ? !!namer.nameOf(it) : namer.changes(it));
  const renamed = [...variables].filter(([, { declarations }]) => declarations.some(isRenamed));
  const byName = renamed.flatMap(([variable, meaning]) => sitesByName(file, variable, meaning));
  const strings = stringSitesIn(namer, file).filter(
    (it) => !byName.some(({ start }) => it.start <= start && start < it.end),
  );
  // A parameter that stays beside its new name is no place of the rename.
  const isKept = ({ kind, meaning }: Site): boolean =>
    kind === "variable" && !namer.isReserved && !meaning.declarations.some((it) => namer.isEdited(it));
  const all = [...sites.filter((it) => !isKept(it)), ...byName, ...strings, ...lookupsIn(namer, file)];
  return all.sort((a, b) => a.start - b.start);
}

/** A script may import the project's `jobs` by a search path that kwfix does not know, so that it seems another package. */
function withLostModules(namer: Namer, meaning: Meaning): Meaning {
  if (meaning.declarations.every(({ kind }) => kind !== "outside")) return meaning;
  const guesses = [...meaning.guesses];
  const declarations = meaning.declarations.map((lost) => {
    if (lost.kind !== "outside" || lost.isSeen || namer.targetedName(lost) !== undefined) return lost;
    const own = namer.written.find((it) => endsWith(it, lost.label, lost.id.endsWith(":")) && namer.nameOf(it));
    if (own) guesses.push(takenForOwn(lost.label));
    return own ?? lost;
  });
  return { ...meaning, declarations, guesses };
}

function meaningAt(namer: Namer, reference: Reference): Meaning {
  const { file } = reference;
  switch (reference.kind) {
    case "import":
      return meaningOf(declarationsInModule(namer, file, reference.module));
    case "keyword":
      return new Trail(namer).call(file, reference.node.parent);
    case "attribute":
      return meaningOfAttribute(namer, file, reference.node?.value, !namer.isReserved);
    case "variable": {
      if (reference.variable) return meaningOf(declarationsOfVariable(namer, file, reference.variable));
      // It comes from a star import, or from an earlier block of a document.
      const starred = declarationsByStar(namer, file);
      const globals = isFragment(file, reference.node) ? namer.members.filter(({ kind }) => kind === "variable") : [];
      return meaningOf([starred, globals].find((it) => it.length > 0) ?? [outsideMember()]);
    }
  }
}

function sitesByName(file: PythonFile, variable: Variable, meaning: Meaning): Site[] {
  const { strings, needs } = otherUsesOf(file, variable);
  return [
    ...strings.map((it) => stringSite(file, it, meaning)),
    ...needs.flatMap(({ at, verdict }) =>
      verdict.kind === "proved" ? [] : doubtAt(file, at, meaning.declarations, verdict),
    ),
  ];
}

/** An ORM's `filter(async__isnull=True)`. */
function lookupsIn({ attributes, word }: Namer, file: PythonFile): Site[] {
  const prefix = `${word}__`;
  if (attributes.length === 0 || !file.syntax.source.includes(prefix)) return [];
  const meaning = guessed(attributes, "it is taken for a lookup of the field");
  return file.syntax.tokens.all
    .filter(({ kind, text, next, parent }) => kind === "name" && text.startsWith(prefix) && next.text === "=" && parent)
    .map(({ start }) => stringSite(file, { start, end: start + word.length }, meaning));
}
