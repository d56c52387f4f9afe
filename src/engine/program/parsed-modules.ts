import { basename, dirname } from "node:path";
import { SourceFault } from "../../python/text/faults.js";
import type { Imports, ModuleSource } from "../../python/semantics/evaluator/module-resolver.js";
import { Facts } from "../../python/prefilter/facts.js";
import { wholeText } from "../../python/prefilter/word-filter.js";
import { once, remembered } from "../../util/collections.js";
import {
  type Holder,
  MAX_MODULE_LENGTH,
  type Module,
  type ModuleLoader,
  Modules,
  type Search,
} from "../../python/semantics/evaluator/modules.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { Syntax } from "../../python/syntax/syntax.js";
import type { Host, SourceContext } from "./host.js";

/** The modules that a program has parsed, and what the evaluator knows of them. Any answer may rest on any other. */
export class ParsedModules {
  /** How many characters have been parsed. */
  length = 0;
  /** By path, the texts on which an answer may rest. */
  readonly texts = new Map<string, string | undefined>();
  /** After a search of the project, an answer may rest on what any file lacks. */
  private hasSearched = false;
  private readonly syntaxes = new Map<string, Syntax | undefined>();
  private readonly patterns = new Map<string, RegExp>();
  private readonly bySearchPath = new Map<string, Modules>();
  private readonly byFolder = new Map<string, Modules>();

  constructor(
    private readonly host: Host,
    private readonly grammar: Shapes,
    /** The texts that hide those on the disk. */
    private readonly opened: ReadonlyMap<string, string>,
    private readonly formerNames: ReadonlyMap<string, string>,
  ) {}

  /** What the source at `path` can import. */
  importedBy(path: string, context: SourceContext): Modules {
    const imports = context.imports && this.withFormerNames(context.imports);
    const loader = (): ModuleLoader => ({
      read: (found) => this.textOf(found),
      parse: (id, text) => this.parse(id, text),
      search: (search) => this.search(search, path),
      isAlone: (id) => this.isAlone(id, path),
      otherFileHolding: (word, id) => {
        const found = this.host.otherFileHolding(word, id);
        return found && basename(found);
      },
    });
    if (!imports) return new Modules(loader());
    const shared = remembered(this.bySearchPath, imports.searchPath, () => new Modules(loader(), imports));
    return remembered(
      this.byFolder,
      `${imports.searchPath}\0${dirname(path)}`,
      () => new Modules(loader(), imports, shared),
    );
  }

  /** Drops every answer if any may rest on this file. The other modules need no new parse. */
  markChanged(path: string): void {
    this.length -= this.syntaxes.get(path)?.source.length ?? 0;
    this.syntaxes.delete(path);
    if (!this.hasSearched && !this.texts.has(path)) return;
    this.bySearchPath.clear();
    this.byFolder.clear();
    this.texts.delete(path);
  }

  /** That of a module which was imported or offered, if it has this text. */
  syntaxOf(path: string, text: string): Syntax | undefined {
    const syntax = this.syntaxes.get(path);
    return syntax?.source === text ? syntax : undefined;
  }

  /** Keeps the syntax of an examined module if an invalid name may start a search. To keep all costs more than it saves. */
  offer(path: string, syntax: Syntax): void {
    const isWanted = syntax.groups.some(({ badNames }) => badNames.length > 0);
    if (!isWanted || this.syntaxes.has(path) || syntax.source.length > MAX_MODULE_LENGTH) return;
    if (syntax.source !== (this.opened.get(path) ?? this.texts.get(path) ?? this.host.read(path, this.grammar))) return;
    this.syntaxes.set(path, syntax);
    this.length += syntax.source.length;
  }

  private withFormerNames(imports: Imports): Imports {
    if (this.formerNames.size === 0) return imports;
    const former = (name: string): string =>
      name
        .split(".")
        .map((part) => this.formerNames.get(part) ?? part)
        .join(".");
    return { ...imports, resolve: (name) => imports.resolve(name) ?? imports.resolve(former(name)) };
  }

  private textOf(found: ModuleSource): string | undefined {
    return remembered(
      this.texts,
      found.id,
      () => this.opened.get(found.id) ?? this.syntaxes.get(found.id)?.source ?? found.read(),
    );
  }

  private parse(id: string, text: string): Syntax | undefined {
    return remembered(this.syntaxes, id, () => {
      if (text.length > MAX_MODULE_LENGTH) return undefined;
      try {
        const syntax = new Syntax(text, this.grammar);
        this.length += text.length;
        return syntax;
      } catch (error) {
        if (error instanceof SourceFault) return undefined;
        throw error;
      }
    });
  }

  private isAlone(id: string, near: string): boolean {
    this.hasSearched = true;
    return [...this.host.filesOf(near).slice(0, 2), ...this.opened.keys()].every((it) => it === id);
  }

  private search(search: Search, near: string): Holder[] {
    this.hasSearched = true;
    return this.host
      .filesHolding(search.lists, near, [...this.opened.keys()])
      .map((id) => ({ id, module: once(() => this.moduleIfFound(id, search)) }));
  }

  private moduleIfFound(path: string, { lists, use }: Search): Module | undefined {
    const text = this.opened.get(path) ?? this.texts.get(path) ?? this.host.read(path, this.grammar) ?? "";
    // The lists of a search often share a text.
    const held = new Map<string, boolean>();
    const patternOf = (it: string): RegExp => remembered(this.patterns, it, () => wholeText(it));
    const holds = (it: string): boolean => remembered(held, it, () => patternOf(it).test(text));
    if (!lists.some((texts) => texts.every(holds))) return undefined;
    const context = (!use || new Facts(Buffer.from(text)).mayUse(use)) && this.host.contextOf(path);
    if (!context) return undefined;
    const isPackage = basename(path) === "__init__.py";
    const name = isPackage ? "." : `.${basename(path, ".py").replaceAll(".", "_")}`;
    const found = { id: path, isPackage, read: () => text };
    return this.importedBy(path, context).moduleOf(name, found, this.host.isNotebook(path));
  }
}
