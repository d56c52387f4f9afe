import { SourceFault } from "../../python/faults.js";
import { NO_CLUES, type VersionClues } from "../../python/lexical/version-clues.js";
import { Lines } from "../../python/lines.js";
import { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { Syntax } from "../../python/syntax/syntax.js";
import { PythonVersion } from "../../python/version.js";
import { select } from "../catalog.js";
import type { Diagnosis } from "../diagnose.js";
import { Passes } from "../passes.js";
import { silencesWholeFile } from "../suppression.js";
import type { FixOptions, FixResult } from "../types.js";
import { diagnoseFor, withTarget } from "../versions.js";
import type { Host, Source } from "./host.js";
import { ParsedModules } from "./parsed-modules.js";

// Tokens, nodes and values take some thirty times the memory of their source.
const MAX_PARSED_LENGTH = 2.5 * 2 ** 20;

/** The sources of a run or of an editor's session, their syntax, and what is known of them. */
export class Program {
  private readonly opened = new Map<string, string>();
  private modules: ParsedModules;

  constructor(
    private readonly host: Host,
    private readonly grammar: Shapes,
  ) {
    this.modules = new ParsedModules(host, grammar, this.opened);
  }

  /** Opens a module, or changes an open one. Its importers see `text` in place of what the disk has. */
  open(path: string, text: string): void {
    if (this.opened.get(path) === text) return;
    this.opened.set(path, text);
    if (this.modules.hasRead(path)) this.forgetModules();
  }

  close(path: string): void {
    if (this.opened.delete(path) && this.modules.hasRead(path)) this.forgetModules();
  }

  /** Call it when something on the disk has changed: a module, a configuration or a project's metadata. */
  refresh(): void {
    this.host.forget();
    this.forgetModules();
  }

  /** The module at this path. Nothing if it is excluded, or cannot be read. */
  sourceAt(path: string): Source | undefined {
    const context = this.host.contextOf(path);
    const text = context && (this.opened.get(path) ?? this.host.read(path));
    return context && text !== undefined ? { path, text, context } : undefined;
  }

  /** Runs the rules once. Throws a `SourceFault` if the source is broken. */
  diagnose(source: Source): Diagnosis {
    return this.diagnoser(source)(source.text);
  }

  /** Applies fixes until none is left. A source that cannot be fixed with certainty comes back with an `error`. */
  async fix(source: Source, accept?: FixOptions["accept"]): Promise<FixResult> {
    const { text, context } = source;
    const options = { ...context.settings, lineLength: context.lineLength, accept };
    try {
      return { ...(await new Passes(text, this.grammar, this.diagnoser(source), options).run()), parsed: true };
    } catch (error) {
      if (!(error instanceof SourceFault)) throw error;
      const untouched = { text, edits: [], findings: [], parsed: true };
      if (silencesWholeFile(text)) return untouched;
      const { message, offset } = error;
      const place = offset === undefined ? {} : { offset, line: new Lines(text).lineOf(offset) };
      return { ...untouched, error: { message, ...place } };
    }
  }

  /** Diagnoses a source, and then each text that fixes make of it. */
  private diagnoser(source: Source): (text: string) => Diagnosis {
    if (this.modules.length > MAX_PARSED_LENGTH) this.forgetModules();
    const selection = select(source.context.settings);
    const read = this.reader(source);
    return (text) => {
      const python = read(text);
      return { syntax: python.syntax, diagnostics: diagnoseFor(python, selection) };
    };
  }

  private reader({ path, isNotebook, context }: Source): (text: string) => PythonFile {
    const project = withTarget({ ...context.settings, project: context.project });
    const fileContext = { isNotebook, modules: this.modules.importedBy(path, context) };
    // Only the source as it was given counts: an f-string that a fix wrote is no evidence of Python 3.
    let clues: VersionClues | undefined;
    return (text) => {
      const syntax = this.modules.syntaxOf(path, text) ?? new Syntax(text, this.grammar);
      const readClues = (): VersionClues =>
        (clues ??=
          project.oldest?.[0] === 3 && !syntax.isPython2Only ? NO_CLUES : syntax.readVersionClues(project.sign));
      return new PythonFile(syntax, new PythonVersion(project, readClues), fileContext);
    };
  }

  private forgetModules(): void {
    this.modules = new ParsedModules(this.host, this.grammar, this.opened);
  }
}
