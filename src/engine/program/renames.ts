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
import { isReservedIn, problemAt, titleOf } from "../../transforms/renames/words.js";
import { type Diagnostic, fix, type Problem, report } from "../../transforms/rule.js";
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
  /** That of one place, which rests on the guesses of all. Absent if something holds the rename back. */
  readonly fix?: JudgedFix;
  /** One for each place, with its own edit. A source that defines the name comes first. */
  readonly diagnostics: ReadonlyMap<Source, readonly RuleDiagnostic[]>;
  /** The files and folders that get the new name. */
  readonly moves: readonly string[];
  /** The project's own names, for which no other rule may write a string. Also where this rule is off. */
  readonly places: ReadonlyMap<Source, readonly Pick<Place, "start" | "end" | "kind">[]>;
  /** See `PlannedRename`. */
  readonly leads: readonly string[];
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
  /** Any other reason against a rename that moves these files and folders, as a sentence. */
  readonly otherObstacle?: (moves: readonly string[], name: string) => string | undefined;
  /** The texts of the project's metadata, by path. An entry point there names a module and a function. */
  readonly metadata?: () => ReadonlyMap<string, string>;
  /** The files or the folder that move with a module. */
  readonly placesOf?: (id: string) => readonly string[];
  /** How messages name a file. */
  readonly nameOf: (path: string) => string;
}

type Whole = PlannedRename & Pick<Rename, "group" | "moves">;

/** Each word comes with the settings of a source that has it. */
export function renamesIn(
  scope: RenameScope,
  words: ReadonlyMap<string, Settings>,
  read: (source: Source) => PythonFile,
): Rename[] {
  const sources = new Map<PythonFile, Source>();
  const broken: Source[] = [];
  for (const source of words.size > 0 ? scope.sources : []) {
    const file = unlessFault(() => read(source));
    if (file) sources.set(file.withImports, source);
    else broken.push(source);
  }
  return [...words].flatMap(([word, settings]) => new Planner(scope, sources, broken, word, select(settings)).plan());
}

/** Makes fixes of the renames of one word. */
class Planner {
  private readonly rule: RuleName;
  private readonly groups = new Set<string>();

  constructor(
    private readonly scope: RenameScope,
    private readonly sources: ReadonlyMap<PythonFile, Source>,
    private readonly broken: readonly Source[],
    private readonly word: string,
    private readonly selection: Selection,
  ) {
    this.rule = RESERVED_WORDS.has(word) ? "reserved-names" : "renamed-keywords";
  }

  plan(): Rename[] {
    const { word, rule, selection } = this;
    const renames = selection.rules.includes(rule) ? selection.renames : {};
    const files = [...this.sources].flatMap(([file, { text }]) => (text.includes(word) ? file : []));
    const withLocals = (file: PythonFile): boolean => takesLocalsAlong(file, word, renames);
    const { isOwnModule, projectSize } = this.scope;
    const plan = planRenames(files, { word, renames, isOwnModule, projectSize, withLocals });

    const needed = plan.renames.map((it) => this.withoutSilencedDoubts(it)).filter((it) => this.isNeeded(it));
    // The declarations that share a file change together, or a doubt would leave it with both names.
    const filesOf = ({ isDeclared, clash, places, name, isChosen }: PlannedRename): string[] => {
      const isJoined = (rule === "reserved-names" || isDeclared) && !clash;
      return isJoined ? places.map(({ file }) => `${name} ${isChosen} ${file.id}`) : [];
    };
    const all = connected(needed, filesOf).map((parts) => this.renameOf(merged(parts)));
    return [...all, this.notesOn(plan, needed[0]?.name)];
  }

  /** A key that is valid as it is changes only with its declaration. A file fixes its own calls of a library. */
  private isNeeded({ places, isChosen, isShared, isTargeted }: PlannedRename): boolean {
    const given = places.filter(({ file }) => this.isGiven(file));
    if (this.rule === "renamed-keywords") return isShared && given.length > 0;
    return given.some(({ file, kind, text }) =>
      kind === "string" ? isTargeted && text !== undefined : isChosen || isReservedIn(file, this.word),
    );
  }

  /** A comment on a place in doubt says that it is not the name. */
  private withoutSilencedDoubts(rename: PlannedRename): PlannedRename {
    const mayBeLeftOut = (it: Place): boolean => it.guesses.length > 0 && (!isEdited(it) || it.isOptional);
    const isSilenced = (it: Place): boolean => mayBeLeftOut(it) && this.hasComment(it);
    return rename.places.some(isSilenced)
      ? { ...rename, places: rename.places.filter((it) => !isSilenced(it)) }
      : rename;
  }

  private renameOf(planned: PlannedRename): Rename {
    const { word, groups } = this;
    const { name, modules, leads } = planned;
    const places = this.inReach(planned);
    const homes = new Set(places.filter((it) => it.isDefinition).map(({ file }) => file));
    const byFile = [...groupBy(places, ({ file }) => file)].sort(
      ([a], [b]) => Number(homes.has(b)) - Number(homes.has(a)),
    );
    const first = byFile[0]?.[1][0] as Place;
    const path = `${word}:${this.nameOf(first.file)}`;
    const group = groups.has(path) ? `${path}:${first.start}` : path;
    groups.add(group);

    const moves = modules.flatMap((id) => this.scope.placesOf?.(id) ?? id);
    const diagnose = this.diagnoser({ ...planned, group, moves }, places);
    const diagnostics = this.reported(byFile.map(([file, inFile]) => [file, inFile.flatMap(diagnose)]));
    const all = [...diagnostics.values()].flat();
    const fix = (all.find((it) => !it.isDoubt) ?? all[0])?.fix;
    // Without its file, a place does not keep the parsed project alive.
    const spansOf = (inFile: Place[]): Pick<Place, "start" | "end" | "kind">[] =>
      inFile.filter(isEdited).map(({ start, end, kind }) => ({ start, end, kind }));
    const spans = new Map(byFile.map(([file, inFile]) => [this.sourceOf(file), spansOf(inFile)]));
    return { group, word, name, fix, diagnostics, moves, places: spans, leads };
  }

