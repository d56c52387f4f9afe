// A rename is one fix for many files. It is planned once, from the sources as they were.
import { unlessFault } from "../../python/text/faults.js";
import {
  assumed,
  type Guess,
  inUse,
  type Place,
  type Located,
  type Plan,
  type PlannedRename,
  planRenames,
} from "../../python/proofs/index.js";
import { quoted } from "../../python/syntax/quoted.js";
import { STAR_IMPORT } from "../../python/semantics/evaluator/modules.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import { RESERVED_WORDS } from "../../python/language/words.js";
import { type Edit, replace } from "../../transforms/editing/edit.js";
import { takesLocalsAlong } from "../../transforms/renames/reserved-names.js";
import { isReservedIn, problemAt, proposalAt, titleOf } from "../../transforms/renames/words.js";
import { type Diagnostic, fix, report } from "../../transforms/rule.js";
import { connected, groupBy } from "../../util/collections.js";
import { select, type Selection } from "../catalog.js";
import type { RuleDiagnostic } from "../diagnose.js";
import { judge, type JudgedFix } from "../judge.js";
import { screenFor } from "../screen.js";
import { Suppressions } from "../suppression/suppression.js";
import type { RuleName, Settings } from "../types.js";
import type { Source } from "./host.js";

const MAX_REASONS = 2;

export interface Rename {
  /** The word, and the file that the reports show first. */
  readonly group: string;
  readonly word: string;
  readonly name: string;
  /** Absent if something holds the rename back. */
  readonly fix?: ProjectFix;
  /** One for each place, with its own part of the fix. A source that defines the name comes first. */
  readonly diagnostics: ReadonlyMap<Source, readonly RuleDiagnostic[]>;
  /** What is left for a person. */
  readonly notes: ReadonlyMap<Source, readonly RuleDiagnostic[]>;
  /** The project's own names, for which no other rule may write a string. Also where this rule is off. */
  readonly places: ReadonlyMap<Source, readonly Pick<Place, "start" | "end" | "kind">[]>;
  /** See `PlannedRename`. */
  readonly leads: readonly string[];
}

export interface ProjectFix extends Omit<JudgedFix, "edits"> {
  readonly edits: ReadonlyMap<Source, readonly Edit[]>;
  /** The modules whose file or folder gets the new name, by their ids. */
  readonly moves: readonly string[];
}

/** The project in which a word is renamed, as far as the caller may change it. */
export interface RenameScope {
  /** All that may use the word. */
  readonly sources: readonly Source[];
  /** Tells whether a module's id is that of a file or a folder of the project. */
  readonly isOwnModule: (id: string) => boolean;
  /** How many files the project has. */
  readonly projectSize?: number;
  readonly isGiven: (path: string) => boolean;
  /** Why a given file cannot be changed, as in "is read-only". */
  readonly obstacleIn?: (path: string) => string | undefined;
  /** Any other reason against a rename that gives these modules a new name, as a sentence. */
  readonly otherObstacle?: (modules: readonly string[], name: string) => string | undefined;
  /** The texts of the project's metadata, by path. An entry point there names a module and a function. */
  readonly metadata?: () => ReadonlyMap<string, string>;
  /** The files or the folder that move with a module. */
  readonly placesOf?: (id: string) => readonly string[];
  /** How messages name a file. */
  readonly nameOf: (path: string) => string;
}

interface Job {
  readonly word: string;
  readonly rule: RuleName;
  readonly selection: Selection;
}

/** What the diagnostics of one rename have in common. */
interface Whole extends PlannedRename {
  readonly group: string;
  readonly obstacle: string | undefined;
  readonly guesses: readonly Guess[];
  /** The names of the files and folders that move. */
  readonly moved: readonly string[];
}

export class RenamePlanner {
  private readonly sources = new Map<PythonFile, Source>();
  private readonly broken: Source[] = [];

  constructor(
    private readonly scope: RenameScope,
    read: (source: Source) => PythonFile,
  ) {
    for (const source of scope.sources) {
      const file = unlessFault(() => read(source));
      if (file) this.sources.set(file.withImports, source);
      else this.broken.push(source);
    }
  }

