// Plans the renames of one word. Each place is a declaration's, is not, or is in doubt.
import { quoted } from "../../syntax/quoted.js";
import { functionOf } from "../../semantics/evaluator/functions.js";
import type { PythonFile } from "../../semantics/index.js";
import { assumed, type Guess, PROVED, refuted, type Verdict } from "../verdict.js";
import { clashAt, clashOf } from "./clashes.js";
import { connected } from "./connected.js";
import { type Declaration, isKey } from "./declarations.js";
import { doubtsAbout } from "./doubts.js";
import { type Located, type Site, tieTo } from "./meaning.js";
import { whereKeysMatter } from "./key-files.js";
import { Namer, type NewName, type Subject } from "./namer.js";
import type { Renames } from "./request.js";
import { sitesIn } from "./sites.js";
import { Trail } from "./trail.js";
import { isOldAlias, versionTestAround } from "./version-tests.js";

export interface RenameRequest extends Subject {
  readonly renames: Renames;
  /** Whether a file's local variables of this name are planned too. */
  readonly withLocals?: (file: PythonFile) => boolean;
  /** With only one file of a project at hand, the renames that reach beyond it are not examined further. */
  readonly isOneOfMany?: boolean;
}

export interface Place extends Located {
  readonly kind: Site["kind"];
  readonly isDefinition: boolean;
  /** What takes the place of its text. Absent for a place in doubt that is taken not to be the name. */
  readonly text?: string;
  /** Whether it only may be the name, so that the rename can do without it. */
  readonly isOptional: boolean;
  /** A refusal, if there is one. */
  readonly verdict: Verdict;
  readonly guesses: readonly Guess[];
}

/** The places that must change together. */
export interface PlannedRename extends NewName {
  readonly places: readonly Place[];
  /** Whether a declaration of the project changes, and not only calls. */
  readonly isDeclared: boolean;
  /** Whether a dotted target names it. */
  readonly isTargeted: boolean;
  /** Whether a module or a global changes, which a dotted name can lead to. */
  readonly isImportable: boolean;
  /** Whether it may reach beyond one file. */
  readonly isShared: boolean;
  /** The ids of the modules whose file or folder gets the new name. */
  readonly modules: readonly string[];
  /** Where the new name is in use. */
  readonly clash?: Located;
}

export interface Plan {
  readonly renames: readonly PlannedRename[];
  /** The imports and globals that keep the word, as they are not the project's. */
  readonly foreign: readonly (Located & { readonly owner: string })[];
}

/** `files` are those that hold the word, each as the view that follows imports. */
export function planRenames(files: readonly PythonFile[], request: RenameRequest): Plan {
  const namer = new Namer(files, request.word, request.renames, request.isOwnModule);
  chooseBehindTargets(namer);
  const allSites = (): Site[] => files.flatMap((file) => sitesIn(namer, file, request.withLocals?.(file) ?? false));
  if (namer.isReserved && !request.isOneOfMany) {
    namer.followsKeysIn = () => false;
    namer.followsKeysIn = whereKeysMatter(namer, allSites());
  }
  const sites = allSites();
  const renamedAt = ({ meaning }: Site): Declaration[] => meaning.declarations.filter((it) => namer.nameOf(it));
  // The calls of a library's function are each a fix of their own. Only an object's attribute has stores to match.
  const joinsOf = (site: Site): unknown[] => [
    site.meaning,
    ...tieOf(site),
    ...site.meaning.ties,
    ...renamedAt(site).flatMap((it) => (namer.isEdited(it) || it.id === "?/." ? namer.familyOf(it) : [])),
  ];
  const groups = connected(
    sites.filter(({ meaning }) => !meaning.stays),
    joinsOf,
  ).filter((it) => it.some((site) => renamedAt(site).length > 0));
  const grouped = new Set(groups.flat());
  const left = sites.filter((it) => !grouped.has(it));
  return {
    renames: groups.map((group) => planGroup(namer, group, left, request)),
    foreign: left.flatMap(({ file, start, end, kind, meaning: { declarations } }) => {
      const outside = declarations.find((it) => it.kind === "outside");
      // Beside the project's own name, `asyncio.async` needs a rename of its own.
      const isOfModule = kind === "attribute" && namer.isDefined && file.modules?.exists(outside?.label ?? "") === true;
      return outside && (kind === "import" || (kind === "variable" && outside.label === "") || isOfModule)
        ? { file, start, end, owner: outside.label }
        : [];
    }),
  };
}

/** A target without the parameter means what its `**kwargs` lead to. */
function chooseBehindTargets(namer: Namer): void {
  for (const target of namer.targets) {
    const name = namer.targetedName(target);
    if (
      target.kind !== "parameter" ||
      target.node.kind === "Lambda" ||
      !name ||
      target.has(namer.word) ||
      target.has(name)
    )
      continue;
    const { declarations, guesses } = new Trail(namer).ownKwargs(functionOf(target.file, target.node)).meaning;
    for (const it of guesses.length > 0 ? [] : declarations) if (it.kind !== "outside") namer.choose(it, name);
  }
}

