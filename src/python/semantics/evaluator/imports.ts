// What an import binds. Without `followsImports` it is only a name, and no module is read.
import { standardMember } from "../../stdlib/table.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { isAssignment, isSequence } from "../../syntax/tree.js";
import type { Variable } from "../binding/scopes.js";
import { dottedName, importedName, MAX_MODULE_LENGTH, type Module, STAR_IMPORT } from "./modules.js";
import type { PythonFile } from "./python-file.js";
import { type External, isBound, overBudget, UNBOUND, unknown, type Unknown, type Values } from "./values.js";
import { annotatedValues } from "./annotations.js";
import { union, unionOf } from "./union.js";
import { addTo } from "../../../util/collections.js";

const STARS_WORTH_AN_INDEX = 32;
const BUILTINS = "builtins.";
/** What `typing` and `typing_extensions` both have. The table leaves out most of them, since they cannot be called. */
const TYPING_FORMS: readonly string[] = ["Generic", "NamedTuple", "Optional", "Protocol", "TypedDict", "Union"];

export function importedValues(python: PythonFile, { parent, name, isRenamed, target }: ast.Alias): Values {
  const module = parent.kind === "Import" ? (isRenamed ? name : target.id) : moduleOf(python, parent);
  if (python.followsImports ? mayBeImplicitlyRelative(python, module) : python.modules?.hidesStandard(module)) {
    return [unknown("comes from a module of the project", target)];
  }
  if (parent.kind === "Import") return [{ kind: "module", name: module }];
  // In a package's own `from . import name`, the variable is not bound yet.
  const submodule = dottedName(module, name);
  if (python.followsImports && module === python.origin?.name && python.modules?.exists(submodule)) {
    return [{ kind: "module", name: submodule }];
  }
  return moduleMember(python, module, name);
}

export function importsModule({ syntax }: PythonFile, module: string): boolean {
  return syntax.occurrencesOf(module).some((token) => syntax.statementAt(token)?.kind.startsWith("Import"));
}

function moduleOf(python: PythonFile, { module }: ast.ImportFrom): string {
  return importedName(module, python.origin);
}

/** In a package of Python 2, `import name` finds a sibling first. */
function mayBeImplicitlyRelative(python: PythonFile, module: string): boolean {
  const { origin, modules } = python;
  if (origin || module.startsWith(".") || !modules) return false;
  const [top = ""] = module.split(".");
  if (!modules.exists(`.${top}`) || !python.version.mustRunOn27) return false;
  return modules.get(`.${top}`) !== modules.get(top);
}

/** `module.name` */
export function moduleMember(python: PythonFile, module: string, name: string): Values {
  const found = python.followsImports ? python.modules?.get(module) : undefined;
  if (!found || found.kind === "standard" || found.kind === "missing") return [externalIn(module, name)];
  const own = found.kind === "source" ? ownMember(found.file, name) : undefined;
  if (own) return own;
  const submodule = dottedName(module, name);
  if (python.modules?.exists(submodule)) return [{ kind: "module", name: submodule }];
  if (found.kind !== "source") return [unreadable(python, module)];
  const missing = unknown("is not defined in its module");
  return unionOf(found.file.solve(name, fromStarImports), (value) => [isBound(value) ? value : missing]);
}

function unreadable({ modules }: PythonFile, module: string): Unknown {
  const isTooLarge = (modules?.textOf(module)?.length ?? 0) > MAX_MODULE_LENGTH;
  return isTooLarge
    ? overBudget("comes from a module that is too large to read")
    : unknown("comes from a module that kwfix cannot read");
}

function ownMember(file: PythonFile, name: string): Values | undefined {
  const variable = file.scopes.globalNamed(name);
  if (!variable) return undefined;
  // A stub only declares its variables.
  const declared = unionOf(variable.bindings, ({ by }) =>
    by.kind === "AnnAssign" && (!by.value || (file.origin?.isStub && by.value.kind === "Constant"))
      ? annotatedValues(file, by.annotation)
      : [],
  );
  return file.origin?.isStub && declared.length > 0 ? declared : union(file.valuesOfMember(variable), declared);
}

/**
 * What the star imports of a module give a name that it does not bind, with `unbound` if they may give nothing. They may
 * go round a circle, so ask it through `solve`.
 */
