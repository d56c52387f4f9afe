// Plans the renames of one word. Each place is a declaration's, is not, or is in doubt.
import { connected } from "../../../util/collections.js";
import type { PythonFile } from "../../semantics/index.js";
import { quoted } from "../../syntax/quoted.js";
import { moduleNameOf } from "../importers.js";
import { assumed, type Guess, PROVED, refuted, type Verdict } from "../verdict.js";
import { Callers } from "./callers.js";
import { clashAt, clashOf } from "./clashes.js";
import { type Declaration, distinct, isConstructor, isGlobal, outsideMember, takesKeyword } from "./declarations.js";
import { exposureOf, inOverrides } from "./exposure.js";
import { type Located, located, type Site } from "./meaning.js";
import type { Subject } from "./members.js";
import { Namer, type NewName } from "./namer.js";
import type { Renames } from "./request.js";
import { sitesIn } from "./sites.js";
import { Trail } from "./trail.js";
import { isOldAlias, versionTestAround } from "./version-tests.js";

export interface RenameRequest extends Subject {
  readonly renames: Renames;
  /** In files. */
  readonly projectSize?: number;
  /** Whether a file's local variables of this name are planned too. */
  readonly withLocals?: (file: PythonFile) => boolean;
  /** With only one file of a project at hand, a declaration that changes is not examined further. */
  readonly isOneOfMany?: boolean;
}

export interface Place extends Located {
  readonly kind: Site["kind"];
  readonly isDefinition: boolean;
  /** What takes the place of its text. Absent for a place in doubt that is taken not to be the name. */
  readonly text?: string;
  /** Whether it only may be the name, so that the rename can do without it. */
  readonly isOptional: boolean;
  /** Whether it stands under a test of the version, and so keeps the old name on purpose. */
  readonly isForOlderRelease: boolean;
  /** A refusal, if there is one. */
  readonly verdict: Verdict;
  readonly guesses: readonly Guess[];
}

/** The places that must change together. */
export interface PlannedRename extends Omit<NewName, "guess"> {
  readonly places: readonly Place[];
  /** Whether a declaration of the project changes, and not only calls. */
  readonly isDeclared: boolean;
  /** Whether a dotted target names it. */
  readonly isTargeted: boolean;
  /** Whether a module or a global changes, which a dotted name can lead to. */
  readonly isImportable: boolean;
  /** Whether it may reach beyond one file. */
  readonly isShared: boolean;
  /** A file that has the word only in strings can have a place only if it holds one of these texts. */
  readonly leads: readonly string[];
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
  const namer = new Namer(files, request.word, request.renames, request.isOwnModule, request.projectSize);
  chooseBehindTargets(namer);
  const sites = files.flatMap((file) => sitesIn(namer, file, request.withLocals?.(file) ?? false));
  const renamedAt = ({ meaning }: Site): Declaration[] => meaning.declarations.filter((it) => namer.nameOf(it));
  // The calls of a library's function are each a fix of their own. But an unknown object's attribute has stores to match.
  const isJoining = (it: Declaration): boolean => namer.isEdited(it) || it.id === outsideMember().id;
  // Once a base's constructor has the new name, no later run could tell that a subclass's was to follow.
  const familiesOf = (it: Declaration): string[] => [
    namer.familyOf(it),
    ...(isConstructor(it) ? namer.leadersOf(it) : []),
  ];
  const joinsOf = (site: Site): unknown[] => [
    site.tie ?? site,
    site.meaning,
    ...site.meaning.ties,
    ...renamedAt(site).filter(isJoining).flatMap(familiesOf),
  ];
  const changing = sites.filter(({ stays }) => !stays);
  const groups = connected(changing, joinsOf).filter((it) => it.some((site) => renamedAt(site).length > 0));
  const grouped = new Set(groups.flat());
  const left = sites.filter((it) => !grouped.has(it));
  return {
    renames: groups.map((group) => planGroup(namer, group, left, request)),
    foreign: left.flatMap((it) => asForeign(namer, it)),
  };
}

function asForeign({ isDefined }: Namer, site: Site): Plan["foreign"] {
  const { file, kind, meaning } = site;
  const owner = meaning.declarations.find((it) => it.kind === "outside")?.label;
  if (owner === undefined) return [];
  // Beside the project's own name, `asyncio.async` needs a rename of its own.
  const isOfModule = kind === "attribute" && isDefined && file.modules?.exists(owner) === true;
  const isUnbound = kind === "variable" && owner === "";
  return kind === "import" || isUnbound || isOfModule ? [{ ...located(file, site), owner }] : [];
}

/** A target without the parameter means what its `**kwargs` lead to. */
function chooseBehindTargets(namer: Namer): void {
  for (const target of namer.targets) {
    const name = namer.targetedName(target);
    if (target.kind !== "parameter" || !name || target.has(namer.word) || target.has(name)) continue;
    const { declarations, guesses } = new Trail(namer).ownKwargs(target);
    for (const it of guesses.length > 0 ? [] : declarations) if (it.kind !== "outside") namer.choose(it, name);
  }
}

