import type { Imports } from "../../python/semantics/evaluator/module-resolver.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import type { ProjectPython, RuleName, Settings } from "../types.js";

/** All that decides a source's findings, besides its text. */
export interface SourceContext {
  readonly settings: Settings;
  readonly project?: ProjectPython;
  /** That of the project's formatter. */
  readonly lineLength?: number;
  readonly imports?: Imports;
}

/** Python code that shares one scope: a module, the cells of a notebook, or a block of a document. */
export interface Source {
  /** Of the file that holds it. */
  readonly path: string;
  readonly text: string;
  /** Whether its top-level statements can run in any order. */
  readonly isNotebook?: boolean;
  /** With the magics for which `text` has stand-ins, at the same offsets. */
  readonly unmaskedText?: string;
  /** If the prefilter has seen this text: the only rules that may find something in it. */
  readonly rules?: readonly RuleName[];
  readonly context: SourceContext;
}

/** The disk as a `Program` sees it. */
export interface Host {
  /** Nothing for a file that is excluded. */
  contextOf(path: string): SourceContext | undefined;
  /** The code of a module, a script or a notebook. Nothing if it has none that can be read. */
  read(path: string, grammar: Shapes): string | undefined;
  isNotebook(path: string): boolean;
  /** Its bytes, which is quicker. The next call overwrites them. */
  peek(path: string): Buffer;
  /** The files of the project around `path`, also those that cannot run. */
  filesOf(path: string): readonly string[];
  /**
   * The modules, scripts and notebooks of the project around `path` whose bytes may hold all the texts of one of the
   * lists, or that are among `opened`. Sorted.
   */
  filesHolding(lists: readonly (readonly string[])[], path: string, opened: readonly string[]): readonly string[];
  /** A file of that project which is no module, such as a template or a schema, and has this word. Never `path` itself. */
  otherFileHolding(word: string, path: string): string | undefined;
  /** Drops what it remembers of the disk. */
  forget(): void;
}
