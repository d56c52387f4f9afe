// Which declarations of a word get a new name, and which.
import { functionsOf } from "../../semantics/signatures/constructors.js";
import {
  classDefinedAt,
  mroOf,
  overridesInProject,
  type PythonFile,
  type Reference,
  referencesIn,
  type Value,
} from "../../semantics/index.js";
import { quoted } from "../../syntax/quoted.js";
import { stringsHolding } from "../../syntax/literals.js";
import { conventionalName, RESERVED_WORDS } from "../../language/words.js";
import { optionNamed } from "../spelling/attribute-spelling.js";
import { assumed, type Guess } from "../verdict.js";
import { connected } from "./connected.js";
import {
  attributeOf,
  attributesIn,
  classAround,
  CONSTRUCTORS,
  type Declaration,
  isKey,
  methodsOf,
  outsideParameter,
  overriddenBy,
  parameterOf,
  takesKeyword,
} from "./declarations.js";
import { declarationsInModule, declarationsInValue, declarationsOfVariable, makesAttributes } from "./members.js";
import { type Renames, type Target, targetsIn, valuesAt, valuesIn } from "./request.js";
import { standsIn } from "./stand-ins.js";
import { tupleFieldAt } from "./strings.js";

export interface Subject {
  readonly word: string;
  /** Tells whether a module's id is that of a file or a folder of the project. */
  readonly isOwnModule: (id: string) => boolean;
}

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
  readonly targets: Declaration[] = [];
  readonly newNames: readonly string[];
  /** Whether it is worth asking where the keys go that a file stores. */
  followsKeysIn: (file: PythonFile) => boolean = () => true;
  private readonly requested: readonly Target[];
  /** For each id, that of the first declaration which must have the same name. */
  private readonly families = new Map<string, string>();
  private readonly chosen = new Map<string, string>();
  /** By id, why a declaration that no target names is taken to change with one. */
  readonly standIns = new Map<string, Guess>();
  private alsoData: boolean | undefined = undefined;

  /** `files` are all that hold the word, each as the view that follows imports. */
  constructor(
    readonly files: readonly PythonFile[],
    readonly word: string,
    renames: Renames,
    readonly isOwnModule: Subject["isOwnModule"],
  ) {
    this.isReserved = RESERVED_WORDS.has(word);
    this.requested = targetsIn(renames).filter((it) => it.word === word);
    this.newNames = [...this.requested.map(({ name }) => name), ...(this.isReserved ? [conventionalName(word)] : [])];
    const all = files.flatMap((file) => [
      ...referencesIn(file, word).flatMap((it) => this.declaredAt(it)),
      ...(this.isReserved ? stringsHolding(file.syntax, word).flatMap((it) => tupleFieldAt(file, it, word) ?? []) : []),
    ]);
    // Beside a name of the project, `Features(async=True).async` is one too. Alone, it is only a key.
    const made =
      this.isReserved && all.length > 0
        ? files.flatMap((file) => referencesIn(file, word).flatMap((it) => this.madeAt(it)))
        : [];
    this.written = [...new Map([...made, ...all].map((it) => [it.kind + it.id, it])).values()];

    const named = this.requested.flatMap((target) => this.resolve(target).map((it) => [it, target.name] as const));
    this.targets.push(...named.map(([it]) => it));
    const lines = [...this.written, ...this.targets].map((it) => this.withRelatives(it));
    for (const family of connected(lines, (ids) => ids)) {
      for (const id of family.flat()) this.families.set(id, family[0]?.[0] ?? id);
    }
    for (const [declaration, name] of named) this.choose(declaration, name);
    for (const [target] of named.filter(([it]) => this.isEdited(it))) {
      const others = this.written.filter(
        (it) => !this.chosen.has(this.familyOf(it)) && standsIn(it, target, this.written),
      );
      const family = this.familyOf(target);
      for (const other of others) {
        this.standIns.set(other.id, assumed("exact-callee", `it is taken to stand in for ${quoted(target.label)}`));
        const former = this.familyOf(other);
        for (const [id, it] of this.families) if (it === former) this.families.set(id, family);
      }
    }
  }

  /** Whether the project defines the word. If it does not, a new name for it is that of another package. */
  get isDefined(): boolean {
    return this.written.length > 0;
  }

  /** The attributes, globals and modules that get a new name. */
  get members(): readonly Declaration[] {
    return this.isReserved
      ? this.written.filter(({ kind }) => kind !== "parameter")
      : this.targets.filter((it) => it.kind === "attribute" && this.isEdited(it));
  }

  /** Whether anything but parameters, keywords and keys can change. */
  get hasMembers(): boolean {
    return this.isReserved || this.members.length > 0;
  }

  /** Whether an object that is not the project's has an attribute of this name, so that an unknown one may too. */
  get isAlsoData(): boolean {
    const isForeign = (file: PythonFile, value: Value): boolean =>
      (value.kind === "instance" || value.kind === "module") &&
      declarationsInValue(this, file, value)?.every(({ kind }) => kind === "outside") === true;
    const showsData = (it: Reference): boolean => {
      return (
        it.kind === "attribute" &&
        !!it.node &&
        it.file.valuesOf(it.node.value).some((value) => isForeign(it.file, value))
      );
    };
    // `SimpleNamespace(async=1)` and `SimpleNamespace(**row)`
    const buildsData = ({ syntax }: PythonFile): boolean =>
      ["SimpleNamespace", "Namespace"]
        .flatMap((it) => syntax.nodesOf(it))
        .some(
          ({ parent }) =>
            parent?.kind === "Call" &&
            parent.arguments.some((it) => it.stars === "**" || syntax.firstToken(it).text === this.word),
        );
    return (this.alsoData ??= this.files.some(
      (file, at) =>
        referencesIn(file, this.word).some(showsData) ||
        buildsData(file) ||
        (at === 0 && optionNamed(file, this.word) === this.word),
    ));
  }

  isOwn(file: PythonFile): boolean {
    return !file.origin || this.isOwnModule(file.id ?? "");
  }

  choose(declaration: Declaration, name: string): void {
    const family = this.familyOf(declaration);
    if (!this.chosen.has(family)) this.chosen.set(family, name);
  }

  /** The same for declarations that override one another. */
  familyOf(declaration: Declaration): string {
    const ids = this.families.has(declaration.id) ? [declaration.id] : this.withRelatives(declaration);
    return ids.map((id) => this.families.get(id)).find((it) => it !== undefined) ?? declaration.id;
  }

  /** The name that a dotted target gives it, or gives what it overrides. */
  targetedName(declaration: Declaration): string | undefined {
    const own = this.chosen.get(this.familyOf(declaration));
    if (own !== undefined || this.requested.every(({ owner }) => owner === "")) return own;
    // A subclass's constructor is its own affair, unless it repeats a parameter that the project renames.
    const bases = overriddenBy(declaration, this.word).filter(
      (it) => !isConstructor(it) || (this.isEdited(it) && declaration.has(this.word)),
    );
    const inherited = bases.map((it) => this.chosen.get(this.familyOf(it))).find((it) => it !== undefined);
    return inherited ?? (this.isReserved ? this.requested.find((it) => endsWith(declaration, it))?.name : undefined);
  }

  /** Nothing if it keeps its name. */
  nameOf(declaration: Declaration): NewName | undefined {
    const { word } = this;
    const targeted = this.targetedName(declaration);
    if (targeted !== undefined) return { name: targeted, isChosen: true };
    if (!this.isReserved) return undefined;
    const name = this.requested.find(({ owner }) => owner === "")?.name;
    const isOwn = declaration.kind !== "outside" && this.isOwn(declaration.file);
    if (isOwn && ((declaration.has(word) && !isKey(declaration)) || this.families.has(this.familyOf(declaration)))) {
      return { name: name ?? conventionalName(word), isChosen: name !== undefined };
    }
    if (name === undefined) return undefined;
    if (isOwn || declaration.has(name)) return { name, isChosen: true };
    if (declaration.kind !== "outside" || declaration.isSeen || this.isDefined) return undefined;
    // After the project's own `async` has become `background`, the same command must not go on to a library's.
    const doubt = assumed(
      "likely-name",
      `the project has its own \`${name}\`, which is taken to be this one's name too`,
    );
    if (!this.definesName(name)) return { name, isChosen: true };
    return declaration.label === "" ? { name, isChosen: true, guess: doubt } : undefined;
  }

  /** Whether the declaration itself changes, so that all its places must change with it. */
  isEdited(declaration: Declaration): boolean {
    if (declaration.kind === "outside" || !this.isOwn(declaration.file) || !declaration.has(this.word)) return false;
    return this.isReserved || !this.newNames.some((name) => declaration.has(name));
  }

  private definesName(name: string): boolean {
    const [file] = this.files;
    const holders = [...this.files, ...(file?.modules?.holding(name) ?? [])];
    const isDefinition = (it: Reference): boolean =>
      declaredAt({ word: name, isOwnModule: this.isOwnModule }, it).length > 0;
    return holders.some((it) => referencesIn(it, name).some(isDefinition));
  }

  private madeAt(reference: Reference): Declaration[] {
    const callee = reference.kind === "keyword" ? reference.node.parent.func : undefined;
    return (callee ? reference.file.valuesOf(callee) : []).flatMap((it) => {
      if (it.kind !== "class" || !this.isOwn(it.file) || !makesAttributes(it)) return [];
      const isTaken = functionsOf(it, it.node).some(
        (init) => init.kind === "function" && takesKeyword(init, this.word),
      );
      const declaration = attributeOf(it.file, it.node);
      return isTaken
        ? []
        : { ...declaration, isMade: true, has: (name) => name === this.word || declaration.has(name) };
    });
  }

  /** The attributes that an object of this class has under the word. */
  attributesOf(of: Value): Declaration[] {
    const ids = mroOf(of).flatMap((it) => (it.kind === "class" ? attributeOf(it.file, it.node).id : []));
    const made = this.written.filter((it) => it.kind === "attribute" && it.isMade && ids.includes(it.id));
    return [...attributesIn(of, this.word), ...made];
  }

  private declaredAt(reference: Reference): Declaration[] {
    const isParameter = reference.kind === "variable" && reference.node.parent.kind === "Parameter";
    return this.isReserved || isParameter ? declaredAt(this, reference) : [];
  }

  /** Its id, and those of the project's declarations that it overrides. */
  private withRelatives(declaration: Declaration): string[] {
    const bases = isConstructor(declaration) ? [] : overriddenBy(declaration, this.word);
    const own = bases.filter((it) => it.kind !== "outside" && this.isOwn(it.file));
    return [declaration, ...own].map(({ id }) => id);
  }

  private resolve({ owner, isParameter }: Target): Declaration[] {
    if (owner === "") return [];
    const viewpoints = new Map(this.files.map((file) => [file.modules, file])).values();
    const found = [...viewpoints].flatMap((file) =>
      valuesAt(file, owner).flatMap((value) => {
        if (isParameter) return this.parametersOf(file, value);
        return value.kind === "module" ? declarationsInModule(this, file, value.name) : attributesIn(value, this.word);
      }),
    );
    // A source that is given as text has no module, so `Client.send` is all of its name.
    const unnamed = this.files
      .filter(({ id }) => !id)
      .flatMap((file) => valuesIn(file, owner).flatMap((it) => (isParameter ? this.parametersOf(file, it) : [])));
    const all = [...found, ...unnamed, ...(isParameter ? [outsideParameter(owner)] : [])];
    return [...new Map(all.map((it) => [it.id, it])).values()];
  }

  private parametersOf(file: PythonFile, value: Value): Declaration[] {
    if (value.kind === "external") return [outsideParameter(value.name)];
    const functions = functionsOf(value, file.syntax.root).filter((it) => it.kind === "function");
    const declared = functions.map(parameterOf);
    // The field of a dataclass is its parameter.
    if (declared.length === 0) return value.kind === "module" ? [] : attributesIn(value, this.word);
    // In `class Logged(Mixin, Base)`, the method of `Mixin` overrides that of `Base`.
    const mixedIn = declared.flatMap((it) => {
      const owner = classAround(it);
      if (!owner || it.node.kind !== "FunctionDef" || isConstructor(it) || !this.isEdited(it)) return [];
      const { id: method } = it.node.name;
      return overridesInProject(file, owner, method).flatMap((of) => methodsOf(of, method));
    });
    return [...declared, ...mixedIn];
  }
}