function planGroup(namer: Namer, group: readonly Site[], left: readonly Site[], request: RenameRequest): PlannedRename {
  const declarations = [
    ...new Map(group.flatMap(({ meaning }) => meaning.declarations).map((it) => [it.kind + it.id, it])).values(),
  ];
  const names = declarations.flatMap((it) => namer.nameOf(it) ?? []);
  const chosen = (names.find(({ isChosen }) => isChosen) ?? names[0]) as NewName;
  const edited = declarations.filter((it) => namer.isEdited(it) && namer.nameOf(it));
  const ties = new Set(group.flatMap(tieOf));
  const isShared =
    declarations.some((it) => namer.nameOf(it) && hasOnlyOld(namer, it, chosen.name) && it.kind !== "outside") ||
    group.some(
      ({ file, meaning }) => meaning.isShared || file !== group[0]?.file || meaning.ties.some((it) => !ties.has(it)),
    );
  const isExamined = !(isShared && request.isOneOfMany);
  const doubts = isExamined ? doubtsAbout(namer, edited, left, ties) : [];
  const places = [...group, ...doubts].map((site) => placeOf(namer, site, chosen, edited.length > 0));
  const clashes = isExamined
    ? [...group.map((it) => clashAt(it, chosen.name)), ...edited.map((it) => clashOf(it, chosen.name))]
    : [];
  return {
    ...chosen,
    places: places.sort((a, b) => a.start - b.start),
    isDeclared: edited.length > 0,
    isTargeted: declarations.some((it) => namer.targetedName(it) !== undefined),
    isImportable: edited.some(
      (it) => it.kind === "module" || (it.kind === "variable" && it.variable.scope.kind === "Module"),
    ),
    isShared,
    modules: group
      .flatMap(({ meaning }) => meaning.declarations.flatMap((it) => (it.kind === "module" ? it.path : [])))
      .filter((it, at, all) => all.indexOf(it) === at),
    clash: clashes.find(Boolean),
  };
}

function placeOf(namer: Namer, site: Site, chosen: NewName, isDeclared: boolean): Place {
  const { file, start, end, kind, meaning, affixes: [before, after] = ["", ""] } = site;
  const verdicts = [
    meaning.refutation ?? PROVED,
    ...meaning.guesses,
    ...(meaning.stays ? [] : verdictsOn(namer, site, chosen, isDeclared)),
  ];
  return {
    file,
    start,
    end,
    kind,
    isDefinition: site.isDefinition ?? false,
    text: meaning.stays ? undefined : before + chosen.name + after,
    isOptional: !meaning.stays && meaning.guesses.length > 0,
    verdict: verdicts.find((it) => it.kind === "refuted") ?? PROVED,
    guesses: verdicts.filter((it) => it.kind === "assumed"),
  };
}

/** For a place that changes. */
function verdictsOn(namer: Namer, { file, node, meaning }: Site, { name }: NewName, isDeclared: boolean): Verdict[] {
  const { word } = namer;
  const byDeclaration = meaning.declarations.map((it): Verdict => {
    const own = namer.nameOf(it);
    const label = it.label === "" ? "a callee that is not known" : quoted(it.label);
    if (!own) {
      return it.has(word)
        ? refuted(`${label} gets it too and keeps ${quoted(word)}, so rename that as well or part them by hand`)
        : assumed("exact-callee", `${label} may get it too`);
    }
    if (own.isChosen && own.name !== name)
      return refuted(`it may also mean that of ${label}, which becomes ${quoted(own.name)}`);
    const isInstalled = it.kind === "outside" || !namer.isOwn(it.file);
    if (isInstalled && !isKey(it) && hasOnlyOld(namer, it, name)) {
      return refuted(`the installed ${label} has only ${quoted(word)}, so upgrade it first`);
    }
    return (
      own.guess ??
      (it.kind === "parameter" && it.has(word) && it.has(name) && !namer.isReserved
        ? isOldAlias(it, word, name)
        : PROVED)
    );
  });
  const test =
    node && !namer.isReserved && node.kind !== "Name" && node.parent?.kind !== "Expr"
      ? versionTestAround(file, node)
      : undefined;
  const byVersion =
    test === undefined
      ? PROVED
      : isDeclared
        ? assumed("no-expected-error", test)
        : refuted(`${test}, so check it by hand`);
  return [...byDeclaration, byVersion, ...meaning.others.map((it) => assumed("no-reflection", it))];
}

function tieOf({ file, node, isKey }: Site): string[] {
  return node && isKey ? [tieTo(file, node)] : [];
}

function hasOnlyOld({ word }: Namer, declaration: Declaration, name: string): boolean {
  return declaration.has(word) && !declaration.has(name);
}
