// Which declarations of a word get a new name, and which.
import { addTo, connected } from "../../../util/collections.js";
import { conventionalName, RESERVED_WORDS } from "../../language/words.js";
import {
  classDefinedAt,
  type ClassValue,
  filesHolding,
  mroOf,
  overridesInProject,
  type PythonFile,
  type Reference,
  referencesIn,
  type Value,
} from "../../semantics/index.js";
import { functionsOf } from "../../semantics/signatures/constructors.js";
import { stringsHolding } from "../../syntax/literals.js";
import type { Call } from "../../syntax/nodes.js";
import { quoted } from "../../syntax/quoted.js";
import { assumed, type Guess } from "../verdict.js";
import {
  attributeOf,
  attributesIn,
  calledAs,
  type Declaration,
  distinct,
  isConstructor,
  isGlobal,
  methodsOf,
  outsideParameter,
  overriddenBy,
  ownNameOf,
  parameterOf,
  takesKeyword,
} from "./declarations.js";
import type { Meaning } from "./meaning.js";
import { attributesMadeBy, declarationsInModule, declarationsOfVariable, isAlsoData, type Subject } from "./members.js";
import { type Renames, type Target, targetsIn, valuesAt, valuesIn } from "./request.js";
import { standsIn } from "./stand-ins.js";
import { tupleFieldAt } from "./strings.js";

/** To follow one `attrs["class"] = ...` may parse much of the project. */
const MAX_FILES_WITH_ALL_KEYS = 500;

export interface NewName {
  readonly name: string;
  /** Whether the user gave it. */
  readonly isChosen: boolean;
  readonly guess?: Guess;
}

export class Namer implements Subject {
  readonly isReserved: boolean;
  /** The declarations that the files write out, but for local variables. */
  readonly written: readonly Declaration[];
  /** What the targets name, before overrides. */
  readonly targets: readonly Declaration[];
  readonly newNames: readonly string[];
  /** The attributes, globals and modules that get a new name. */
  readonly members: readonly Declaration[];
  readonly attributes: readonly Declaration[];
  /** By id, why a declaration that no target names is taken to change with one. */
  readonly standIns = new Map<string, Guess>();
  /** A file for each search path that may lead to a declaration. */
  readonly viewpoints: readonly PythonFile[];
  private readonly made: readonly Declaration[];
  private readonly requested: readonly Target[];
  /** For each id, that of the first declaration which must have the same name. */
  private readonly families = new Map<string, string>();
  private readonly chosen = new Map<string, string>();
  private readonly byAncestor = new Map<string, Declaration[]>();
  private alsoData: boolean | undefined = undefined;

  /** `files` are all that hold the word, each as the view that follows imports. */
  constructor(
    readonly files: readonly PythonFile[],
    readonly word: string,
    renames: Renames,
    readonly isOwnModule: Subject["isOwnModule"],
    private readonly projectSize = 0,
  ) {
    this.isReserved = RESERVED_WORDS.has(word);
    this.requested = targetsIn(renames).filter((it) => it.word === word);
    this.newNames = [...this.requested.map(({ name }) => name), ...(this.isReserved ? [conventionalName(word)] : [])];
    this.written = this.findWritten();
    for (const it of this.written)
      if (it.kind === "attribute" && it.owner) for (const id of idsOf(it.owner)) addTo(this.byAncestor, id, it);
    this.made = this.written.filter(({ isMade }) => isMade);
    const homes = [...files, ...this.requested.flatMap((it) => this.homesOfUnseen(it))];
    this.viewpoints = [...new Map(homes.map((file) => [file.modules, file])).values()];

    const named = this.requested.flatMap((target) => this.resolve(target).map((it) => [it, target.name] as const));
    this.targets = named.map(([it]) => it);
    const lines = [...this.written, ...this.targets].map((it) => this.withRelatives(it));
    for (const family of connected(lines, (ids) => ids)) {
      for (const id of family.flat()) this.families.set(id, family[0]?.[0] ?? id);
    }
    for (const [declaration, name] of named) this.choose(declaration, name);
    for (const target of this.targets) if (this.isEdited(target)) this.adoptStandIns(target);
    this.members = this.isReserved
      ? this.written.filter(({ kind }) => kind !== "parameter")
      : this.targets.filter((it) => it.kind === "attribute" && this.isEdited(it));
    this.attributes = this.members.filter(({ kind }) => kind === "attribute");
  }

