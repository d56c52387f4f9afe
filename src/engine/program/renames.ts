// A rename is one fix for many files. It is planned once, from the sources as they were.
import { SourceFault } from "../../python/text/faults.js";
import {
  assumed,
  connected,
  type Guess,
  inUse,
  type Place,
  type Plan,
  type PlannedRename,
  planRenames,
} from "../../python/proofs/index.js";
import { quoted } from "../../python/syntax/quoted.js";
import { STAR_IMPORT } from "../../python/semantics/evaluator/modules.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import type { Span } from "../../python/text/span.js";
import { RESERVED_WORDS } from "../../python/language/words.js";
import { type Edit, replace } from "../../transforms/editing/edit.js";
import { takesLocalsAlong } from "../../transforms/renames/reserved-names.js";
import { isReservedIn, problemAt, proposalAt, titleOf } from "../../transforms/renames/words.js";
import { type Diagnostic, fix, report } from "../../transforms/rule.js";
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

export class RenamePlanner {
  private readonly sources = new Map<PythonFile, Source>();
  private readonly broken: Source[] = [];

  constructor(
    private readonly scope: RenameScope,
    read: (source: Source) => PythonFile,
  ) {
    for (const source of scope.sources) {
      try {
        this.sources.set(read(source).withImports, source);
      } catch (error) {
        if (!(error instanceof SourceFault)) throw error;
        this.broken.push(source);
      }
    }
  }

  /** The renames of a word's declarations. `settings` are those of a source that has the word. */
  plan(word: string, settings: Settings): Rename[] {
    const selection = select(settings);
    const job = { word, selection, rule: RESERVED_WORDS.has(word) ? "reserved-names" : "renamed-keywords" } as const;
    const renames = selection.rules.includes(job.rule) ? selection.renames : {};
    const files = [...this.sources].flatMap(([file, { text }]) => (text.includes(word) ? file : []));
    const withLocals = (file: PythonFile): boolean => takesLocalsAlong(file, word, { ...selection, renames });
    const plan = planRenames(files, { word, renames, isOwnModule: this.scope.isOwnModule, withLocals });

    const needed = plan.renames.map((it) => this.withoutSilencedDoubts(job, it)).filter((it) => this.isNeeded(job, it));
    // The declarations that share a file change together, or a doubt would leave it with both names.
    const filesOf = (it: PlannedRename): string[] =>
      (job.rule === "reserved-names" || it.isDeclared) && !it.clash
        ? it.places.map(({ file }) => `${it.name} ${it.isChosen} ${file.id}`)
        : [];
    const groups = new Set<string>();
    const all = connected(needed, filesOf).map((parts) => this.renameOf(job, merged(parts), groups));
    const notes = this.notesOn(job, plan, needed[0]?.name);
    return notes.size > 0
      ? [...all, { group: word, word, name: word, diagnostics: new Map(), notes, places: new Map() }]
      : all;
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
    const isSettled = (it: Place): boolean =>
      it.guesses.length > 0 &&
      (it.text === undefined || it.isOptional) &&
      this.sources.has(it.file) &&
      this.isSilenced(rule, it, true);
    return { ...rename, places: rename.places.filter((it) => !isSettled(it)) };
  }

