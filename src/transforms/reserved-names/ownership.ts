// Whose name is it: the project's, another package's, or only a key?
import type { Variable } from "../../python/semantics/binding/scopes.js";
import { dottedName, importedName } from "../../python/semantics/evaluator/modules.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import { areAll, type Value, type Values, withoutNone } from "../../python/semantics/evaluator/values.js";
import { presenceOf } from "../../python/semantics/queries/attribute-presence.js";
import {
  asKwargs,
  destinationsOf,
  mappingBuiltBy,
  mappingWithKey,
} from "../../python/semantics/queries/name-strings.js";
import { functionsRunBy } from "../../python/semantics/queries/origins.js";
import { callablesNamed } from "../../python/semantics/queries/project.js";
import {
  classDefinedAt,
  importedFrom,
  isParameter,
  type Reference,
  variableNamedBy,
} from "../../python/semantics/queries/references.js";
import { signaturesOf } from "../../python/semantics/signatures/signatures.js";
import { standardDefinition } from "../../python/stdlib/table.js";
import { stringsHolding } from "../../python/syntax/literals.js";
import type { CallSite, Expression } from "../../python/syntax/nodes.js";
import { asMethod, lastName } from "../../python/syntax/tree.js";

/** `unseen` is a name of code outside the project, which may have renamed it. `data` stays as it is spelled. */
export type Owner = "project" | "unseen" | "data";

/** Tells whether a module's id is that of a file or a folder of the project. */
export type IsOwnModule = (id: string) => boolean;

const NAMES_OF_OPTIONS: readonly string[] = ["args", "arguments", "namespace", "ns", "options", "opts", "parsed_args"];

export class Ownership {
  /** The ids of the project's modules that have the word for a name. */
  readonly modules = new Set<string>();
  readonly definesParameter: boolean;
  /** In a class or a module, and so also as an attribute of some object. */
  readonly definesAttribute: boolean;
  private readonly keywordOwners = new Map<CallSite, Owner>();