  /** Whether the project defines the word. If it does not, a new name for it is that of another package. */
  get isDefined(): boolean {
    return this.written.length > 0;
  }

  /** Whether anything but parameters, keywords and keys can change. */
  get hasMembers(): boolean {
    return this.isReserved || this.members.length > 0;
  }

  /** Whether an object that is not the project's has an attribute of this name, so that an unknown one may too. */
  get isAlsoData(): boolean {
    return (this.alsoData ??= isAlsoData(this));
  }

  /**
   * Whether the keys that the file stores are followed. In a large project, that is only where the word is a name or a
   * declaration is called. A key elsewhere that may get to a declaration is a doubt, which `Callers` finds from there.
   */
  followsKeysIn(file: PythonFile): boolean {
    if (!this.isReserved || this.projectSize <= MAX_FILES_WITH_ALL_KEYS) return true;
    const callable = this.written.filter((it) => takesKeyword(it, this.word));
    const isUnpacking = (call: Call): boolean => call.arguments.some(({ stars }) => stars === "**");
    const mayCall = (it: Declaration): boolean => file.syntax.callsNamed(calledAs(it)).some(isUnpacking);
    return referencesIn(file, this.word).length > 0 || callable.some(mayCall);
  }

  /** The project's files that may use a function, class or module of this name. */
  usersOf(name: string, isGlobal: boolean): readonly PythonFile[] {
    const hasName = ({ syntax }: PythonFile): boolean => syntax.occurrencesOf(name).length > 0;
    const given = this.files.filter(hasName);
    const use = { name, as: isGlobal ? "global callable" : "callable" } as const;
    const found = this.files[0]?.modules?.found({ lists: [[name]], use }, given[0]?.id) ?? [];
    return [...[...found].filter((it) => hasName(it) && !given.some(({ id }) => id === it.id)), ...given];
  }

  isOwn(file: PythonFile): boolean {
    return !file.origin || this.isOwnModule(file.id ?? "");
  }

  owns(declaration: Declaration): boolean {
    return declaration.kind !== "outside" && this.isOwn(declaration.file);
  }

  choose(declaration: Declaration, name: string): void {
    const family = this.familyOf(declaration);
    if (!this.chosen.has(family)) this.chosen.set(family, name);
  }

  /** The same for declarations that override one another. */
  familyOf(declaration: Declaration): string {
    const { families } = this;
    const { id } = declaration;
    const listed = families.has(id) ? id : this.withRelatives(declaration).find((it) => families.has(it));
    return families.get(listed ?? id) ?? id;
  }

  /** The name that a dotted target gives it, or gives what it overrides. */
  targetedName(declaration: Declaration): string | undefined {
    const own = this.chosen.get(this.familyOf(declaration));
    if (own !== undefined || this.requested.every(({ owner }) => owner === "")) return own;
    const inherited = this.leadersOf(declaration).map((it) => this.chosen.get(it))[0];
    if (inherited !== undefined || !this.isReserved) return inherited;
    // `workers.async` is enough for `gunicorn.workers.async`.
    return this.requested.find((it) => endsWith(declaration, it.owner, it.isParameter))?.name;
  }

  /** The families of the targets that it overrides. */
  leadersOf(declaration: Declaration): string[] {
    // A subclass's constructor is its own affair, unless it repeats a parameter that the project renames.
    const bases = overriddenBy(declaration, this.word).filter(
      (it) => !isConstructor(it) || (this.isEdited(it) && declaration.has(this.word)),
    );
    return bases.map((it) => this.familyOf(it)).filter((it) => this.chosen.has(it));
  }

