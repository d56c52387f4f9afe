import { once, remembered } from "../../../util/collections.js";
import { cluesIn } from "../../versions/clues.js";
import type { Imports, ModuleSource } from "./module-resolver.js";
import { isStandardModule } from "../../stdlib/table.js";
import type { Syntax } from "../../syntax/syntax.js";
import { PythonVersion } from "../../versions/version.js";
import { PythonFile } from "./python-file.js";

/** Where a module's source came from. */
export interface ModuleOrigin {
  /** Absolute, or relative to the examined source. */
  readonly name: string;
  readonly isPackage: boolean;
  readonly isStub: boolean;
}

export type Module =
  | { readonly kind: "source"; readonly file: PythonFile }
  | { readonly kind: "standard" }
  // It exists, but is compiled, broken or too large.
  | { readonly kind: "unreadable" }
  | { readonly kind: "missing" };

/** The interpreter has these before it looks at any folder. */
const BUILT_IN: readonly string[] =
  "__future__ abc atexit builtins codecs errno gc io itertools marshal os posixpath site stat sys time".split(" ");

export const STAR_IMPORT = /import[\s\\]*\*/;

/** A larger module is unknown. */
export const MAX_MODULE_LENGTH = 1024 * 1024;

/** A search of the project for the files that hold all the texts of one of the lists. */
export interface Search {
  readonly lists: readonly (readonly string[])[];
  /** Narrows it to the code that may use a name so. */
  readonly use?: NameUse;
}

export interface NameUse {
  readonly name: string;
  readonly as: "callable" | "global callable" | "given an object" | "stored attribute";
}

/** A file that a search may find. It is read only when it is asked for, as the source that asks is passed over. */
export interface Holder {
  readonly id: string;
  /** Nothing if it lacks the texts after all. */
  module(): Module | undefined;
}

/** Where `Modules` gets text and syntax from. A `Program` hands it in. */
export interface ModuleLoader {
  read(found: ModuleSource): string | undefined;
  /** Nothing for a text that is broken or too large. */
  parse(id: string, text: string): Syntax | undefined;
  search(search: Search): Holder[];
  /** Whether the project has no other code than the source `id`. */
  isAlone(id: string): boolean;
  /** The name of a file in the project of the source `id` that is no module, and has this word. */
  otherFileHolding(word: string, id: string): string | undefined;
}

/** The modules that the sources of one folder can import. As in a running program, all share one search path. */
export class Modules {
  private readonly sources = new Map<string, ModuleSource | undefined>();
  private readonly byId = new Map<string, Module>();
  private readonly holders = new Map<string, readonly Holder[]>();
  private readonly alone = new Map<string, boolean>();

  /** `shared` loads what has an absolute name, for every folder with the same search path. */
  constructor(
    private readonly loader: ModuleLoader,
    private readonly imports?: Imports,
    private readonly shared?: Modules,
  ) {}

  /** Whether the project has a module that hides this one of the standard library. It reads no source. */
  hidesStandard(name: string): boolean {
    const top = topOf(name);
    return this.imports !== undefined && top !== "" && isStandardModule(top) && this.find(top) !== undefined;
  }

  exists(name: string): boolean {
    return this.find(name) !== undefined || (isStandardModule(name) && !this.hidesStandard(name));
  }

  get(name: string): Module {
    if (isStandardModule(topOf(name)) && !this.hidesStandard(name)) return { kind: "standard" };
    const found = this.find(name);
    return found ? this.moduleOf(name, found) : { kind: "missing" };
  }

  /** Also for a file of the folder that nothing can import, such as a script or a notebook. */
  moduleOf(name: string, found: ModuleSource, isNotebook = false): Module {
    return remembered(this.byId, found.id, () => this.load(name, found, isNotebook));
  }

  /** The project's code that the search finds, as it was when the run began, but for the source `except`. It parses it. */
  *found(search: Search, except?: string): Generator<PythonFile> {
    for (const holder of this.holdersOf(search, except)) {
      const module = holder.module();
      if (module?.kind === "source") yield module.file;
    }
  }

