// The disk as each of the server's two threads sees it.
import type { Source, SourceContext } from "../engine/program/host.js";
import { filterOf, WordIndex } from "../files/discovery/word-index.js";
import { DiskHost, type Extent, type Walk } from "../files/program/host.js";
import type { ModuleResolver } from "../python/semantics/evaluator/module-resolver.js";
import { isStandardModule } from "../python/stdlib/table.js";
import { untilChanged } from "./disk-changes.js";

/** Reads a file's configuration, but no other module. So an answer takes as long in any project, of whatever size. */
export class IsolatedHost extends DiskHost {
  /** Whether an answer since the last `forget` has asked for more, and so may differ from the command's. */
  hasWithheld = false;

  override forget(): void {
    super.forget();
    this.hasWithheld = false;
  }

  override walkOf({ folder }: Extent): Walk {
    return this.withhold({ folder, files: [], links: [] });
  }

  override filesHolding(): [] {
    return this.withhold([]);
  }

  override otherFileHolding(): undefined {
    return this.withhold(undefined);
  }

  override contextOf(path: string): SourceContext | undefined {
    const context = super.contextOf(path);
    return context && this.withoutImports(context);
  }

  override sourceOf(...args: Parameters<DiskHost["sourceOf"]>): Source {
    const source = super.sourceOf(...args);
    return { ...source, context: this.withoutImports(source.context) };
  }

  private withoutImports(context: SourceContext): SourceContext {
    // As a compiled module, so that no message says that it is missing.
    const resolve: ModuleResolver = (id) =>
      this.withhold(isStandardModule(id.split(".")[0] ?? "") ? undefined : { id, read: () => undefined });
    return { ...context, imports: { searchPath: "", resolve, packageName: () => this.withhold("") } };
  }

  private withhold<T>(nothing: T): T {
    this.hasWithheld = true;
    return nothing;
  }
}

/** Outlasts many saves. So it keeps the word index, and reads again only the files that have changed. */
export class SessionHost extends DiskHost {
  private readonly filterOf = untilChanged(filterOf);

  override indexOf(paths: readonly string[]): WordIndex {
    return new WordIndex(paths, (path) => this.filterOf(path));
  }
}