export function fromStarImports(python: PythonFile, name: string): Values {
  let values: Values = [];
  const stars = starImportsFor(python, name);
  for (const node of stars.toReversed()) {
    values = union(values, fromStarImport(python, node, name));
    const isUnconditional = node.parent.parent.kind === "Module";
    if (isUnconditional && leadsToBinding(python, node, name)) return values;
  }
  return stars.some((node) => leadsToBinding(python, node, name)) ? values : union(values, [UNBOUND]);
}

/** The file's star imports, without some that cannot give the name. */
function starImportsFor(python: PythonFile, name: string): readonly ast.ImportFrom[] {
  const { starImports } = python.scopes;
  if (starImports.length < STARS_WORTH_AN_INDEX || !python.followsImports) return starImports;
  const mayHave = (module: string): boolean =>
    python.modules?.get(module).kind !== "standard" || standardHas(module, name);
  return python.derived(undefined, indexStars).starsFor(name, mayHave);
}

/** What one star import may give a name. */
export function fromStarImport(python: PythonFile, node: ast.ImportFrom, name: string): Values {
  const found = exporterOf(python, node, name);
  if (found?.kind === "standard") return [externalIn(moduleOf(python, node), name)];
  if (found?.kind === "unreadable") return [{ ...unreadable(python, moduleOf(python, node)), origin: node }];
  if (found?.kind === "missing") return [unknown("may come from a star import", node)];
  return found ? (ownMember(found.file, name) ?? found.file.solve(name, fromStarImports).filter(isBound)) : [];
}

function standardHas(module: string, name: string): boolean {
  return isTypingForm(module, name) || standardMember(module, name) !== undefined;
}

function isTypingForm(module: string, name: string): boolean {
  return (module === "typing" || module === "typing_extensions") && TYPING_FORMS.includes(name);
}

/** The module of a star import, unless that cannot give the name. */
function exporterOf(python: PythonFile, node: ast.ImportFrom, name: string): Module | undefined {
  const module = moduleOf(python, node);
  if (!python.modules || !python.followsImports) return { kind: "missing" };
  const found = python.modules.mayBind(module, name) ? python.modules.get(module) : undefined;
  if (found?.kind === "standard") return standardHas(module, name) ? found : undefined;
  return found?.kind !== "source" || mayExport(found.file, name) ? found : undefined;
}

/** Whether the star import, or a chain of them behind it, leads to a module that binds and exports the name. */
function leadsToBinding(python: PythonFile, star: ast.ImportFrom, name: string): boolean {
  const pending = new Map([[star, python]]);
  for (const [node, importer] of pending) {
    const found = exporterOf(importer, node, name);
    if (found?.kind === "standard") return true;
    if (found?.kind !== "source") continue;
    if (found.file.scopes.globalNamed(name)) return true;
    for (const inner of starImportsFor(found.file, name)) pending.set(inner, found.file);
  }
  return false;
}

/** By the module's `__all__`, as far as that is written out. */
function mayExport(file: PythonFile, name: string): boolean {
  const { scopes } = file;
  const all = scopes.globalNamed("__all__");
  if (!all) return !name.startsWith("_");
  const listed = file.derived(all, namesListedIn);
  const isComputed = listed.has(undefined) || scopes.usesOf(all).length > 0;
  return listed.has(name) || (isComputed && !name.startsWith("_"));
}

/** `undefined` stands for names that are computed. */
function namesListedIn({ syntax }: PythonFile, all: Variable): ReadonlySet<string | undefined> {
  const names = all.bindings.flatMap(({ by }) => {
    const list = isAssignment(by) || by.kind === "AugAssign" ? by.value : undefined;
    return isSequence(list) ? list.elts.map((item) => stringValue(syntax, item)) : [undefined];
  });
  return new Set(names);
}

/** `owner.name`, for a module or something else outside the file. */
export function externalIn(owner: string, name: string): External {
  const dotted = dottedName(isTypingForm(owner, name) ? "typing" : owner, name);
  return { kind: "external", name: dotted.startsWith(BUILTINS) ? dotted.slice(BUILTINS.length) : dotted };
}

const WORD = /[\w\u0080-\uffff]+/g;

/** A module that a star import leads to, directly or through others. */
interface Reached {
  /** The file's own star imports of it. */
  readonly stars: ast.ImportFrom[];
  /** The modules on the way that star-import it. */
  readonly importers: Reached[];
}

/**
 * The words of each module that one file's star imports lead to, since a package that star-imports a thousand modules
 * is asked for a thousand names. It parses only modules that have star imports.
 */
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

function indexStars(python: PythonFile): StarIndex {
  return new StarIndex(python);
}