  /** Such as a template or a schema. The source `id` itself does not count. */
  otherFileHolding(word: string, id: string): string | undefined {
    return this.loader.otherFileHolding(word, id);
  }

  /** Whether `found` leaves out a file with this word that is broken or too large. */
  isHeldUnread(word: string, except?: string): boolean {
    return this.holdersOf({ lists: [[word]] }, except).some((it) => it.module()?.kind === "unreadable");
  }

  /** Whether a file other than `except` may have this word. It reads none, so it can spare closer searches. */
  mayBeHeld(word: string, except?: string): boolean {
    return this.holdersOf({ lists: [[word]] }, except).length > 0;
  }

  private holdersOf(search: Search, except: string | undefined): readonly Holder[] {
    if (this.shared) return this.shared.holdersOf(search, except);
    if (except !== undefined && remembered(this.alone, except, () => this.loader.isAlone(except))) return [];
    const all = remembered(this.holders, JSON.stringify(search), () => this.loader.search(search));
    return all.filter(({ id }) => id !== except);
  }

  /**
   * May say yes wrongly, but never no, and parses nothing. A package that star-imports hundreds of modules would
   * otherwise have them all parsed for one name.
   */
  mayBind(module: string, name: string): boolean {
    const source = this.textOf(module);
    return source === undefined || source.includes(name) || STAR_IMPORT.test(source);
  }

  textOf(module: string): string | undefined {
    const found = this.find(module);
    return found && this.loader.read(found);
  }

  find(name: string): ModuleSource | undefined {
    if (this.shared && !name.startsWith(".")) return this.shared.find(name);
    return remembered(this.sources, name, () =>
      BUILT_IN.includes(topOf(name)) ? undefined : this.imports?.resolve(name),
    );
  }

  private load(name: string, found: ModuleSource, isNotebook: boolean): Module {
    const absolute = this.absoluteName(name);
    if (absolute && this.shared?.find(absolute)?.id === found.id) return this.shared.get(absolute);
    const source = this.loader.read(found);
    const syntax = source !== undefined && this.loader.parse(found.id, source);
    if (!syntax) return { kind: "unreadable" };
    const origin = { name, isPackage: found.isPackage === true, isStub: found.isStub === true };
    const clues = once(() => cluesIn(syntax));
    const context = { id: found.id, isNotebook, modules: this, origin };
    return { kind: "source", file: new PythonFile(syntax, new PythonVersion({}, clues), context).withImports };
  }

  /** `shop.models` for `.models` in the folder `shop`. Nothing for a resolver that does not name the folder. */
  private absoluteName(name: string): string | undefined {
    const packageName = this.imports?.packageName?.();
    if (packageName === undefined) return undefined;
    if (packageName === "") return name.startsWith("..") ? undefined : name.replace(/^\./, "");
    return importedName(name, { name: packageName, isPackage: true, isStub: false });
  }
}

function topOf(name: string): string {
  return name.split(".", 1)[0] ?? "";
}

/** `module.name`, where the module may be only dots. */
export function dottedName(module: string, name: string): string {
  return module.endsWith(".") ? module + name : `${module}.${name}`;
}

/** The name of the module that `from written import ...` means in an imported module. */
export function importedName(written: string, importer: ModuleOrigin | undefined): string {
  const rest = written.replace(/^\.+/, "");
  if (!importer || rest === written) return written;
  let name = importer.name;
  for (let levels = written.length - rest.length - Number(importer.isPackage); levels > 0; levels--) {
    const parent = name.slice(0, name.lastIndexOf(".") + 1);
    // Above its top package, a module can import nothing.
    if (parent === "") return "";
    name = parent === name ? `${name}.` : /^\.+$/.test(parent) ? parent : parent.slice(0, -1);
  }
  return rest === "" ? name : dottedName(name, rest);
}