function declaredAt(subject: Subject, reference: Reference): Declaration[] {
  const { file } = reference;
  const owner = classDefinedAt(reference);
  if (owner) return [attributeOf(owner.file, owner.node)];
  const found =
    reference.kind === "import"
      ? declarationsInModule(subject, file, reference.module).filter(({ kind }) => kind === "module")
      : reference.kind === "variable" && reference.variable?.bindings[0]?.name === reference.node
        ? declarationsOfVariable(subject, file, reference.variable)
        : [];
  return found.filter(({ kind, id }) => kind !== "outside" && /[.:]$/.test(id));
}

function isConstructor({ kind, label }: Declaration): boolean {
  return kind === "outside" ? isClassName(label) : CONSTRUCTORS.includes(label.split(".").at(-1) ?? "");
}

export function isClassName(dotted: string): boolean {
  return /(^|\.)_*[A-Z]\w*$/.test(dotted);
}

/** `workers.async` is enough for `gunicorn.workers.async`. */
function endsWith({ id }: Declaration, { owner, isParameter }: Target): boolean {
  const path = `/${owner.replaceAll(".", "/")}`;
  return owner !== "" && (isParameter ? [`${path}:`, `${path}/__init__:`] : [`${path}.`]).some((it) => id.endsWith(it));
}
