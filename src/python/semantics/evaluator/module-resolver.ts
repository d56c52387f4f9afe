/** A module that a resolver found. */
export interface ModuleSource {
  /** The same for the same module under any name, as a file's path is. */
  readonly id: string;
  /** Whether it is a package's `__init__`. */
  readonly isPackage?: boolean;
  /** Whether it is a `.pyi` file, whose functions have no bodies. */
  readonly isStub?: boolean;
  /** Its text, or `undefined` if it has none, as a compiled module has not. Called only when a finding depends on it. */
  read(): string | undefined;
}

/**
 * Finds a module by its dotted name. A name that starts with dots is relative to the source that is being fixed.
 * What it finds hides the standard library's module of that name.
 */
export type ModuleResolver = (name: string) => ModuleSource | undefined;

/** What the sources of one folder can import. */
export interface Imports {
  readonly resolve: ModuleResolver;
  /** Equal for folders in which every absolute name means the same module, so that they can share what is known. */
  readonly searchPath: string;
  /** The dotted name of the folder. Empty for a folder of scripts. */
  readonly packageName?: () => string;
}
