// A module that Python 2 code imports must run on Python 2, although nothing in it says so.
import { basename, dirname, extname, join } from "node:path";
import { SourceFault } from "../../python/text/faults.js";
import { python2Shebang } from "../../python/versions/python2-signs.js";
import { cluesIn } from "../../python/versions/clues.js";
import { remembered } from "../../util/collections.js";
import { looksLikePython2 } from "../../python/prefilter/python2-search.js";
import { dottedName, MAX_MODULE_LENGTH } from "../../python/semantics/evaluator/modules.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { Syntax } from "../../python/syntax/syntax.js";
import type { Host, SourceContext } from "./host.js";

interface Importer {
  readonly runsOn: "2" | "both" | "3";
  /** The paths of the modules that it imports. */
  readonly imports: readonly string[];
}

/** It keeps no syntax alive, since a project in Python 2 may have to be parsed whole. */
export class Python2Importers {
  private readonly projects = new Map<string, { readonly files: ReadonlySet<string>; readonly suspects: string[] }>();
  private readonly suspected = new Map<string, boolean>();
  private readonly importers = new Map<string, Importer | undefined>();

  constructor(
    private readonly host: Host,
    private readonly grammar: Shapes,
  ) {}

  /** As a noun phrase, if a file of the project that only Python 2 runs imports the module, directly or not. */
  signFor(path: string, { imports }: SourceContext): string | undefined {
    if (!imports || extname(path) !== ".py" || this.isInPython3Package(path)) return undefined;
    const { files, suspects } = this.projectAround(path, imports.searchPath);
    if (suspects.length === 0) return undefined;
    // Most often an importer names the module, and then few files are parsed.
    const name = basename(path) === "__init__.py" ? basename(dirname(path)) : basename(path, ".py");
    const naming = new Set(this.host.filesHolding([[name]], path, []));
    const scripts = [...suspects.filter((it) => naming.has(it)), ...suspects.filter((it) => !naming.has(it))];
    const startOf = new Map<string, string>();
    const leadsHere = (importer: string, start: string): boolean => {
      const imported = this.importerAt(importer)?.imports ?? [];
      for (const it of imported) if (files.has(it) && !startOf.has(it)) startOf.set(it, start);
      return importer !== path && imported.includes(path);
    };
    let start = scripts.find((it) => this.importerAt(it)?.runsOn === "2" && leadsHere(it, it));
    for (const [importer, from] of startOf) {
      if (!start && this.importerAt(importer)?.runsOn === "both" && leadsHere(importer, from)) start = from;
    }
    return start && `its import by \`${basename(start)}\``;
  }

  /** Python 2 cannot get past its `__init__.py`. This spares most projects the search. */
  private isInPython3Package(path: string): boolean {
    const init = this.importerAt(join(dirname(path), "__init__.py"));
    return (
      init !== undefined && (init.runsOn === "3" || (dirname(path) !== path && this.isInPython3Package(dirname(path))))
    );
  }

  private projectAround(path: string, key: string): { files: ReadonlySet<string>; suspects: string[] } {
    return remembered(this.projects, key, () => {
      const files = this.host.filesHolding([[]], path, []).filter((it) => !this.host.isNotebook(it));
      const isSuspect = (it: string): boolean =>
        remembered(this.suspected, it, () => looksLikePython2(this.host.peek(it)));
      return { files: new Set(files), suspects: files.filter(isSuspect) };
    });
  }

  private importerAt(path: string): Importer | undefined {
    return remembered(this.importers, path, () => this.read(path));
  }

  private read(path: string): Importer | undefined {
    const text = this.host.read(path, this.grammar);
    const resolve = text === undefined ? undefined : this.host.contextOf(path)?.imports?.resolve;
    if (text === undefined || text.length > MAX_MODULE_LENGTH || !resolve) return undefined;
    try {
      const syntax = new Syntax(text, this.grammar);
      // Under an old Python 3, `except E, e` counts as Python 2's own.
      const isPython2 = python2Shebang(text) !== undefined || cluesIn(syntax, { oldest: [3, 5] }).isPython2Only;
      const runsOn = cluesIn(syntax).isPython3Only ? "3" : isPython2 ? "2" : "both";
      return { runsOn, imports: runsOn === "3" ? [] : namesImportedBy(syntax).flatMap((it) => resolve(it)?.id ?? []) };
    } catch (error) {
      if (error instanceof SourceFault) return undefined;
      throw error;
    }
  }
}

/** `import a.b` runs `a` too, and Python 2 first looks for it beside the importer. */
function namesImportedBy(syntax: Syntax): string[] {
  const written = syntax.nodesOf("import").flatMap((node) => {
    if (node.kind === "Import") return node.names.map(({ name }) => name);
    return node.kind === "ImportFrom" ? [node.module, ...node.names.map((it) => dottedName(node.module, it.name))] : [];
  });
  const withParents = written.flatMap((name) => name.split(".").map((_, at, all) => all.slice(0, at + 1).join(".")));
  return [...new Set(withParents)]
    .filter(Boolean)
    .flatMap((name) => (name.startsWith(".") ? name : [name, `.${name}`]));
}