  /** Tells what is said at each of a rename's places. Beside an obstacle, one that stays is not worth a finding. */
  private diagnoser(planned: Whole, places: Place[]): (place: Place) => RuleDiagnostic | [] {
    const { word, rule, selection, scope } = this;
    const { name, isChosen, group, moves } = planned;
    const obstacle = this.obstacleTo(planned, places);
    const confirm = `code outside the project may use the old name: --rename ${word}=${name} confirms it`;
    const ofWhole = [...(isChosen ? [] : [assumed("likely-name", confirm)]), ...summaryOf(places)];
    const moved = moves.map(scope.nameOf);
    const title = titleOf(word, name);
    return (place) => {
      const { text, verdict, guesses, isOptional } = place;
      if (obstacle && text === undefined) return [];
      const problem = text === undefined ? doubtAt(place, word) : problemAt(place, word, name);
      const edits = text === undefined ? [] : [replace(place, text)];
      const found = obstacle
        ? report(problem, obstacle)
        : fix(problem, title, edits, [verdict, ...guesses, ...ofWhole]);
      const isDoubt = !obstacle && guesses.length > 0;
      const judged = judge({ rule, group, isRequested: isChosen, isDoubt, isOptional, ...found }, selection);
      if (isDoubt) {
        const reasons = [...new Set(guesses.map(({ reason }) => reason))].slice(0, MAX_REASONS);
        return { ...judged, message: [problem.message, ...reasons].join("; ") };
      }
      const saysMoves = moved.length > 0 && judged.fix?.applicability !== "safe";
      return saysMoves ? { ...judged, message: `${judged.message}; the rename moves ${moved.join(", ")}` } : judged;
    };
  }

  /** A doubt in a file that the run does not report on is shown at the declaration, as is one in the metadata. */
  private inReach({ places, isImportable }: PlannedRename): Place[] {
    const { word } = this;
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

  private obstacleTo({ name, clash, moves, places: all }: Whole, places: Place[]): string | undefined {
    const { obstacleIn, otherObstacle, nameOf } = this.scope;
    if (clash) return inUse(name, this.whereIs(clash)).advice;
    const refusal = all.find(({ verdict }) => verdict.kind === "refuted");
    if (refusal?.verdict.kind === "refuted")
      return all.length > 1 ? `${this.whereIs(refusal)}, ${refusal.verdict.advice}` : refusal.verdict.advice;
    const needs = (path: string, why: string): string => `the rename needs ${nameOf(path)}, which ${why}`;
    for (const [file, edited] of groupBy(places.filter(isEdited), ({ file }) => file)) {
      const { path } = this.sourceOf(file);
      if (!this.isGiven(file)) return needs(path, "is not part of this run");
      const isSilenced = !this.selects(file) || edited.some((it) => this.hasComment(it));
      const why = isSilenced ? "turns this rule off for it" : obstacleIn?.(path);
      if (why) return needs(path, why);
    }
    const broken = this.broken.find((source) => source.text.includes(this.word) && mayUseName(source, this.rule));
    return broken ? needs(broken.path, "does not parse") : otherObstacle?.(moves, name);
  }

  /** The names that are another package's, and magics, as a rename without a fix. `name` is that of a real one. */
  private notesOn({ foreign }: Plan, name: string | undefined): Rename {
    const { word, rule, selection } = this;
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
    return {
      group: word,
      word,
      name: word,
      diagnostics: this.reported(notes),
      moves: [],
      places: new Map(),
      leads: [],
    };
  }

  /** For the given sources, and less what a comment or the configuration silences. */
  private reported(byFile: (readonly [PythonFile, RuleDiagnostic[]])[]): Rename["diagnostics"] {
    const reported = new Map<Source, readonly RuleDiagnostic[]>();
    for (const [file, found] of byFile) {
      const isShown = found.length > 0 && this.isGiven(file) && this.selects(file);
      const left = isShown ? file.derived(undefined, suppressionsIn).unsilenced(this.rule, found) : [];
      if (left.length > 0) reported.set(this.sourceOf(file), left);
    }
    return reported;
  }

  private selects(file: PythonFile): boolean {
    return select(this.sourceOf(file).context.settings).rules.includes(this.rule);
  }

  private hasComment(place: Place): boolean {
    return place.file.derived(undefined, suppressionsIn).unsilenced(this.rule, [{ site: place }]).length === 0;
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

/** For each source that the rename changes. */
export function editsOf({ diagnostics }: Pick<Rename, "diagnostics">): Map<Source, Edit[]> {
  const edits = [...diagnostics].map(([source, all]) => [source, all.flatMap((it) => it.fix?.edits ?? [])] as const);
  return new Map(edits.filter(([, all]) => all.length > 0));
}

function doubtAt(place: Place, word: string): Problem {
  return { ...problemAt(place, word), message: `this may use the name ${quoted(word)}` };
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

function suppressionsIn({ syntax }: PythonFile): Suppressions {
  return new Suppressions(syntax);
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