  /** Nothing if it keeps its name. */
  nameOf(declaration: Declaration): NewName | undefined {
    const { word } = this;
    const targeted = this.targetedName(declaration);
    if (targeted !== undefined) return { name: targeted, isChosen: true };
    if (!this.isReserved) return undefined;
    const name = this.requested.find(({ owner }) => owner === "")?.name;
    const isOwn = this.owns(declaration);
    if (isOwn && ((declaration.has(word) && !declaration.isKey) || this.families.has(this.familyOf(declaration)))) {
      return { name: name ?? conventionalName(word), isChosen: name !== undefined };
    }
    if (name === undefined) return undefined;
    if (isOwn || declaration.has(name)) return { name, isChosen: true };
    if (declaration.kind !== "outside" || declaration.isSeen || this.isDefined) return undefined;
    // After the project's own `async` has become `background`, the same command must not go on to a library's.
    if (!this.definesName(name)) return { name, isChosen: true };
    const guess = assumed(
      "likely-name",
      `the project has its own ${quoted(name)}, which is taken to be this one's name too`,
    );
    return declaration.label === "" ? { name, isChosen: true, guess } : undefined;
  }

  /** Whether a new name would change the declaration itself, so that all its places must change with it. */
  isEdited(declaration: Declaration): boolean {
    if (!this.owns(declaration) || !declaration.has(this.word)) return false;
    return this.isReserved || !this.newNames.some((name) => declaration.has(name));
  }

  /** Whether it gets such a name. */
  changes(declaration: Declaration): boolean {
    return this.isEdited(declaration) && this.nameOf(declaration) !== undefined;
  }

  /** Whether it leads to a declaration that is the project's or a target, and gets a new name. */
  renames({ declarations }: Meaning): boolean {
    return declarations.some((it) => (it.kind === "outside" ? this.targetedName(it) : this.nameOf(it)));
  }

  /** The attributes that an object of this class has under the word. */
  attributesOf(of: Value): Declaration[] {
    return [...attributesIn(of, this.word), ...this.made.filter(({ id }) => idsOf(of).includes(id))];
  }

  /** Those that its subclasses have. */
  attributesBelow({ file, node }: ClassValue): readonly Declaration[] {
    return this.byAncestor.get(attributeOf(file, node).id) ?? [];
  }

  private findWritten(): Declaration[] {
    const { files, word } = this;
    const references = files.flatMap((file) => referencesIn(file, word));
    if (!this.isReserved) {
      const parameters = references.filter((it) => it.kind === "variable" && it.node.parent.kind === "Parameter");
      return distinct(parameters.flatMap((it) => declaredAt(this, it)));
    }
    const declared = [
      ...references.flatMap((it) => declaredAt(this, it)),
      ...files.flatMap((file) => stringsHolding(file.syntax, word).flatMap((it) => tupleFieldAt(file, it, word) ?? [])),
    ];
    // Beside a name of the project, `Features(async=True).async` is one too. Alone, it is only a key.
    const made = declared.length > 0 ? references.flatMap((it) => attributesMadeBy(this, it)) : [];
    return distinct([...made, ...declared]);
  }

  private definesName(name: string): boolean {
    const subject = { word: name, isOwnModule: this.isOwnModule };
    const holders = [...this.files, ...(this.files[0]?.modules?.found({ lists: [[name]] }) ?? [])];
    return holders.some((file) => referencesIn(file, name).some((it) => declaredAt(subject, it).length > 0));
  }

  /** Its id, and those of the project's declarations that it overrides. */
  private withRelatives(declaration: Declaration): string[] {
    const bases = isConstructor(declaration) ? [] : overriddenBy(declaration, this.word);
    return [declaration, ...bases.filter((it) => this.owns(it))].map(({ id }) => id);
  }