  private renameOf(job: Job, planned: PlannedRename, groups: Set<string>): Rename {
    const { word, rule, selection } = job;
    const { name, isChosen } = planned;
    const places = this.inReach(job, planned);
    const byFile = new Map(places.filter((it) => it.isDefinition).map(({ file }): [PythonFile, Place[]] => [file, []]));
    for (const place of places) if (!byFile.get(place.file)?.push(place)) byFile.set(place.file, [place]);
    const [[home, [first] = []] = []] = byFile;
    const path = `${word}:${home ? this.nameOf(home) : ""}`;
    const group = groups.has(path) ? `${path}:${first?.start}` : path;
    groups.add(group);

    const obstacle = this.obstacleTo(job, planned, places);
    const confirm = `code outside the project may use the old name: --rename ${word}=${name} confirms it`;
    const shared = [...(isChosen ? [] : [assumed("likely-name", confirm)]), ...summaryOf(places)];
    const moved = planned.modules.flatMap((id) => this.scope.placesOf?.(id) ?? id).map(this.scope.nameOf);
    const diagnosticAt = (place: Place): RuleDiagnostic => {
      const [need, ...needs] = [place.verdict, ...place.guesses, ...shared];
      const edits = place.text === undefined ? [] : [replace(place, place.text)];
      const problem =
        place.text === undefined
          ? { ...problemAt(place, word), message: `this may use the name ${quoted(word)}` }
          : proposalAt(place, word, name);
      const found = obstacle ? report(problem, obstacle) : fix(problem, titleOf(word, name), edits, [need, ...needs]);
      const isDoubt = !obstacle && place.guesses.length > 0;
      const judged = judge(
        { ...found, rule, group, isRequested: isChosen, isDoubt, isOptional: place.isOptional },
        selection,
      );
      const isPending = judged.fix?.applicability !== "safe";
      if (!isDoubt && isPending && moved.length > 0)
        return { ...judged, message: `${judged.message}; the rename moves ${moved.join(", ")}` };
      const reasons = new Set(place.guesses.map(({ reason }) => reason));
      return isDoubt
        ? { ...judged, message: [problem.message, ...[...reasons].slice(0, MAX_REASONS)].join("; ") }
        : judged;
    };
    const shown = [...byFile].map(
      ([file, all]) => [file, all.filter((it) => !obstacle || it.text !== undefined).map(diagnosticAt)] as const,
    );
    const diagnostics = this.reported(rule, shown);
    const example = [...diagnostics.values()].flat().find((it) => !it.isDoubt) ?? [...diagnostics.values()][0]?.[0];
    const changed = [...byFile].map(
      ([file, all]) => [this.sourceOf(file), all.filter(({ text }) => text !== undefined)] as const,
    );
    return {
      group,
      word,
      name,
      fix: example?.fix && { ...example.fix, edits: editsOf(diagnostics), moves: planned.modules },
      diagnostics,
      notes: new Map(),
      places: new Map(
        changed.map(([source, all]) => [source, all.map(({ start, end, kind }) => ({ start, end, kind }))]),
      ),
    };
  }

  /** A doubt in a file that the run does not report on is shown at the declaration, as is one in the metadata. */
  private inReach({ word }: Job, { places, isImportable }: PlannedRename): Place[] {
    const anchors = places.filter((it) => this.isGiven(it.file) && it.text !== undefined);
    const anchor = (anchors.find((it) => it.isDefinition) ?? anchors[0]) as Place;
    const shownAtAnchor = (guesses: readonly Guess[]): Place => ({
      ...anchor,
      kind: "string",
      isDefinition: false,
      text: undefined,
      guesses,
    });
    const reference = new RegExp(String.raw`[\w][.:]${word}(?![\w=-])|[=:]\s*["']?${word}[.:]\w`);
    const metadata = [...(isImportable ? (this.scope.metadata?.() ?? []) : [])].filter(([, text]) =>
      reference.test(text),
    );
    return [
      ...places.map((it) => {
        if (this.isGiven(it.file) || (it.text !== undefined && this.sources.has(it.file))) return it;
        const moved = shownAtAnchor(
          it.guesses.map(({ assumption, reason }) => assumed(assumption, `${this.whereIs(it)}, ${reason}`)),
        );
        return { ...moved, verdict: it.verdict };
      }),
      ...metadata.map(([path]) =>
        shownAtAnchor([assumed("no-reflection", `${this.scope.nameOf(path)} names it too, so change that by hand`)]),
      ),
    ];
  }

  private obstacleTo(
    { word, rule }: Job,
    { name, clash, modules, places: all }: PlannedRename,
    places: readonly Place[],
  ): string | undefined {
    const { obstacleIn, otherObstacle, nameOf } = this.scope;
    if (clash) return inUse(name, this.whereIs(clash)).advice;
    const refusal = all.find(({ verdict }) => verdict.kind === "refuted");
    if (refusal?.verdict.kind === "refuted")
      return all.length > 1 ? `${this.whereIs(refusal)}, ${refusal.verdict.advice}` : refusal.verdict.advice;
    const needs = (path: string, why: string): string => `the rename needs ${nameOf(path)}, which ${why}`;
    const edited = places.filter(({ text }) => text !== undefined);
    for (const file of new Set(edited.map(({ file }) => file))) {
      const { path } = this.sourceOf(file);
      if (!this.isGiven(file)) return needs(path, "is not part of this run");
      const isSilenced = edited.some((it) => it.file === file && this.isSilenced(rule, it));
      const why = isSilenced ? "turns this rule off for it" : obstacleIn?.(path);
      if (why) return needs(path, why);
    }
    const broken = this.broken.find((source) => source.text.includes(word) && mayUseName(source, rule));
    return broken ? needs(broken.path, "does not parse") : otherObstacle?.(modules, name);
  }

