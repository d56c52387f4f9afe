import { SourceFault } from "../../python/text/faults.js";
import { Lines } from "../../python/text/lines.js";
import type { Target } from "../../python/proofs/renames/request.js";
import { type Mismatch, mismatchOf } from "../../python/proofs/renames/unmatched.js";
import { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { Syntax } from "../../python/syntax/syntax.js";
import type { PythonVersion } from "../../python/versions/version.js";
import { keywordsSeenOutside } from "../../transforms/renames/renamed-keywords.js";
import { wordsSeenOutside } from "../../transforms/renames/reserved-names.js";
import { select } from "../catalog.js";
import type { Diagnosis, RuleDiagnostic } from "../diagnose.js";
import { screenFor } from "../screen.js";
import { type Examiner, Passes } from "../fixing/passes.js";
import { apartFrom, NOTHING_PLANNED } from "../fixing/planned.js";
import { applyEdits, asTextEdits, inOrder } from "../fixing/text-edits.js";
import { silencesWholeFile } from "../suppression/suppression.js";
import type { FixOptions, FixResult, RuleName, Settings } from "../types.js";
import { diagnoseFor, versionOf } from "../versions.js";
import type { Host, Source } from "./host.js";
import { ParsedModules } from "./parsed-modules.js";
import { Python2Importers } from "./python2-importers.js";
import { editsOf, type Rename, renamesIn, type RenameScope } from "./renames.js";

const RULES_ON_NAMES: readonly RuleName[] = [
  "reserved-names",
  "renamed-keywords",
  "invalid-keywords",
  "invalid-attributes",
];

// Tokens, nodes and values take some thirty times the memory of their source.
export const MAX_PARSED_LENGTH = 8 * 2 ** 20;

export interface ProgramOptions {
  /** How many characters of modules it keeps parsed, if the heap is too small for the default. */
  readonly maxParsedLength?: number;
  /** For a module that a rename is about to move: its name on the disk, by its new name. */
  readonly formerNames?: ReadonlyMap<string, string>;
}

/** The sources of a run or of an editor's session, their syntax, and what is known of them. */
export class Program {
  private readonly opened = new Map<string, string>();
  private modules!: ParsedModules;
  private importers: Python2Importers;
  /** What `wordsToRename` parsed, for the examination that follows it. */
  private parsedAhead: Syntax | undefined = undefined;

  constructor(
    private readonly host: Host,
    private readonly grammar: Shapes,
    private readonly options: ProgramOptions = {},
  ) {
    this.importers = new Python2Importers(host, grammar);
    this.forgetModules();
  }

  /** Opens a module, or changes an open one. Its importers see `text` in place of what the disk has. */
  open(path: string, text: string): void {
    if (this.opened.get(path) === text) return;
    this.opened.set(path, text);
    this.modules.markChanged(path);
  }

  isOpen(path: string): boolean {
    return this.opened.has(path);
  }

  close(path: string): void {
    if (this.opened.delete(path)) this.modules.markChanged(path);
  }

  /** The modules that have been read, as callees or in a search of the project. */
  get readPaths(): Iterable<string> {
    return this.modules.texts.keys();
  }

  /** Call it when something on the disk has changed: a module, a configuration or a project's metadata. */
  refresh(): void {
    this.host.forget();
    this.importers = new Python2Importers(this.host, this.grammar);
    this.forgetModules();
  }

  /** The module at this path. Nothing if it is excluded, or cannot be read. */
  sourceAt(path: string): Source | undefined {
    const context = this.host.contextOf(path);
    const text = context && (this.opened.get(path) ?? this.host.read(path, this.grammar));
    return context && text !== undefined ? { path, text, context } : undefined;
  }

  /**
   * The reserved words and old keywords of the source whose renames may reach other files. Those must be planned before
   * the source is diagnosed or fixed.
   */
  wordsToRename(source: Source): string[] {
    const selection = select(source.context.settings);
    if (!selection.selected.some(({ name }) => RULES_ON_NAMES.includes(name))) return [];
    try {
      const python = this.reader(source)(source.text);
      this.parsedAhead = python.syntax;
      this.modules.offer(source.path, python.syntax);
      return [...wordsSeenOutside(python, selection), ...keywordsSeenOutside(python, selection)];
    } catch (error) {
      if (!(error instanceof SourceFault)) throw error;
      return [];
    }
  }

  /** Each word comes with the settings of a source that has it. */
  planRenames(scope: RenameScope, words: ReadonlyMap<string, Settings>): Rename[] {
    return renamesIn(scope, words, (source) => this.reader(source)(source.text));
  }

  /** Why the target of a rename matches nothing in the project of this source, if it does. */
  mismatchOf(source: Source, target: Target, searches: boolean): Mismatch | undefined {
    return this.reader(source)(source.text).acrossModules((python) => mismatchOf(python, target, searches));
  }

  /** The program as these renames leave it, in which to look for further fixes. */
  after(renames: readonly Rename[]): Program {
    if (renames.length === 0) return this;
    const formerNames = new Map(renames.flatMap(({ word, name, moves }) => (moves.length > 0 ? [[name, word]] : [])));
    const program = new Program(this.host, this.grammar, { ...this.options, formerNames });
    for (const [path, text] of this.opened) program.open(path, text);
    const changes = renames.map(editsOf);
    for (const source of new Set(renames.flatMap(({ diagnostics }) => [...diagnostics.keys()]))) {
      const edits = changes.flatMap((it) => it.get(source) ?? []);
      program.open(source.path, applyEdits(source.text, asTextEdits(source.text, inOrder(edits))));
    }
    return program;
  }

  /** Runs the rules once. Throws a `SourceFault` if the source is broken. */
  diagnose(source: Source, planned = NOTHING_PLANNED): Diagnosis {
    const examiner = this.examiner(source);
    const python = examiner.read(source.text);
    return { syntax: python.syntax, diagnostics: [...apartFrom(planned, examiner.diagnose(python)), ...planned.left] };
  }

  /** Applies fixes until none is left. A source that cannot be fixed with certainty comes back with an `error`. */
  async fix(source: Source, accept?: FixOptions["accept"], planned = NOTHING_PLANNED): Promise<FixResult> {
    const { text, context } = source;
    const options = { ...context.settings, lineLength: context.lineLength, accept };
    try {
      return {
        ...(await new Passes(
          text,
          this.grammar,
          this.examiner(source, { skipsAlternatives: !accept }),
          planned,
          options,
        ).run()),
        parsed: true,
      };
    } catch (error) {
      if (!(error instanceof SourceFault)) throw error;
      const untouched = { text, edits: [], findings: [], parsed: true };
      if (silencesWholeFile(text)) return untouched;
      const { message, offset } = error;
      const place = offset === undefined ? {} : { offset, line: new Lines(text).lineOf(offset) };
      return { ...untouched, error: { message, ...place } };
    }
  }

  private examiner(source: Source, { skipsAlternatives = false } = {}): Examiner {
    if (this.modules.length > (this.options.maxParsedLength ?? MAX_PARSED_LENGTH)) this.forgetModules();
    const selection = { ...select(source.context.settings), lineLength: source.context.lineLength, skipsAlternatives };
    const outerSign = (): string | undefined => this.importers.signFor(source.path, source.context);
    const diagnose = (python: PythonFile): RuleDiagnostic[] => {
      const text = python.syntax.source;
      const rules =
        source.rules && (text === source.text ? source.rules : screenFor(Buffer.from(text), selection).rules);
      const selected = selection.selected.filter(({ name }) => rules?.includes(name) ?? true);
      return diagnoseFor(python, { ...selection, selected }, outerSign);
    };
    return { read: this.reader(source), diagnose };
  }

  private parse(path: string, text: string): Syntax {
    const ahead = this.parsedAhead;
    this.parsedAhead = undefined;
    return this.modules.syntaxOf(path, text) ?? (ahead?.source === text ? ahead : new Syntax(text, this.grammar));
  }

  private reader({ path, isNotebook, context }: Source): (text: string) => PythonFile {
    const fileContext = { id: path, isNotebook, modules: this.modules.importedBy(path, context) };
    // Only the source as it was given counts: an f-string that a fix wrote is no evidence of Python 3.
    let version: PythonVersion | undefined;
    let reservedVariables = 0;
    return (text) => {
      const syntax = this.parse(path, text);
      // But a variable `async` that is renamed is no sign of Python 2 any more, as a second run would find.
      const count = syntax.reservedNames.filter((token) => syntax.nodeOf(token)?.kind === "Name").length;
      if (count !== reservedVariables) version = undefined;
      reservedVariables = count;
      version ??= versionOf(syntax, { ...context.settings, project: context.project, isNotebook });
      return new PythonFile(syntax, version, fileContext);
    };
  }

  private forgetModules(): void {
    this.modules = new ParsedModules(this.host, this.grammar, this.opened, this.options.formerNames ?? new Map());
  }
}
