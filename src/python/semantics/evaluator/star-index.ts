// Which star imports may give a name. A package that star-imports a thousand modules is asked for a thousand names.
import { addTo } from "../../../util/collections.js";
import type * as ast from "../../syntax/nodes.js";
import { importedName, STAR_IMPORT } from "./modules.js";
import type { PythonFile } from "./python-file.js";

const WORD = /[\w\u0080-\uffff]+/g;

/** A module that a star import leads to, directly or through others. */
interface Reached {
  /** The file's own star imports of it. */
  readonly stars: ast.ImportFrom[];
  /** The modules on the way that star-import it. */
  readonly importers: Reached[];
}

/** The words of each module that one file's star imports lead to. It parses only modules that have star imports. */
class StarIndex {
  private readonly byWord = new Map<string, Reached[]>();
  /** The modules whose text is not at hand, such as `os.path`, by name. */
  private readonly opaque = new Map<string, Reached>();

  constructor(python: PythonFile) {
    const byId = new Map<string, Reached>();
    const pending = new Map<PythonFile, Reached | undefined>([[python, undefined]]);
    for (const [{ scopes, modules, origin }, importer] of pending) {
      for (const star of scopes.starImports) {
        const name = importedName(star.module, origin);
        const id = modules?.find(name)?.id ?? name;
        let reached = byId.get(id);
        if (!reached) {
          byId.set(id, (reached = { stars: [], importers: [] }));
          const text = modules?.textOf(name);
          const module = text !== undefined && STAR_IMPORT.test(text) ? modules?.get(name) : undefined;
          if (text === undefined || (module && module.kind !== "source")) this.opaque.set(name, reached);
          else for (const word of new Set(text.match(WORD))) addTo(this.byWord, word, reached);
          if (module?.kind === "source" && !pending.has(module.file)) pending.set(module.file, reached);
        }
        if (importer) reached.importers.push(importer);
        else reached.stars.push(star);
      }
    }
  }

  /** In the order of the source. `mayHave` tells of a module whose text is not at hand. */
  starsFor(name: string, mayHave: (module: string) => boolean): ast.ImportFrom[] {
    const found = new Set(this.byWord.get(name));
    for (const [module, reached] of this.opaque) if (mayHave(module)) found.add(reached);
    for (const { importers } of found) for (const importer of importers) found.add(importer);
    return [...found].flatMap(({ stars }) => stars).sort((a, b) => a.start - b.start);
  }
}

export function indexStars(python: PythonFile): StarIndex {
  return new StarIndex(python);
}