  /** The names that are another package's, and magics. `name` is that of a rename, if there is one. */
  private notesOn({ word, rule, selection }: Job, { foreign }: Plan, name: string | undefined): Rename["notes"] {
    const isRequested = selection.renames[word] !== undefined;
    const notesIn = (file: PythonFile, source: Source): Diagnostic[] => [
      ...foreign.flatMap((it) => {
        const flag = `--rename ${(isRequested || name !== undefined) && it.owner !== "" ? `${it.owner}.` : ""}${word}=NAME`;
        const advice = `it comes from outside the project, and that package must have renamed it: give its new name with ${flag}`;
        return it.file === file && isReservedIn(file, word)
          ? { ...report(problemAt(it, word), advice), isRequested }
          : [];
      }),
      ...(name === undefined ? [] : usesInMagics(source, word, name)),
    ];
    const notes = [...this.sources].map(
      ([file, source]) => [file, notesIn(file, source).map((it) => judge({ ...it, rule }, selection))] as const,
    );
    return this.reported(rule, notes);
  }

  /** For the given sources, and less what a comment or the configuration silences. */
  private reported(
    rule: RuleName,
    byFile: readonly (readonly [PythonFile, readonly RuleDiagnostic[]])[],
  ): Map<Source, readonly RuleDiagnostic[]> {
    const given = byFile.filter(([file, found]) => found.length > 0 && this.isGiven(file) && this.selects(file, rule));
    const entries = given.map(
      ([file, found]) =>
        [this.sourceOf(file), file.derived(undefined, suppressionsIn).unsilenced(rule, found)] as const,
    );
    return new Map(entries.filter(([, found]) => found.length > 0));
  }

  private isSilenced(rule: RuleName, place: Place, byComment = false): boolean {
    const { file } = place;
    return (
      file.derived(undefined, suppressionsIn).unsilenced(rule, [{ site: place }]).length === 0 ||
      (!byComment && !this.selects(file, rule))
    );
  }

  private selects(file: PythonFile, rule: RuleName): boolean {
    return select(this.sourceOf(file).context.settings).rules.includes(rule);
  }

  private whereIs({ file, start }: Span & { readonly file: PythonFile }): string {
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

export function editsOf(diagnostics: Rename["diagnostics"]): ProjectFix["edits"] {
  const edits = [...diagnostics].map(
    ([source, found]) => [source, found.flatMap((it) => it.fix?.edits ?? [])] as const,
  );
  return new Map(edits.filter(([, all]) => all.length > 0));
}

function merged(parts: readonly PlannedRename[]): PlannedRename {
  // One string may be a doubt of several declarations.
  const places = new Map<PythonFile, Map<string, Place>>();
  for (const place of parts.flatMap((it) => it.places)) {
    const key = `${place.start} ${place.text ?? place.guesses[0]?.reason}`;
    places.set(place.file, (places.get(place.file) ?? new Map<string, Place>()).set(key, place));
  }
  return {
    ...(parts[0] as PlannedRename),
    places: [...places.values()].flatMap((inFile) => [...inFile.values()].sort((a, b) => a.start - b.start)),
    modules: parts.flatMap(({ modules }) => modules),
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
  return new Suppressions(syntax.source, syntax.tokens, syntax.lines);
}

/** For a source that does not parse. A name that a star import brings is one reason why it may not. */
function mayUseName({ text }: Source, rule: RuleName): boolean {
  return (
    rule !== "reserved-names" ||
    STAR_IMPORT.test(text) ||
    screenFor(Buffer.from(text), select({ rules: [rule] })).candidate
  );
}

/** `%time send(async=True)` is not parsed, and so not renamed. */
function usesInMagics({ text, unmaskedText = "" }: Source, word: string, name: string): Diagnostic[] {
  const hidden = [...unmaskedText.matchAll(/\w+/g)].filter((it) => it[0] === word && !text.startsWith(word, it.index));
  const message = `this magic may use the name ${quoted(word)}`;
  return hidden.map(({ index }) =>
    report({ site: { start: index, end: index + word.length }, message }, `check whether it needs ${quoted(name)}`),
  );
}
