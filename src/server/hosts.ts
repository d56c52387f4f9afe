// The disk as each of the server's two threads sees it.
import { statSync } from "node:fs";
import type { Source, SourceContext } from "../engine/program/host.js";
import { filterOf, WordIndex } from "../files/discovery/word-index.js";
import { orNothing } from "../files/disk/errors.js";
import { DiskHost, type Extent, type Walk } from "../files/program/host.js";
import type { WordFilter } from "../python/prefilter/word-filter.js";
import type { ModuleResolver } from "../python/semantics/evaluator/module-resolver.js";
import { isStandardModule } from "../python/stdlib/table.js";

// Some file systems tell the time no closer.
const CLOCK_STEP_MS = 2000;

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
  private readonly filters = new Map<string, { readonly stamp?: string; readonly filter: WordFilter }>();

  override indexOf(paths: readonly string[]): WordIndex {
    return new WordIndex(paths, (path) => {
      const [stamp, kept] = [stampOf(path), this.filters.get(path)];
      const filter = stamp !== undefined && stamp === kept?.stamp ? kept.filter : filterOf(path);
      this.filters.set(path, { stamp, filter });
      return filter;
    });
  }
}

/** It changes with the file. Nothing for one that is gone, or so new that a second write could leave it as it is. */
export function stampOf(path: string): string | undefined {
  const stats = orNothing(() => statSync(path));
  if (!stats || stats.ctimeMs >= Date.now() - CLOCK_STEP_MS) return undefined;
  return [stats.ino, stats.size, stats.ctimeMs].join();
}

export function mayBeWrittenSince(path: string, time: number): boolean {
  return (orNothing(() => statSync(path))?.ctimeMs ?? 0) >= time - CLOCK_STEP_MS;
}
