// What can give a word its meaning: a parameter, an attribute, a variable, a module, or something of another package.
import { isMadeClass } from "../../semantics/evaluator/classes.js";
import {
  classDefinedAt,
  classOf,
  type ClassValue,
  type FunctionValue,
  memberIn,
  mroOf,
  type PythonFile,
  referencesIn,
  type Value,
  type Variable,
} from "../../semantics/index.js";
import { overloadsOf } from "../../semantics/signatures/parameters.js";
import { standardDefinition, standardMember } from "../../stdlib/table.js";
import type * as ast from "../../syntax/nodes.js";
import { isAssignment, lastName } from "../../syntax/tree.js";

interface Base<Kind> {
  readonly kind: Kind;
  /**
   * The path of what has it, and then `:` for a parameter or `.` for a member: `/shop/mail/Client/send:`. So overloads
   * and a stub have the id of their function, and each parse of a file gives the same.
   */
  readonly id: string;
  /** What has it, as a message names that: `Client.send`. */
  readonly label: string;
  /** The class of an attribute, or of a method's parameter. */
  readonly owner?: ClassValue;
  /** Whether it is only a key that a function reads from its `**kwargs`. */
  readonly isKey?: boolean;
  /** Whether only a keyword of a class's calls gives it, as with `self.__dict__.update(kwargs)`. */
  readonly isMade?: boolean;
  /** Whether that function, class or module is seen to have this name. */
  has(name: string): boolean;
}

type InSource<Kind, Place> = Base<Kind> & Readonly<{ file: PythonFile } & Place>;

export type ParameterDeclaration = InSource<"parameter", { node: FunctionValue["node"] }>;
/** The node of a named tuple is the call that makes it. */
export type AttributeDeclaration = InSource<"attribute", { node: ast.ClassDef | ast.Call }>;
export type VariableDeclaration = InSource<"variable", { variable: Variable }>;

export type Declaration =
  | ParameterDeclaration
  | AttributeDeclaration
  | VariableDeclaration
  | InSource<"module", { path: string }>
  // Known by its dotted name only, unless it `isSeen` in the standard library's table or an installed package.
  | (Base<"outside"> & { readonly isSeen: boolean });

const CONSTRUCTORS: readonly string[] = ["__init__", "__new__"];

export function parameterOf({ file, node }: Pick<FunctionValue, "file" | "node">): ParameterDeclaration {
  const has = (name: string): boolean =>
    !!parameterNamed(node, name) ||
    (node.kind === "FunctionDef" && overloadsOf(file, node).some((it) => parameterNamed(it, name)));
  const scope = file.scopes.scopeOf(node);
  const isMethod = node.kind === "FunctionDef" && scope.kind === "ClassDef";
  const owner: ClassValue | undefined = isMethod ? { kind: "class", file, node: scope } : undefined;
  const names = namesOf(file, node);
  return { kind: "parameter", id: `${pathOf(file.id, ...names)}:`, label: names.join("."), owner, has, file, node };
}

export function parameterNamed({ parameters }: FunctionValue["node"], name: string): ast.Parameter | undefined {
  return parameters.find(({ target }) => lastName(target) === name);
}

export function attributeOf(file: PythonFile, node: ast.ClassDef): AttributeDeclaration {
  const has = (name: string): boolean =>
    !!file.scopes.memberOf(node, name) || file.derived(name, classesStoring).has(node);
  const owner: ClassValue = { kind: "class", file, node };
  const names = namesOf(file, node);
  return { kind: "attribute", id: `${pathOf(file.id, ...names)}.`, label: names.join("."), owner, has, file, node };
}

/** Those with a `self.name = ...`. */
function classesStoring(file: PythonFile, name: string): ReadonlySet<ast.Node | undefined> {
  return new Set(referencesIn(file, name).map((it) => classDefinedAt(it)?.node));
}

/** For `namedtuple("Job", "size async")`. */
export function fieldOf(file: PythonFile, node: ast.Call): AttributeDeclaration {
  const label = file.syntax.textOf(node.arguments[0] ?? node).replaceAll(/\W/g, "");
  const has = (name: string): boolean =>
    file.valuesOf(node).some((it) => isMadeClass(it) && it.members?.includes(name));
  return { kind: "attribute", id: `${pathOf(file.id, label)}.`, label, has, file, node };
}

/** For a global, or a variable of a function that is no parameter. */
export function variableOf(file: PythonFile, variable: Variable): Declaration {
  const { scope } = variable;
  const has = (name: string): boolean => file.scopes.memberOf(scope, name) !== undefined;
  const id = scope.kind === "Module" ? `${pathOf(file.id)}.` : `${pathOf(file.id)}@${scope.start}`;
  return { kind: "variable", id, label: "", has, file, variable };
}

/** It has the id of its package's global, as `import pools.async` binds that too. `file` is one that imports it. */
export function moduleOf(file: PythonFile, path: string, word: string): Declaration {
  const id = `${pathOf(path).replace(/\/[^/]*$/, "")}.`;
  return { kind: "module", id, label: "", has: (name) => name === word, file, path };
}