/** `left` are the sites of no rename. */
function planGroup(namer: Namer, group: readonly Site[], left: Site[], request: RenameRequest): PlannedRename {
  const meant = group.flatMap(({ meaning }) => meaning.declarations);
  const declarations = distinct(meant);
  const names = declarations.map((it) => namer.nameOf(it)).filter((it) => it !== undefined);
  const chosen = (names.find(({ isChosen }) => isChosen) ?? names[0]) as NewName;
  const edited = declarations.filter((it) => namer.changes(it));
  const isDeclared = edited.length > 0;
  const ties = new Set(group.map(({ tie }) => tie).filter((it) => it !== undefined));
  const leadsOut = ({ file, meaning }: Site): boolean =>
    meaning.isShared === true || file !== group[0]?.file || meaning.ties.some((it) => !ties.has(it));
  const isShared =
    isDeclared ||
    group.some(leadsOut) ||
    declarations.some((it) => it.kind !== "outside" && namer.nameOf(it) && hasOnlyOld(namer, it, chosen.name));
  const examined = request.isOneOfMany ? [] : edited;
  const callable = examined.filter((it) => takesKeyword(it, namer.word));
  const callers = new Callers(namer, callable, ties);
  const families = new Set(examined.map((it) => namer.familyOf(it)));
  // `self.post(size=1)` in a base whose own `post` takes only `**kwargs` reaches all its subclasses.
  const bases = examined.length > 0 ? declarations.filter((it) => namer.owns(it) && !it.has(namer.word)) : [];
  const doubts = [
    ...left.filter(
      ({ stays, meaning }) => stays && meaning.declarations.some((it) => families.has(namer.familyOf(it))),
    ),
    ...examined.flatMap((it) => exposureOf(namer, it)),
    ...bases.flatMap((it) => inOverrides(namer, it)),
    ...callers.doubtsWith(left),
  ];
  const clashes = [...group.map((it) => clashAt(it, chosen.name)), ...examined.map((it) => clashOf(it, chosen.name))];
  const hasTies = group.some(({ meaning }) => meaning.ties.length > 0);
  const isOpen = callers.isHandedOn || hasTies || doubts.length > 0 || left.some(({ kind }) => kind === "attribute");
  const places = [...group, ...doubts].map((it) => placeOf(namer, it, chosen.name, isDeclared));
  return {
    name: chosen.name,
    isChosen: chosen.isChosen,
    places: places.sort((a, b) => a.start - b.start),
    isDeclared,
    isTargeted: declarations.some((it) => namer.targetedName(it) !== undefined),
    isImportable: edited.some((it) => it.kind === "module" || isGlobal(it)),
    isShared,
    leads: isOpen ? [namer.word] : [...callers.names, ...declarations.flatMap((it) => leadsTo(namer, it))],
    modules: [...new Set(meant.filter((it) => it.kind === "module").map(({ path }) => path))],
    clash: clashes.find(Boolean),
  };
}

/** Where no mapping is known to reach a function, a string matters only beside its name, or beside a way to look that up. */
function leadsTo(namer: Namer, declaration: Declaration): string[] {
  if (declaration.kind !== "parameter" || !namer.isEdited(declaration)) return [namer.word];
  return [...declaration.label.split("."), declaration.owner ? "getattr" : moduleNameOf(declaration.file)];
}

function placeOf(namer: Namer, site: Site, name: string, isDeclared: boolean): Place {
  const { file, start, end, kind, meaning, stays, isDefinition = false, affixes } = site;
  const verdicts = [meaning.refutation ?? PROVED, ...meaning.guesses];
  const ofContext = stays ? PROVED : canChange(namer, site, isDeclared);
  if (!stays) {
    verdicts.push(
      ...meaning.declarations.map((it) => canBecome(namer, it, name)),
      ofContext,
      ...meaning.others.map((it) => assumed("no-reflection", it)),
    );
  }
  const text = stays ? undefined : (affixes?.join(name) ?? name);
  const isOptional = !stays && meaning.guesses.length > 0;
  const verdict = verdicts.find((it) => it.kind === "refuted") ?? PROVED;
  const guesses = verdicts.filter((it) => it.kind === "assumed");
  const isForOlderRelease = ofContext.kind === "refuted";
  return { file, start, end, kind, isDefinition, text, isOptional, isForOlderRelease, verdict, guesses };
}

/** Whether a declaration that a place means will take the new name. */
function canBecome(namer: Namer, declaration: Declaration, name: string): Verdict {
  const { word } = namer;
  const own = namer.nameOf(declaration);
  const label = (): string => (declaration.label === "" ? "a callee that is not known" : quoted(declaration.label));
  if (!own && !declaration.has(word)) return assumed("exact-callee", `${label()} may get it too`);
  if (!own)
    return refuted(`${label()} gets it too and keeps ${quoted(word)}, so rename that as well or part them by hand`);
  if (own.isChosen && own.name !== name)
    return refuted(`it may also mean that of ${label()}, which becomes ${quoted(own.name)}`);
  if (!namer.owns(declaration) && !declaration.isKey && hasOnlyOld(namer, declaration, name))
    return refuted(`the installed ${label()} has only ${quoted(word)}, so upgrade it first`);
  const hasBoth =
    declaration.kind === "parameter" && !namer.isReserved && declaration.has(word) && declaration.has(name);
  return own.guess ?? (hasBoth ? isOldAlias(declaration, word, name) : PROVED);
}

/** Whether the code around a place needs its old spelling. `otherUsesOf` tells that for a variable. */
function canChange({ isReserved }: Namer, { file, kind, node }: Site, isDeclared: boolean): Verdict {
  if (!node || kind === "variable" || (kind === "string" && node.parent?.kind === "Expr")) return PROVED;
  if (file.layout.isEchoed(node)) return assumed("no-reflection", "a string shows the name as text");
  const test = isReserved ? undefined : versionTestAround(file, node);
  if (test === undefined) return PROVED;
  return isDeclared ? assumed("no-expected-error", test) : refuted(`${test}, so check it by hand`);
}

function hasOnlyOld({ word }: Namer, declaration: Declaration, name: string): boolean {
  return declaration.has(word) && !declaration.has(name);
}