  /** The renames of a word's declarations. `settings` are those of a source that has the word. */
  plan(word: string, settings: Settings): Rename[] {
    const selection = select(settings);
    const job = { word, selection, rule: RESERVED_WORDS.has(word) ? "reserved-names" : "renamed-keywords" } as const;
    const renames = selection.rules.includes(job.rule) ? selection.renames : {};
    const files = [...this.sources].flatMap(([file, { text }]) => (text.includes(word) ? file : []));
    const withLocals = (file: PythonFile): boolean => takesLocalsAlong(file, word, { ...selection, renames });
    const { isOwnModule, projectSize } = this.scope;
    const plan = planRenames(files, { word, renames, isOwnModule, projectSize, withLocals });

    const needed = plan.renames.map((it) => this.withoutSilencedDoubts(job, it)).filter((it) => this.isNeeded(job, it));
    // The declarations that share a file change together, or a doubt would leave it with both names.
    const filesOf = ({ isDeclared, clash, places, name, isChosen }: PlannedRename): string[] => {
      const isJoined = (job.rule === "reserved-names" || isDeclared) && !clash;
      return isJoined ? places.map(({ file }) => `${name} ${isChosen} ${file.id}`) : [];
    };
    const groups = new Set<string>();
    const all = connected(needed, filesOf).map((parts) => this.renameOf(job, merged(parts), groups));
    const notes = this.notesOn(job, plan, needed[0]?.name);
    if (notes.size > 0)
      all.push({ group: word, word, name: word, diagnostics: new Map(), notes, places: new Map(), leads: [] });
    return all;
  }

  /** A key that is valid as it is changes only with its declaration. A file fixes its own calls of a library. */
  private isNeeded({ word, rule }: Job, { places, isChosen, isShared, isTargeted }: PlannedRename): boolean {
    const given = places.filter(({ file }) => this.isGiven(file));
    if (rule === "renamed-keywords") return isShared && given.length > 0;
    return given.some(({ file, kind, text }) =>
      kind === "string" ? isTargeted && text !== undefined : isChosen || isReservedIn(file, word),
    );
  }

  /** A comment on a place in doubt says that it is not the name. */
  private withoutSilencedDoubts({ rule }: Job, rename: PlannedRename): PlannedRename {
    const mayBeLeftOut = (it: Place): boolean => it.guesses.length > 0 && (!isEdited(it) || it.isOptional);
    return { ...rename, places: rename.places.filter((it) => !(mayBeLeftOut(it) && hasComment(rule, it))) };
  }

  private renameOf(job: Job, planned: PlannedRename, groups: Set<string>): Rename {
    const { word, rule } = job;
    const { name, isChosen, modules, leads } = planned;
    const places = this.inReach(job, planned);
    const homes = new Set(places.filter((it) => it.isDefinition).map(({ file }) => file));
    const byFile = [...groupBy(places, ({ file }) => file)].sort(
      ([a], [b]) => Number(homes.has(b)) - Number(homes.has(a)),
    );
    const first = byFile[0]?.[1][0] as Place;
    const path = `${word}:${this.nameOf(first.file)}`;
    const group = groups.has(path) ? `${path}:${first.start}` : path;
    groups.add(group);

    const confirm = `code outside the project may use the old name: --rename ${word}=${name} confirms it`;
    const whole: Whole = {
      ...planned,
      group,
      obstacle: this.obstacleTo(job, planned, places),
      guesses: [...(isChosen ? [] : [assumed("likely-name", confirm)]), ...summaryOf(places)],
      moved: modules.flatMap((id) => this.scope.placesOf?.(id) ?? id).map(this.scope.nameOf),
    };
    const shown = byFile.map(([file, all]) => [file, all.flatMap((it) => diagnosticAt(job, whole, it) ?? [])] as const);
    const diagnostics = this.reported(rule, shown);
    const all = [...diagnostics.values()].flat();
    const example = (all.find((it) => !it.isDoubt) ?? all[0])?.fix;
    // Without its file, a place does not keep the parsed project alive.
    const spansOf = (inFile: Place[]): Pick<Place, "start" | "end" | "kind">[] =>
      inFile.filter(isEdited).map(({ start, end, kind }) => ({ start, end, kind }));
    return {
      group,
      word,
      name,
      fix: example && { ...example, edits: editsOf(diagnostics), moves: modules },
      diagnostics,
      notes: new Map(),
      leads,
      places: new Map(byFile.map(([file, inFile]) => [this.sourceOf(file), spansOf(inFile)])),
    };
  }