/** The parameter of a callee that has only this dotted name. With none, nothing is known of the callee. */
export function outsideParameter(dotted = ""): Declaration {
  const label = dotted.replace(/\.__(init|new)__$/, "");
  const found = label === "" ? undefined : standardDefinition(label);
  const callee =
    found?.kind === "class" ? (standardMember(label, "__init__") ?? standardMember(label, "__new__")) : found;
  const has = (name: string): boolean => callee?.kind === "function" && callee.keywords.includes(name);
  return { kind: "outside", id: `?/${label.replaceAll(".", "/")}:`, label, has, isSeen: found !== undefined };
}

/** For `dotted.word`. `has` is absent if that module or class was not seen. */
export function outsideMember(dotted = "", has?: (name: string) => boolean): Declaration {
  const isStandard = dotted !== "" && !has && standardDefinition(dotted) !== undefined;
  const test = isStandard ? (name: string): boolean => standardMember(dotted, name) !== undefined : has;
  const id = `?/${dotted.replaceAll(".", "/")}.`;
  return { kind: "outside", id, label: dotted, has: test ?? (() => false), isSeen: test !== undefined };
}

/** Whether a class's body, or a named tuple, declares it with a value or a type. Such a class may take it as a keyword. */
export function isField(declaration: Declaration, word: string): boolean {
  if (declaration.kind !== "attribute") return false;
  const { file, node, isMade } = declaration;
  if (node.kind === "Call" || isMade) return true;
  return file.scopes.memberOf(node, word)?.bindings.some(({ by }) => isAssignment(by)) === true;
}

/** Whether a keyword can give it. */
export function takesKeyword(declaration: Declaration, word: string): boolean {
  return declaration.kind === "parameter" || isField(declaration, word);
}

export function isGlobal(declaration: Declaration): boolean {
  return declaration.kind === "variable" && declaration.variable.scope.kind === "Module";
}

export function isConstructor(declaration: Declaration): boolean {
  const name = ownNameOf(declaration);
  return declaration.kind === "outside" ? isClassName(name) : CONSTRUCTORS.includes(name);
}

export function isClassName(name: string): boolean {
  return /^_*[A-Z]/.test(name);
}

/** `__init__` for `Client.__init__`. */
export function ownNameOf({ label }: Declaration): string {
  return label.slice(label.lastIndexOf(".") + 1);
}

/** `Client` for `Client.__init__`. */
export function calledAs(declaration: Declaration): string {
  return declaration.label.split(".").at(CONSTRUCTORS.includes(ownNameOf(declaration)) ? -2 : -1) ?? "";
}

/** The class, and its ancestors, that have an attribute of this name. */
export function attributesIn(value: Value, name: string): AttributeDeclaration[] {
  const all = mroOf(classOf(value)).flatMap((it) => {
    if (it.kind === "class") return attributeOf(it.file, it.node);
    return isMadeClass(it) && it.file ? fieldOf(it.file, it.origin) : [];
  });
  return all.filter((it) => it.has(name));
}

/** What it overrides. A base that is not installed is taken to have the method. */
export function overriddenBy(declaration: Declaration, word: string): Declaration[] {
  const { kind, id, owner } = declaration;
  if (!owner) return [];
  if (kind === "attribute") return attributesIn(owner, word).filter((it) => it.id !== id);
  const method = ownNameOf(declaration);
  const [, ...bases] = mroOf(owner);
  return bases.flatMap((it) =>
    it.kind === "external" ? outsideParameter(`${it.name}.${method}`) : methodsOf(it, method),
  );
}

/** The class's own `def name`, or the function of its `name = function`. */
export function methodsOf(of: Value, name: string): ParameterDeclaration[] {
  if (of.kind !== "class") return [];
  const { file } = of;
  return (memberIn([of], name)?.variable.bindings ?? []).flatMap(({ by }) => {
    if (by.kind === "FunctionDef") return parameterOf({ file, node: by });
    const assigned = by.kind === "Assign" ? file.valuesOf(by.value) : [];
    return assigned.filter((it) => it.kind === "function").map(parameterOf);
  });
}

export function decoratorsOf(node: ast.Node): readonly ast.Expression[] {
  return "decorators" in node ? node.decorators : [];
}

/** The `route` of `@route` and of `@route("/")`. */
export function withoutArguments(decorator: ast.Expression): ast.Expression {
  return decorator.kind === "Call" ? decorator.func : decorator;
}

export function distinct(declarations: readonly Declaration[]): Declaration[] {
  return [...new Map(declarations.map((it) => [it.kind + it.id, it])).values()];
}

function namesOf({ scopes }: PythonFile, definition: ast.Node): string[] {
  const names: string[] = [];
  for (let at = definition; at.parent; at = scopes.scopeOf(at)) {
    names.unshift(at.kind === "FunctionDef" || at.kind === "ClassDef" ? at.name.id : `lambda@${at.start}`);
  }
  return names;
}

/** `/shop/mail/Client` for the `Client` of `/shop/mail.py`. */
function pathOf(file = "", ...names: readonly string[]): string {
  return [file.replaceAll("\\", "/").replace(/(\/__init__)?\.pyi?$/, ""), ...names].join("/");
}
