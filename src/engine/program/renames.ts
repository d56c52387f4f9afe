// A rename is one fix for many files. It is planned once, from the sources as they were.
import { SourceFault } from "../../python/faults.js";
import { STAR_IMPORT } from "../../python/semantics/evaluator/modules.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import type { Span } from "../../python/span.js";
import { type Edit, replace } from "../../transforms/editing/edit.js";
import type { IsOwnModule } from "../../transforms/reserved-names/ownership.js";
import { type Place, type PlannedRename, planRename } from "../../transforms/reserved-names/rename.js";
import { newNameFor, problemWith, whyTaken } from "../../transforms/reserved-names/words.js";
import { type Diagnostic, fix, quoted, report } from "../../transforms/rule.js";
import { select } from "../catalog.js";
import type { RuleDiagnostic } from "../diagnose.js";
import { judge, type JudgedFix } from "../judge.js";
import { screenFor } from "../screen.js";
import { Suppressions } from "../suppression.js";
import type { Settings } from "../types.js";
import type { Source } from "./host.js";

const RULE = "reserved-names";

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
  readonly isOwnModule: IsOwnModule;
  readonly isGiven: (path: string) => boolean;
  /** Why a given file cannot be changed, as in "is read-only". */
  readonly obstacleIn?: (path: string) => string | undefined;
  /** Any other reason against a rename that gives these modules a new name, as a sentence. */
  readonly otherObstacle?: (modules: readonly string[], name: string) => string | undefined;
  /** How messages name a file. */
  readonly nameOf: (path: string) => string;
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
        if (mayUseName(source)) this.broken.push(source);
      }
    }
  }

  /** `settings` are those of a source that has the word. */
  plan(word: string, settings: Settings): Rename {
    const selection = select(settings);
    const { isOwnModule, isGiven, nameOf } = this.scope;
    const name = newNameFor(word, selection);
    const isChosen = selection.renames[word] !== undefined && selection.rules.includes(RULE);
    const request = {
      word,
      name,
      isChosen,
      isOwnModule,
      isGiven: (file: PythonFile) => isGiven(this.sourceOf(file).path),
    };
    const planned = planRename([...this.sources.keys()], request);
    const places = this.byFile(planned.places);
    const notes = new Map(planned.notes);
    for (const [file, source] of places.size > 0 ? this.sources : []) {
      notes.set(file, [...(notes.get(file) ?? []), ...usesInMagics(source, word, name)]);
    }
    const obstacle = this.obstacleTo(planned, places, word, name);
    const doubt = isChosen
      ? undefined
      : `code outside the project may use the old name: --rename ${word}=${name} confirms it`;
    const title = `Rename ${quoted(word)} to ${quoted(name)}`;
    const [first] = places.keys();
    const group = `${word}:${first ? nameOf(this.sourceOf(first).path) : ""}`;

    const diagnosticAt = ({ file, start, end, kind }: Place): Diagnostic => {
      const { message, isSyntaxError } = problemWith(file, word);
      const problem = { site: { start, end }, message, isSyntaxError: isSyntaxError && kind !== "string" };
      if (obstacle) return report(problem, obstacle);
      const proposal = { ...problem, message: `${message}; rename it to ${quoted(name)}` };
      return fix(proposal, title, [replace(problem.site, name)], doubt);
    };
    const diagnostics = this.reported(places, (place) =>
      judge({ ...diagnosticAt(place), rule: RULE, group }, selection),
    );
    const [[example] = []] = diagnostics.values();
    const edits = new Map(
      [...diagnostics].map(([source, found]) => [source, found.flatMap((it) => it.fix?.edits ?? [])]),
    );
    return {
      group,
      word,
      name,
      fix: example?.fix && { ...example.fix, edits, moves: planned.modules },
      diagnostics,
      notes: this.reported(notes, ({ site: { start, end }, message, isSyntaxError }) => {
        return { rule: RULE, site: { start, end }, focus: { start, end }, message, isSyntaxError };
      }),
      places: new Map(
        [...places].map(([file, found]) => [
          this.sourceOf(file),
          found.map(({ start, end, kind }) => ({ start, end, kind })),
        ]),
      ),
    };
  }

  private obstacleTo(
    planned: PlannedRename,
    places: Map<PythonFile, Place[]>,
    word: string,
    name: string,
  ): string | undefined {
    const { isGiven, obstacleIn, otherObstacle, nameOf } = this.scope;
    const { collision, modules } = planned;
    if (places.size === 0) return undefined;
    if (collision) {
      const { file, span } = collision;
      const path = this.sources.get(file)?.path ?? file.modules?.find(file.origin?.name ?? "")?.id ?? "";
      const line = `line ${file.syntax.lines.lineOf(span.start)}`;
      const isModule = path.endsWith(".py") || path === "";
      return whyTaken(word, name, path === "" ? `on ${line}` : `in ${nameOf(path)}${isModule ? `, ${line}` : ""}`);
    }
    const needs = (path: string, why: string): string => `the rename needs ${nameOf(path)}, which ${why}`;
    for (const [file, found] of places) {
      const { path } = this.sourceOf(file);
      const isSilenced =
        this.unsilenced(
          file,
          found.map((site) => ({ site })),
        ).length < found.length;
      const why = !isGiven(path)
        ? "is not part of this run"
        : isSilenced
          ? "turns this rule off for it"
          : obstacleIn?.(path);
      if (why) return needs(path, why);
    }
    const broken = this.broken.find(({ text }) => text.includes(word));
    if (broken) return needs(broken.path, "does not parse");
    return otherObstacle?.(modules, name);
  }

  /** Files with a definition come first. */
  private byFile(places: readonly Place[]): Map<PythonFile, Place[]> {
    const byFile = new Map(places.filter((it) => it.isDefinition).map(({ file }): [PythonFile, Place[]] => [file, []]));
    for (const place of places) {
      if (!byFile.has(place.file)) byFile.set(place.file, []);
      byFile.get(place.file)?.push(place);
    }
    return byFile;
  }

  /** For the given sources, and less what a comment or the configuration silences. */
  private reported<T>(
    byFile: ReadonlyMap<PythonFile, readonly T[]>,
    convert: (item: T) => RuleDiagnostic,
  ): Map<Source, readonly RuleDiagnostic[]> {
    const entries = [...byFile].map(
      ([file, items]) => [this.sourceOf(file), this.unsilenced(file, items.map(convert))] as const,
    );
    return new Map(entries.filter(([source, found]) => found.length > 0 && this.scope.isGiven(source.path)));
  }

  private unsilenced<T extends { readonly site: Span }>(file: PythonFile, found: readonly T[]): readonly T[] {
    const { source, tokens, lines } = file.syntax;
    const isSelected = select(this.sourceOf(file).context.settings).rules.includes(RULE);
    return isSelected ? new Suppressions(source, tokens, lines).unsilenced(RULE, found) : [];
  }

  private sourceOf(file: PythonFile): Source {
    return this.sources.get(file) as Source;
  }
}

/** For a source that does not parse. A name that a star import brings is one reason why it may not. */
function mayUseName({ text }: Source): boolean {
  return STAR_IMPORT.test(text) || screenFor(Buffer.from(text), select({ rules: [RULE] })).candidate;
}

/** `%time send(async=True)` is not parsed, and so not renamed. */
function usesInMagics({ text, unmaskedText = "" }: Source, word: string, name: string): Diagnostic[] {
  const hidden = [...unmaskedText.matchAll(/\w+/g)].filter((it) => it[0] === word && !text.startsWith(word, it.index));
  const message = `this magic may use the reserved name ${quoted(word)}`;
  return hidden.map(({ index }) =>
    report({ site: { start: index, end: index + word.length }, message }, `check whether it needs ${quoted(name)}`),
  );
}