  private adoptStandIns(target: Declaration): void {
    const family = this.familyOf(target);
    const unnamed = this.written.filter((it) => !this.chosen.has(this.familyOf(it)));
    for (const other of unnamed.filter((it) => standsIn(it, target, this.written))) {
      this.standIns.set(other.id, assumed("exact-callee", `it is taken to stand in for ${quoted(target.label)}`));
      const former = this.familyOf(other);
      for (const [id, it] of this.families) if (it === former) this.families.set(id, family);
    }
  }

  /** After `sys.path.insert(0, "tools")`, `import mail` seems to be a package that is not installed. */
  private homesOfUnseen({ owner, isParameter }: Target): PythonFile[] {
    const [top = ""] = owner.split(".");
    const name = calledAs(outsideParameter(owner));
    const importer = this.files.find(
      ({ syntax, modules }) => [top, name].every((it) => syntax.occurrencesOf(it).length > 0) && !modules?.exists(top),
    );
    return importer && isParameter ? filesHolding(importer, [`def ${name}`, this.word], [`class ${name}`]) : [];
  }

  private resolve({ owner, isParameter }: Target): Declaration[] {
    if (owner === "") return [];
    const declarationsIn = (file: PythonFile, value: Value): Declaration[] => {
      if (isParameter) return this.parametersOf(file, value);
      return value.kind === "module" ? declarationsInModule(this, file, value.name) : attributesIn(value, this.word);
    };
    const found = this.viewpoints.flatMap((file) => {
      // A source that is given as text has no module, so `Client.send` is all of its name.
      const unnamed = isParameter && !file.id ? valuesIn(file, owner) : [];
      return [...valuesAt(file, owner), ...unnamed].flatMap((it) => declarationsIn(file, it));
    });
    return distinct(isParameter ? [...found, outsideParameter(owner)] : found);
  }

  private parametersOf(file: PythonFile, value: Value): Declaration[] {
    if (value.kind === "external") return [outsideParameter(value.name)];
    const declared = functionsOf(value, file.syntax.root).flatMap((it) =>
      it.kind === "function" ? parameterOf(it) : [],
    );
    // The field of a dataclass is its parameter.
    if (declared.length === 0) return value.kind === "module" ? [] : attributesIn(value, this.word);
    // In `class Logged(Mixin, Base)`, the method of `Mixin` overrides that of `Base`.
    const mixedIn = declared.flatMap((it) => {
      if (!it.owner || isConstructor(it) || !this.isEdited(it)) return [];
      return overridesInProject(file, it.owner, ownNameOf(it)).flatMap((of) => methodsOf(of, ownNameOf(it)));
    });
    return [...declared, ...mixedIn];
  }
}

/** Those that an attribute of the class, or of an ancestor, would have. */
function idsOf(of: Value): string[] {
  return mroOf(of).flatMap((it) => (it.kind === "class" ? attributeOf(it.file, it.node).id : []));
}

/** The parameter, attribute, global or module that is defined here. */
function declaredAt(subject: Subject, reference: Reference): Declaration[] {
  const { file } = reference;
  const owner = classDefinedAt(reference);
  if (owner) return [attributeOf(owner.file, owner.node)];
  if (reference.kind === "import")
    return declarationsInModule(subject, file, reference.module).filter(({ kind }) => kind === "module");
  if (reference.kind !== "variable" || reference.variable?.bindings[0]?.name !== reference.node) return [];
  const found = declarationsOfVariable(subject, file, reference.variable);
  return found.filter((it) => it.kind !== "outside" && (it.kind !== "variable" || isGlobal(it)));
}

/** Whether the dotted name is the end of that of its function, class or module. */
export function endsWith({ id }: Declaration, dotted: string, isParameter: boolean): boolean {
  const path = `/${dotted.replaceAll(".", "/")}`;
  return (
    dotted !== "" && (isParameter ? [`${path}:`, `${path}/__init__:`] : [`${path}.`]).some((it) => id.endsWith(it))
  );
}