  constructor(
    references: readonly Reference[],
    private readonly word: string,
    private readonly newName: string,
    private readonly isOwnModule: IsOwnModule,
  ) {
    const variables = references.flatMap((it) =>
      it.kind === "variable" && it.variable ? { ...it, variable: it.variable } : [],
    );
    const imports = references.filter((it) => it.kind === "import" && this.ownerOf(it) === "project");
    this.definesParameter = variables.some(({ variable }) => isParameter(variable));
    this.definesAttribute =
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
        return this.ownerOfKeyword(file, reference.node.parent);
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

  /** Whether the key `"word"` of this mapping is the name of a parameter. */
  isKeyOfParameter(file: PythonFile, mapping: Expression): boolean {
    if (!this.definesParameter) return false;
    if (this.reachesParameter(file, mapping)) return true;
    const { calls, escapes } = destinationsOf(file, mapping);
    // `kwargs.pop("word")` declares a parameter, unless the keys go on as data.
    return asKwargs(file, mapping) !== undefined && !escapes && calls.length === 0;
  }

  private ownerOfVariable(file: PythonFile, variable: Variable, visited = new Set<PythonFile>()): Owner {
    const isImported = variable.bindings.some(({ name, by }) => {
      const module = by.kind === "Alias" ? importedFrom(file, file.syntax.firstToken(name)) : undefined;
      const absolute = module === undefined ? undefined : importedName(module, file.origin);
      return absolute !== undefined && this.ownerOfMember(file, absolute, visited) !== "project";
    });
    return isImported ? "unseen" : "project";
  }

  private ownerOfKeyword(file: PythonFile, call: CallSite): Owner {
    // A function may hand its `**kwargs` to itself.
    if (!this.keywordOwners.has(call)) {
      this.keywordOwners.set(call, "data");
      this.keywordOwners.set(call, this.ownerByCallee(file, call));
    }
    return this.keywordOwners.get(call) as Owner;
  }

  private ownerByCallee(file: PythonFile, call: CallSite): Owner {
    const mapping = mappingBuiltBy(file, call);
    if (mapping) return this.isKeyOfParameter(file, mapping) ? "project" : "data";
    if (asMethod(call.func, "format")) return "data";
    const signatures = signaturesOf(file, call);
    const takes = (name: string): boolean => signatures.some((it) => it.keywords.has(name) || it.declares?.(name));
    // A dataclass defines a parameter by an attribute.
    if (takes(this.word)) return this.definesParameter || this.definesAttribute ? "project" : "data";
    if (this.definesParameter && this.passesOn(file, call)) return "project";
    if (signatures.some(({ keys }) => keys?.has(this.word)))
      return this.readsAsParameter(file, call) ? "project" : "data";
    if (takes(this.newName)) return "unseen";
    if (signatures.every(({ rest }) => rest !== "unseen")) return "data";
    return this.definesParameter && this.mayCallProject(file, call) ? "project" : "unseen";
  }

  /** Whether the callee's `**kwargs` reach the parameter, as by `options.update(kwargs)` and `Worker(**options)`. */
  private passesOn(file: PythonFile, call: CallSite): boolean {
    return (call.kind === "Call" ? functionsRunBy(file, call) : []).some((callee) => {
      if (callee.kind !== "function") return false;
      const kwargs = callee.node.parameters.find(({ stars }) => stars === "**")?.target;
      const variable = kwargs?.kind === "Name" ? variableNamedBy(callee.file, kwargs) : undefined;
      const [use] = variable ? callee.file.scopes.usesOf(variable) : [];
      return use !== undefined && this.reachesParameter(callee.file, use);
    });
  }

  private reachesParameter(file: PythonFile, mapping: Expression): boolean {
    return destinationsOf(file, mapping).calls.some((call) => this.ownerOfKeyword(file, call) === "project");
  }

  /** For a callee that looks for the key in its `**kwargs`: whether that string is renamed. */
  private readsAsParameter(file: PythonFile, call: CallSite): boolean {
    const isRenamedIn = (definition: Value): boolean => {
      if (definition.kind !== "function") return true;
      const { file: home, node } = definition;
      const mappings = stringsHolding(home.syntax, this.word, node).flatMap((it) => mappingWithKey(it) ?? []);
      return mappings.filter((it) => asKwargs(home, it)).every((it) => this.isKeyOfParameter(home, it));
    };
    return this.definesParameter && (call.kind === "Call" ? functionsRunBy(file, call) : []).every(isRenamedIn);
  }

  /** `factory(word=1)` may, and so may `anything.send(word=1)` if the project has a `send`. */
  private mayCallProject(file: PythonFile, { func }: CallSite): boolean {
    if (!func || areAll(file.valuesOf(func), (value) => this.isForeign(value))) return false;
    if (func.kind !== "Attribute" || ["self", "cls"].includes(lastName(func.value) ?? "")) return true;
    const isClass = (): boolean => (file.modules?.holding(`class ${func.attr}`).length ?? 0) > 0;
    return callablesNamed(file, func.attr).length > 0 || isClass();
  }

  /** What argparse or optparse gives, where `args.word` is named by the option `--word`. */
  private holdsOptions(file: PythonFile, object: Expression, values: Values): boolean {
    const isParsed = (it: Value): boolean =>
      it.kind === "unknown" &&
      it.origin?.kind === "Call" &&
      asMethod(it.origin.func, "parse_args", "parse_known_args") !== undefined;
    if (areAll(values, isParsed)) return true;
    const option = `--${this.word}`;
    const hasOption = (): boolean =>
      file.syntax.source.includes(option) || (file.modules?.holding(option).length ?? 0) > 0;
    return (
      NAMES_OF_OPTIONS.includes(lastName(object) ?? "") &&
      areAll(values, ({ kind }) => kind === "unknown") &&
      hasOption()
    );
  }

  private isForeign(value: Value): boolean {
    const of = value.kind === "instance" ? value.of : value;
    if (of.kind === "unknown" || of.kind === "super") return false;
    if (of.kind !== "class" && of.kind !== "function") return true;
    const { origin, modules } = of.file;
    return origin !== undefined && !this.isOwnModule(modules?.find(origin.name)?.id ?? "");
  }
}
