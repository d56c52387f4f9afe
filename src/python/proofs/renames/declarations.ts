// What can give a word its meaning: a parameter, an attribute, a variable, a module, or something of another package.
import type { Binding } from "../../semantics/binding/bindings.js";
import type { Variable } from "../../semantics/binding/scopes.js";
import { filesOf, memberIn, mroOf } from "../../semantics/evaluator/classes.js";
import { isMadeClass } from "../../semantics/evaluator/made-classes.js";
import type { PythonFile } from "../../semantics/evaluator/python-file.js";
import { receiverIn } from "../../semantics/evaluator/stores.js";
import { type ClassValue, classOf, type FunctionValue, type Value } from "../../semantics/evaluator/values.js";
import { declaredSignature, overloadsOf } from "../../semantics/signatures/parameters.js";
import { standardDefinition, standardMember } from "../../stdlib/table.js";
import type * as ast from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";

interface Base {
  /**
   * The path of its owner, and then `:` for a parameter or `.` for a member: `/shop/mail/Client/send:`. So overloads
   * and a stub have the id of their function, and each parse of a file gives the same.
   */
  readonly id: string;
  /** The owner, as a message names it. */
  readonly label: string;
  /** Whether the owner is seen to have this name. */
  has(name: string): boolean;
}

export type Declaration = Base &
  (
    | {
        readonly kind: "parameter";
        readonly file: PythonFile;
        readonly node: FunctionValue["node"];
        /** Whether it is only a key that the function reads from its `**kwargs`. */
        readonly isKey?: boolean;
      }
    // The node of a named tuple is the call that makes it.
    | {
        readonly kind: "attribute";
        readonly file: PythonFile;
        readonly node: ast.ClassDef | ast.Call;
        /** Whether only a keyword of the class's calls gives it, as with `self.__dict__.update(kwargs)`. */
        readonly isMade?: boolean;
      }
    | { readonly kind: "variable"; readonly file: PythonFile; readonly variable: Variable }
    | { readonly kind: "module"; readonly file: PythonFile; readonly path: string }
    // Known by its dotted name only, unless it `isSeen` in the standard library's table or an installed package.
    | { readonly kind: "outside"; readonly isSeen: boolean }
  );

export type ParameterDeclaration = Declaration & { readonly kind: "parameter" };
export type AttributeDeclaration = Declaration & { readonly kind: "attribute" };

export const CONSTRUCTORS: readonly string[] = ["__init__", "__new__"];

export function parameterOf({ file, node }: Pick<FunctionValue, "file" | "node">): ParameterDeclaration {
  const has = (name: string): boolean =>
    [node, ...(node.kind === "FunctionDef" ? overloadsOf(file, node) : [])].some(({ parameters }) =>
      parameters.some(({ target }) => lastName(target) === name),
    );
  const names = namesOf(file, node);
  return { kind: "parameter", id: `${pathOf(file.id, ...names)}:`, label: names.join("."), has, file, node };
}

export function isKey(declaration: Declaration): boolean {
  return declaration.kind === "parameter" && declaration.isKey === true;
}

/** Whether a keyword can name the parameter, which rules out `*name` and one before `/`. */
export function takesKeyword(callee: FunctionValue, name: string): boolean {
  return declaredSignature(callee).keywords.has(name);
}

export function attributeOf(file: PythonFile, node: ast.ClassDef): AttributeDeclaration {
  const isOwnStore = (name: string): boolean =>
    file.storesUnder(name).some((store) => {
      const receiver = store.node.kind === "Attribute" ? receiverIn(store) : undefined;
      const of = receiver && classOf(receiver);
      return of?.kind === "class" && of.node === node;
    });
  const has = (name: string): boolean => file.scopes.memberOf(node, name) !== undefined || isOwnStore(name);
  const names = namesOf(file, node);
  return { kind: "attribute", id: `${pathOf(file.id, ...names)}.`, label: names.join("."), has, file, node };
}