  /** A doubt in a file that the run does not report on is shown at the declaration, as is one in the metadata. */
  private inReach({ word }: Job, { places, isImportable }: PlannedRename): Place[] {
    const anchors = places.filter((it) => this.isGiven(it.file) && isEdited(it));
    const declaration = (anchors.find((it) => it.isDefinition) ?? anchors[0]) as Place;
    const anchor: Place = { ...declaration, kind: "string", isDefinition: false, text: undefined };
    const shown = places.map((it) => {
      if (this.isGiven(it.file) || (isEdited(it) && this.sources.has(it.file))) return it;
      const guesses = it.guesses.map(({ assumption, reason }) => assumed(assumption, `${this.whereIs(it)}, ${reason}`));
      return { ...anchor, guesses, verdict: it.verdict };
    });
    // `pools.async`, `pools:async`, `run = "async:main"`
    const entryPoint = new RegExp(String.raw`\w[.:]${word}(?![\w=-])|[=:]\s*["']?${word}[.:]\w`);
    for (const [path, text] of (isImportable && this.scope.metadata?.()) || []) {
      const guess = assumed("no-reflection", `${this.scope.nameOf(path)} names it too, so change that by hand`);
      if (entryPoint.test(text)) shown.push({ ...anchor, guesses: [guess] });
    }
    return shown;
  }

  private obstacleTo({ word, rule }: Job, planned: PlannedRename, places: readonly Place[]): string | undefined {
    const { name, clash, modules, places: all } = planned;
    const { obstacleIn, otherObstacle, nameOf } = this.scope;
    if (clash) return inUse(name, this.whereIs(clash)).advice;
    const refusal = all.find(({ verdict }) => verdict.kind === "refuted");
    if (refusal?.verdict.kind === "refuted")
      return all.length > 1 ? `${this.whereIs(refusal)}, ${refusal.verdict.advice}` : refusal.verdict.advice;
    const needs = (path: string, why: string): string => `the rename needs ${nameOf(path)}, which ${why}`;
    for (const [file, edited] of groupBy(places.filter(isEdited), ({ file }) => file)) {
      const { path } = this.sourceOf(file);
      if (!this.isGiven(file)) return needs(path, "is not part of this run");
      const isSilenced = !this.selects(file, rule) || edited.some((it) => hasComment(rule, it));
      const why = isSilenced ? "turns this rule off for it" : obstacleIn?.(path);
      if (why) return needs(path, why);
    }
    const broken = this.broken.find((source) => source.text.includes(word) && mayUseName(source, rule));
    return broken ? needs(broken.path, "does not parse") : otherObstacle?.(modules, name);
  }

  /** The names that are another package's, and magics. `name` is that of a rename, if there is one. */
  private notesOn({ word, rule, selection }: Job, { foreign }: Plan, name: string | undefined): Rename["notes"] {
    const isRequested = selection.renames[word] !== undefined;
    const noteAt = (it: Plan["foreign"][number]): Diagnostic => {
      const isDotted = (isRequested || name !== undefined) && it.owner !== "";
      const flag = `--rename ${isDotted ? `${it.owner}.${word}` : word}=NAME`;
      const advice = `it comes from outside the project, and that package must have renamed it: give its new name with ${flag}`;
      return { ...report(problemAt(it, word), advice), isRequested };
    };
    const notes = [...this.sources].map(([file, source]) => {
      const names = foreign.filter((it) => it.file === file && isReservedIn(file, word)).map(noteAt);
      const magics = name === undefined ? [] : usesInMagics(source, word, name);
      return [file, [...names, ...magics].map((it) => judge({ ...it, rule }, selection))] as const;
    });
    return this.reported(rule, notes);
  }

  /** For the given sources, and less what a comment or the configuration silences. */
  private reported(rule: RuleName, byFile: (readonly [PythonFile, RuleDiagnostic[]])[]): Rename["diagnostics"] {
    const reported = new Map<Source, readonly RuleDiagnostic[]>();
    for (const [file, found] of byFile) {
      const isShown = found.length > 0 && this.isGiven(file) && this.selects(file, rule);
      const left = isShown ? file.derived(undefined, suppressionsIn).unsilenced(rule, found) : [];
      if (left.length > 0) reported.set(this.sourceOf(file), left);
    }
    return reported;
  }

  private selects(file: PythonFile, rule: RuleName): boolean {
    return select(this.sourceOf(file).context.settings).rules.includes(rule);
  }

  private whereIs({ file, start }: Located): string {
    const line = `line ${file.syntax.lines.lineOf(start)}`;
    const { id = "" } = file;
    return id === "" ? `on ${line}` : `in ${this.nameOf(file)}${/\.pyi?$/.test(id) ? `, ${line}` : ""}`;
  }

