import { basename, dirname, extname } from "node:path";
import { SourceFault } from "../../python/faults.js";
import type { ModuleSource } from "../../python/module-resolver.js";
import { MAX_MODULE_LENGTH, type ModuleLoader, Modules } from "../../python/semantics/evaluator/modules.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { Syntax } from "../../python/syntax/syntax.js";
import type { Host, SourceContext } from "./host.js";

/** The modules that a program has parsed, and what the evaluator knows of them. Any answer may rest on any other. */
export class ParsedModules {
  /** How many characters have been parsed. */
  length = 0;
  private readonly readPaths = new Set<string>();
  private readonly syntaxes = new Map<string, Syntax | undefined>();
  private readonly bySearchPath = new Map<string, Modules>();
  private readonly byFolder = new Map<string, Modules>();

  constructor(
    private readonly host: Host,
    private readonly grammar: Shapes,
    /** The texts that hide those on the disk. */
    private readonly opened: ReadonlyMap<string, string>,
  ) {}

  /** What the source at `path` can import. */
  importedBy(path: string, { imports }: SourceContext): Modules {
    const loader = (): ModuleLoader => ({
      read: (found) => this.textOf(found),
      parse: (id, text) => this.parse(id, text),
      holding: (words) => this.holding(words, path),
    });
    if (!imports) return new Modules(loader());
    const shared = remembered(this.bySearchPath, imports.searchPath, () => new Modules(loader(), imports));
    return remembered(
      this.byFolder,
      `${imports.searchPath}\0${dirname(path)}`,
      () => new Modules(loader(), imports, shared),
    );
  }

  /** Whether any answer may rest on the text of this file. */
  hasRead(path: string): boolean {
    return this.readPaths.has(path);
  }

  /** That of a module which some source has imported, if it has this text. */
  syntaxOf(path: string, text: string): Syntax | undefined {
    const syntax = this.syntaxes.get(path);
    return syntax?.source === text ? syntax : undefined;
  }

  private textOf(found: ModuleSource): string | undefined {
    this.readPaths.add(found.id);
    return this.opened.get(found.id) ?? found.read();
  }

  private parse(id: string, text: string): Syntax | undefined {
    return remembered(this.syntaxes, id, () => {
      if (text.length > MAX_MODULE_LENGTH) return undefined;
      this.length += text.length;
      try {
        return new Syntax(text, this.grammar);
      } catch (error) {
        if (error instanceof SourceFault) return undefined;
        throw error;
      }
    });
  }

  private holding(words: readonly string[], near: string): PythonFile[] {
    return this.host.filesHolding(words, near).flatMap((path) => {
      const context = extname(path) === ".py" ? this.host.contextOf(path) : undefined;
      const name = basename(path, ".py");
      const relativeName = name === "__init__" ? "." : `.${name}`;
      const modules = context && this.importedBy(path, context);
      const module = words.every((word) => modules?.textOf(relativeName)?.includes(word)) && modules?.get(relativeName);
      return module && module.kind === "source" ? module.file : [];
    });
  }
}

function remembered<T>(values: Map<string, T>, key: string, compute: () => T): T {
  if (!values.has(key)) values.set(key, compute());
  return values.get(key) as T;
}