/** For `namedtuple("Job", "size async")`. */
export function fieldOf(file: PythonFile, node: ast.Call): AttributeDeclaration {
  const label = file.syntax.textOf(node.arguments[0] ?? node).replaceAll(/\W/g, "");
  const has = (name: string): boolean =>
    file.valuesOf(node).some((it) => isMadeClass(it) && it.members?.includes(name));
  return { kind: "attribute", id: `${pathOf(file.id, label)}.`, label, has, file, node };
}

/** Whether a class's body, or a named tuple, declares it with a value or a type. Such a class may take it as a keyword. */
export function isField(declaration: Declaration, word: string): boolean {
  if (declaration.kind !== "attribute") return false;
  const { file, node } = declaration;
  const isDeclared = ({ by }: Binding): boolean => by.kind === "Assign" || by.kind === "AnnAssign";
  return (
    node.kind === "Call" ||
    declaration.isMade === true ||
    file.scopes.memberOf(node, word)?.bindings.some(isDeclared) === true
  );
}

/** The class, and its ancestors, that have an attribute of this name. */
export function attributesIn(value: Value, name: string): AttributeDeclaration[] {
  const all = mroOf(classOf(value)).flatMap((it) => {
    if (it.kind === "class") return attributeOf(it.file, it.node);
    return isMadeClass(it) && it.file ? fieldOf(it.file, it.origin) : [];
  });
  return all.filter((it) => it.has(name));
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

/** `has` is absent if the owner was not seen. */
export function outsideMember(owner = "", has?: (name: string) => boolean): Declaration {
  const isStandard = owner !== "" && !has && standardDefinition(owner) !== undefined;
  const test = isStandard ? (name: string): boolean => standardMember(owner, name) !== undefined : has;
  const id = `?/${owner.replaceAll(".", "/")}.`;
  return { kind: "outside", id, label: owner, has: test ?? (() => false), isSeen: test !== undefined };
}

/** The class in whose body a function is defined. */
export function classAround({ file, node }: ParameterDeclaration): ClassValue | undefined {
  const owner = file.scopes.scopeOf(node);
  return node.kind === "FunctionDef" && owner.kind === "ClassDef" ? { kind: "class", file, node: owner } : undefined;
}

/** The name by which code calls the function. */
export function calledAs(declaration: Declaration): string {
  const names = declaration.label.split(".");
  return names.at(CONSTRUCTORS.includes(names.at(-1) ?? "") ? -2 : -1) ?? "";
}

/** What it overrides. A base that is not installed is taken to have the method. */
export function overriddenBy(declaration: Declaration, word: string): Declaration[] {
  if (declaration.kind === "attribute" && declaration.node.kind === "ClassDef") {
    return attributesIn({ kind: "class", file: declaration.file, node: declaration.node }, word).filter(
      ({ id }) => id !== declaration.id,
    );
  }
  const owner = declaration.kind === "parameter" && classAround(declaration);
  if (!owner || declaration.node.kind !== "FunctionDef") return [];
  const { id: method } = declaration.node.name;
  return mroOf(owner)
    .slice(1)
    .flatMap((base) =>
      base.kind === "external" ? outsideParameter(`${base.name}.${method}`) : methodsOf(base, method),
    );
}

export function methodsOf(of: Value, name: string): ParameterDeclaration[] {
  const [file] = filesOf([of]);
  const bindings = memberIn([of], name)?.variable.bindings ?? [];
  return bindings.flatMap(({ by }) => (file && by.kind === "FunctionDef" ? parameterOf({ file, node: by }) : []));
}

function namesOf({ scopes }: PythonFile, definition: ast.Node): string[] {
  const names: string[] = [];
  for (let at = definition; at.parent; at = scopes.scopeOf(at)) {
    names.unshift(at.kind === "FunctionDef" || at.kind === "ClassDef" ? at.name.id : `lambda@${at.start}`);
  }
  return names;
}

function pathOf(file = "", ...names: readonly string[]): string {
  return [file.replaceAll("\\", "/").replace(/(\/__init__)?\.pyi?$/, ""), ...names].join("/");
}