  private isGiven(file: PythonFile): boolean {
    return this.sources.has(file) && this.scope.isGiven(this.sourceOf(file).path);
  }

  private nameOf({ id = "" }: PythonFile): string {
    return this.scope.nameOf(id);
  }

  private sourceOf(file: PythonFile): Source {
    return this.sources.get(file) as Source;
  }
}

/** Beside an obstacle, a place that stays is not worth one. */
function diagnosticAt({ word, rule, selection }: Job, whole: Whole, place: Place): RuleDiagnostic | undefined {
  const { name, isChosen, group, obstacle, moved } = whole;
  const { text, verdict, guesses, isOptional } = place;
  if (obstacle && text === undefined) return undefined;
  const stays = { ...problemAt(place, word), message: `this may use the name ${quoted(word)}` };
  const problem = text === undefined ? stays : proposalAt(place, word, name);
  const edits = text === undefined ? [] : [replace(place, text)];
  const found = obstacle
    ? report(problem, obstacle)
    : fix(problem, titleOf(word, name), edits, [verdict, ...guesses, ...whole.guesses]);
  const isDoubt = !obstacle && guesses.length > 0;
  const judged = judge({ ...found, rule, group, isRequested: isChosen, isDoubt, isOptional }, selection);
  const reasons = [...new Set(guesses.map(({ reason }) => reason))].slice(0, MAX_REASONS);
  if (isDoubt) return { ...judged, message: [problem.message, ...reasons].join("; ") };
  const saysMoves = moved.length > 0 && judged.fix?.applicability !== "safe";
  return saysMoves ? { ...judged, message: `${judged.message}; the rename moves ${moved.join(", ")}` } : judged;
}

export function editsOf(diagnostics: Rename["diagnostics"]): ProjectFix["edits"] {
  const edits = [...diagnostics].map(([source, all]) => [source, all.flatMap((it) => it.fix?.edits ?? [])] as const);
  return new Map(edits.filter(([, all]) => all.length > 0));
}

function isEdited({ text }: Place): boolean {
  return text !== undefined;
}

function merged(parts: readonly PlannedRename[]): PlannedRename {
  const byFile = groupBy(
    parts.flatMap(({ places }) => places),
    ({ file }) => file,
  );
  // One string may be a doubt of several declarations.
  const keyOf = ({ start, text, guesses }: Place): string => `${start} ${text ?? guesses[0]?.reason}`;
  const distinct = (places: Place[]): Place[] => [...new Map(places.map((it) => [keyOf(it), it])).values()];
  return {
    ...(parts[0] as PlannedRename),
    places: [...byFile.values()].flatMap((places) => distinct(places).sort((a, b) => a.start - b.start)),
    modules: parts.flatMap(({ modules }) => modules),
    leads: parts.flatMap(({ leads }) => leads),
    isImportable: parts.some(({ isImportable }) => isImportable),
  };
}

/** Each place rests on the guesses of all the others. */
function summaryOf(places: readonly Place[]): Guess[] {
  const names = new Set(places.flatMap(({ guesses }) => guesses.map(({ assumption }) => assumption)));
  return [...names].map((name) => {
    const { length } = places.filter(({ guesses }) => guesses.some(({ assumption }) => assumption === name));
    return assumed(name, `${length === 1 ? "a place rests" : `${length} places rest`} on ${name}`);
  });
}

function hasComment(rule: RuleName, place: Place): boolean {
  return place.file.derived(undefined, suppressionsIn).unsilenced(rule, [{ site: place }]).length === 0;
}

function suppressionsIn({ syntax }: PythonFile): Suppressions {
  return new Suppressions(syntax.source, syntax.tokens, syntax.lines);
}

/** For a source that does not parse. A name that a star import brings is one reason why it may not. */
function mayUseName({ text }: Source, rule: RuleName): boolean {
  if (rule !== "reserved-names" || STAR_IMPORT.test(text)) return true;
  return screenFor(Buffer.from(text), select({ rules: [rule] })).candidate;
}

/** `%time send(async=True)` is not parsed, and so not renamed. */
function usesInMagics({ text, unmaskedText = "" }: Source, word: string, name: string): Diagnostic[] {
  const hidden = [...unmaskedText.matchAll(/\w+/g)].filter((it) => it[0] === word && !text.startsWith(word, it.index));
  const message = `this magic may use the name ${quoted(word)}`;
  return hidden.map(({ index }) =>
    report({ site: { start: index, end: index + word.length }, message }, `check whether it needs ${quoted(name)}`),
  );
}
