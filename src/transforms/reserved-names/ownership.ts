// Whose name is it: the project's, another package's, or only a key?
import {
  areAll,
  classDefinedAt,
  dottedName,
  importedFrom,
  importedName,
  isParameter,
  literalsBehind,
  presenceOf,
  type PythonFile,
  type Reference,
  type Value,
  type Values,
  type Variable,
  withoutNone,
} from "../../python/semantics/index.js";
import { standardDefinition } from "../../python/stdlib/table.js";
import type { Expression } from "../../python/syntax/nodes.js";
import { asMethod, lastName } from "../../python/syntax/tree.js";
import { optionNamed } from "../../python/proofs/index.js";
import { type Definitions, KeywordOwners, type Owner } from "./keyword-owners.js";

/** Tells whether a module's id is that of a file or a folder of the project. */
export type IsOwnModule = (id: string) => boolean;

const NAMES_OF_OPTIONS: readonly string[] = ["args", "arguments", "namespace", "ns", "options", "opts", "parsed_args"];

export class Ownership implements Definitions {
  /** The ids of the project's modules that have the word for a name. */
  readonly modules = new Set<string>();
  readonly definesParameter: boolean;
  /** In a class or a module, and so also as an attribute of some object. */
  readonly definesAttribute: boolean;
  readonly keywords = new KeywordOwners(this);

  constructor(
    references: readonly Reference[],
    isTupleField: boolean,
    readonly word: string,
    readonly newName: string,
    private readonly isOwnModule: IsOwnModule,
  ) {
    const variables = references.flatMap((it) =>
      it.kind === "variable" && it.variable ? { ...it, variable: it.variable } : [],
    );
    const imports = references.filter((it) => it.kind === "import" && this.ownerOf(it) === "project");
    this.definesParameter = variables.some(({ variable }) => isParameter(variable));
    this.definesAttribute =
      isTupleField ||
      imports.length > 0 ||
      references.some(classDefinedAt) ||
      variables.some(
        ({ file, variable }) => variable.scope.kind === "Module" && this.ownerOfVariable(file, variable) === "project",
      );
  }

  ownerOf(reference: Reference): Owner {
    const { file } = reference;
    switch (reference.kind) {
      case "import":
        return this.ownerOfMember(file, reference.module);
      case "variable":
        if (reference.variable) return this.ownerOfVariable(file, reference.variable);
        // It comes from a star import, or from an earlier block of a document.
        return this.definesAttribute ? "project" : "unseen";
      case "attribute":
        return classDefinedAt(reference) ? "project" : this.ownerOfAttribute(file, reference.node?.value);
      case "keyword":
        return this.keywords.ownerOf(file, reference.node.parent);
    }
  }

  /** For `module.word`. */
  ownerOfMember(file: PythonFile, module: string, visited = new Set<PythonFile>()): Owner {
    // Python 2 finds a sibling with a plain `import word`.
    const names = module === "" ? [this.word, `.${this.word}`] : [dottedName(module, this.word)];
    const submodule = names.map((name) => file.modules?.find(name)?.id).find((id) => id && this.isOwnModule(id));
    if (submodule) {
      this.modules.add(submodule);
      return "project";
    }
    const id = module === "" ? undefined : file.modules?.find(module)?.id;
    const found = id !== undefined && this.isOwnModule(id) ? file.modules?.get(module) : undefined;
    if (found?.kind !== "source") return found ? "project" : "unseen";
    if (visited.has(found.file)) return "unseen";
    visited.add(found.file);
    const { scopes, syntax, origin } = found.file;
    const variable = scopes.memberOf(syntax.root, this.word);
    if (variable) return this.ownerOfVariable(found.file, variable, visited);
    const starred = scopes.starImports.map((it) =>
      this.ownerOfMember(found.file, importedName(it.module, origin), visited),
    );
    return starred.includes("project") ? "project" : "unseen";
  }

  /** For `object.word`. */
  ownerOfAttribute(file: PythonFile, object: Expression | undefined): Owner {
    const values = object ? withoutNone(file.valuesOf(object)) : [];
    const owners = values.flatMap((it) => (it.kind === "module" ? this.ownerOfMember(file, it.name) : []));
    if (owners.includes("project")) return "project";
    if (object && this.holdsOptions(file, object, values)) return "data";
    if (this.definesAttribute && !areAll(values, (value) => this.isForeign(value))) return "project";
    // As in `SimpleNamespace(**row).from`, where the name comes from a string.
    const isSeen = (it: Value): boolean =>
      it.kind === "instance" && (it.of.kind === "class" || standardDefinition(it.of.name) !== undefined);
    return object && areAll(values, isSeen) && presenceOf(file, object, this.newName) !== "present" ? "data" : "unseen";
  }

  private ownerOfVariable(file: PythonFile, variable: Variable, visited = new Set<PythonFile>()): Owner {
    const isImported = variable.bindings.some(({ name, by }) => {
      const module = by.kind === "Alias" ? importedFrom(file, file.syntax.firstToken(name)) : undefined;
      const absolute = module === undefined ? undefined : importedName(module, file.origin);
      return absolute !== undefined && this.ownerOfMember(file, absolute, visited) !== "project";
    });
    return isImported ? "unseen" : "project";
  }

  /** What argparse or optparse gives, where `args.word` is named by the option `--word`. */
  private holdsOptions(file: PythonFile, object: Expression, values: Values): boolean {
    const isParsed = (source: Expression): boolean =>
      source.kind === "Call" && asMethod(source.func, "parse_args", "parse_known_args") !== undefined;
    if (literalsBehind(file, object).others.some(isParsed)) return true;
    const mayBeOptions =
      NAMES_OF_OPTIONS.includes(lastName(object) ?? "") && areAll(values, ({ kind }) => kind === "unknown");
    return mayBeOptions && optionNamed(file, this.word) === this.word;
  }

  isForeign(value: Value): boolean {
    const of = value.kind === "instance" ? value.of : value;
    if (of.kind === "unknown" || of.kind === "super") return false;
    if (of.kind !== "class" && of.kind !== "function") return true;
    const { origin, modules } = of.file;
    return origin !== undefined && !this.isOwnModule(modules?.find(origin.name)?.id ?? "");
  }
}
