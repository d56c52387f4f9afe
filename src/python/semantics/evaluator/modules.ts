import { SourceFault } from "../../faults.js";
import type { VersionClues } from "../../lexical/version-clues.js";
import type { ModuleResolver, ModuleSource } from "../../module-resolver.js";
import { isStandardModule } from "../../stdlib/table.js";
import type { Shapes } from "../../syntax/shapes.js";
import { Syntax } from "../../syntax/syntax.js";
import { PythonVersion } from "../../version.js";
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

const STAR_IMPORT = /import[\s\\]*\*/;

/** A larger module is unknown. */
export const MAX_MODULE_LENGTH = 1024 * 1024;
// Tokens and nodes take some thirty times the memory of their source.
const MAX_CACHED_LENGTH = 1024 * 1024;

/**
 * Parsed sources by their id, the one used last at the end. Only syntax outlives an examination, and only while the
 * text is the same, so no answer depends on what was examined before.
 */
const parsed = new Map<string, { readonly source: string; readonly syntax: Syntax | undefined }>();
let cachedLength = 0;

/** The modules that one examined source can import. As in a running program, all share one search path. */
export class Modules {
  private readonly sources = new Map<string, ModuleSource | undefined>();
  private readonly texts = new Map<string, string | undefined>();
  private readonly byId = new Map<string, Module>();

  constructor(
    private readonly shapes: Shapes,
    private readonly resolver?: ModuleResolver,
  ) {}

  /** Whether the project has a module that hides this one of the standard library. It reads no source. */
  hidesStandard(name: string): boolean {
    const top = topOf(name);
    return this.resolver !== undefined && top !== "" && isStandardModule(top) && this.find(top) !== undefined;
  }

  exists(name: string): boolean {
    return this.find(name) !== undefined || (isStandardModule(name) && !this.hidesStandard(name));
  }

  get(name: string): Module {
    if (isStandardModule(topOf(name)) && !this.hidesStandard(name)) return { kind: "standard" };
    const found = this.find(name);
    if (!found) return { kind: "missing" };
    let module = this.byId.get(found.id);
    if (!module) this.byId.set(found.id, (module = this.load(name, found)));
    return module;
  }

  /**
   * May say yes wrongly, but never no, and parses nothing. A package that star-imports hundreds of modules would
   * otherwise have them all parsed for one name.
   */
  mayBind(module: string, name: string): boolean {
    const found = this.find(module);
    const source = found && this.textOf(found);
    return source === undefined || source.includes(name) || STAR_IMPORT.test(source);
  }

  private textOf(found: ModuleSource): string | undefined {
    if (!this.texts.has(found.id)) this.texts.set(found.id, found.read());
    return this.texts.get(found.id);
  }

  private find(name: string): ModuleSource | undefined {
    if (!this.sources.has(name)) {
      this.sources.set(name, BUILT_IN.includes(topOf(name)) ? undefined : this.resolver?.(name));
    }
    return this.sources.get(name);
  }

  private load(name: string, found: ModuleSource): Module {
    const source = this.textOf(found);
    const syntax = source !== undefined && source.length <= MAX_MODULE_LENGTH && this.parse(found.id, source);
    if (!syntax) return { kind: "unreadable" };
    const origin = { name, isPackage: found.isPackage === true, isStub: found.isStub === true };
    let clues: VersionClues | undefined;
    const version = new PythonVersion({}, () => (clues ??= syntax.readVersionClues()));
    return { kind: "source", file: new PythonFile(syntax, version, { modules: this, origin }).withImports };
  }

  private parse(id: string, source: string): Syntax | undefined {
    let entry = parsed.get(id);
    cachedLength += source.length - (entry?.source.length ?? 0);
    if (entry?.source !== source) entry = { source, syntax: syntaxOf(source, this.shapes) };
    parsed.delete(id);
    parsed.set(id, entry);
    for (const [oldest, { source: text }] of parsed) {
      if (cachedLength <= MAX_CACHED_LENGTH) break;
      parsed.delete(oldest);
      cachedLength -= text.length;
    }
    return entry.syntax;
  }
}

function syntaxOf(source: string, shapes: Shapes): Syntax | undefined {
  try {
    return new Syntax(source, shapes);
  } catch (error) {
    if (error instanceof SourceFault) return undefined;
    throw error;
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
