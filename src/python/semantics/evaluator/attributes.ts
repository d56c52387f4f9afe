import { standardDefinition, standardMember } from "../../stdlib/table.js";
import type * as ast from "../../syntax/nodes.js";
import { PYTHON_2_NAMES, RESERVED_WORDS } from "../../language/words.js";
import { orAnnotated } from "./assignments.js";
import type { PythonFile } from "./python-file.js";
import type { Variable } from "../binding/scopes.js";
import {
  ANY_KEYS,
  classOf,
  type ClassValue,
  dictWith,
  externalInstance,
  type FunctionValue,
  isOverBudget,
  unknown,
  type Value,
  type Values,
} from "./values.js";
import { annotatedValues } from "./annotations.js";
import {
  DICT_CLASSES,
  filesOf,
  hasEnumMember,
  hasFields,
  isMadeClass,
  lookUp,
  memberIn,
  mroOf,
  overridesIn,
  typeOf,
} from "./classes.js";
import { isCachedProperty } from "./decorators.js";
import { resultOfFunction } from "./functions.js";
import { externalIn, moduleMember } from "./imports.js";
import { isSetByName, receiverIn, storesInto, valuesOfStore } from "./stores.js";
import { union, unionOf } from "./union.js";

/** What `node` gives if the part before its dot is `owner`. */
export function attributeOf(python: PythonFile, owner: Value, node: ast.Attribute): Values {
  return memberOfValue(python, owner, repairedNameOf(python, node), node);
}

export function memberOfValue(python: PythonFile, owner: Value, attr: string, node: ast.Node): Values {
  if (attr === "__dict__") return [dictWith(ANY_KEYS)];
  if (owner.kind === "external") return [externalIn(owner.name, attr)];
  if (owner.kind === "module") return ofModule(python, owner.name, attr);
  if (attr === "__class__") return [typeOf(owner, node)];
  const isClass = owner.kind === "class" || isMadeClass(owner);
  if (isClass && hasEnumMember(owner, attr)) return [{ kind: "instance", of: owner, member: attr }];
  if (python.followsImports) return everyBinding(python, owner, attr, node);
  const of = lookupClassOf(owner);
  const found = of.kind === "class" ? fixedMember(of, owner.kind, attr, node) : undefined;
  return found ?? [unknownAttribute(node)];
}

/** `mail.from` counts as the `mail.from_` that it may become, so that a module says the same once it is repaired. */
export function repairedNameOf(python: PythonFile, { attr }: ast.Attribute): string {
  if (!python.followsImports || !RESERVED_WORDS.has(attr)) return attr;
  const isValid = PYTHON_2_NAMES.includes(attr) && python.version.readsAsPython2;
  return isValid || isSetByName(python, attr) ? attr : `${attr}_`;
}

function ofModule(python: PythonFile, module: string, name: string): Values {
  const values = moduleMember(python, module, name);
  if (!python.followsImports) return values;
  // `texts.GREETING = ...` in the file that uses it.
  const stores = storesInto({ kind: "module", name: module }, name, [python]).filter(({ object }) =>
    python.valuesOf(object).some((it) => it.kind === "module" && it.name === module),
  );
  return union(values, unionOf(stores, valuesOfStore));
}

/** Methods, and what a class has under its own name. An instance or a subclass can replace anything else. */
function fixedMember(of: ClassValue, through: Value["kind"], attr: string, node: ast.Node): Values | undefined {
  const member = memberIn(mroOf(of).slice(through === "super" ? 1 : 0), attr);
  if (!member) return undefined;
  return unionOf(member.owner.file.valuesOfMember(member.variable), (value) => {
    if (value.kind === "function" && value.descriptor !== "property") return [lookedUpOn(value, of, through)];
    const isFixed = through === "class" && !of.mayBeSubclass && (value.kind === "class" || value.kind === "external");
    return [isFixed ? value : unknownAttribute(node)];
  });
}

/** The class in which an attribute of this value is looked up. */
export function lookupClassOf(owner: Value): Value {
  return owner.kind === "super" ? owner.of : classOf(owner);
}

/** The function as `Oven.heat`, `oven.heat` or `super().heat` gives it. `through` is the kind of what is before the dot. */
function lookedUpOn(value: FunctionValue, of: ClassValue, through: Value["kind"]): FunctionValue {
  const isBound = value.descriptor === "classmethod" || (through !== "class" && !value.descriptor);
  const mayBeReplaced = value.mayBeReplaced === true || of.mayBeSubclass === true || through === "super";
  // In `Base.method(self)`, the object may be of any subclass.
  const isOpened = (through === "super" || !isBound) && !of.mayBeSubclass;
  const receiver = isOpened ? { ...of, mayBeSubclass: true } : of;
  return { ...value, isBound: isBound || value.isBound, mayBeReplaced, receiver };
}

/** What any visible binding gives the attribute: in the class or an ancestor, in a subclass, or by a store. */
export function everyBinding(python: PythonFile, owner: Value, name: string, place: ast.Node): Values {
  const of = lookupClassOf(owner);
  if (of.kind !== "class") return ofStandardClass(standardClassOf(owner), name, true, place);
  const mro = mroOf(of);
  const inherited = fromClasses(mro.slice(owner.kind === "super" ? 1 : 0), of, owner.kind, name, place);
  if (owner.kind === "super") return inherited ?? [unknownAttribute(place)];
  const files = [python, ...filesOf(mro)];
  const member = memberIn(mro, name);
  const isMethod = member?.variable.bindings.some(
    ({ by }) => by.kind === "FunctionDef" && !isCachedProperty(member.owner.file, by),
  );
  // A loose `job.run = ...` is far likelier to go into some other object than to replace this method.
  const stores = storesInto(owner, name, files).filter((store) => !isMethod || receiverIn(store));
  if (!inherited && stores.length === 0) return [{ ...unknownAttribute(place), isOverBudget: mro.some(isOverBudget) }];
  // A store into `mail.from` becomes one into `mail.from_`.
  const reserved = name.slice(0, -1);
  if (name.endsWith("_") && RESERVED_WORDS.has(reserved)) stores.push(...storesInto(owner, reserved, files));
  const subclasses = of.mayBeSubclass && !isMethod ? overridesIn(files, of, name) : [];
  const overriding = subclasses.map((it) => fromClasses([it], it, owner.kind, name, place) ?? []);
  return unionOf([inherited ?? [], ...overriding, ...stores.map(valuesOfStore)], (values) => values);
}

/** The attribute as the first class of `mro` that has it gives it to `of`, or to an instance of that. */
export function fromClasses(
  mro: Values,
  of: ClassValue,
  through: Value["kind"],
  name: string,
  place: ast.Node,
): Values | undefined {
  const found = lookUp(mro, name);
  if (!found) return undefined;
  if (found.kind === "fields") return [{ ...unknown("is generated", found.owner.node), file: found.owner.file }];
  if (found.kind === "standard") {
    const values = ofStandardClass(found.owner, name, through !== "class", place);
    return found.mayBeHidden ? union(values, [unknownAttribute(place)]) : values;
  }
  return unionOf(declaredValues(found.owner, found.variable), (value) => {
    if (value.kind === "function") {
      const method = { ...lookedUpOn(value, of, through), mayBeHidden: found.mayBeHidden };
      if (value.descriptor !== "property") return [method];
      if (through === "class") return [unknownAttribute(place)];
      // It is an attribute like one that `__init__` stores, so only the subclasses in sight count.
      const isAttribute = value.node.kind === "FunctionDef" && isCachedProperty(value.file, value.node);
      return resultOfFunction(isAttribute ? { ...method, mayBeReplaced: value.mayBeReplaced } : method, place);
    }
    const isDescriptor = value.kind === "instance" && memberIn(mroOf(value.of), "__get__") !== undefined;
    // After `size = len` in a class `self.size` stays unbound, but after `join = os.path.join` it is a method.
    const isUnclear = value.kind === "external" && standardDefinition(value.name)?.kind === "function";
    return [isDescriptor || isUnclear || hasEnumMember(found.owner, name) ? unknownAttribute(place) : value];
  });
}

/** A field gets its value from whoever builds the instance, so its annotation counts too. */
function declaredValues(owner: ClassValue, variable: Variable): Values {
  const { file } = owner;
  const values = file.valuesOfMember(variable);
  const declaration = variable.bindings.find(({ by }) => by.kind === "AnnAssign")?.by;
  if (declaration?.kind !== "AnnAssign") return values;
  if (file.origin?.isStub) return annotatedValues(file, declaration.annotation);
  if (declaration.value && !hasFields(owner)) return orAnnotated(file, values, declaration.annotation);
  const defaults = values.filter(({ kind }) => kind !== "unknown" && kind !== "instance");
  return union(annotatedValues(file, declaration.annotation), defaults);
}

/** The dotted name of a value's class, if the standard library may have it. */
export function standardClassOf(value: Value): string | undefined {
  switch (value.kind) {
    case "str":
      return "str";
    case "dict":
      return DICT_CLASSES[value.type];
    case "sequence":
      return value.type === "iterator" ? undefined : value.type;
    case "scalar":
      return value.type === "bytes" ? "bytes" : undefined;
    case "instance":
      // `open` gives one of several classes.
      return value.of.kind === "external" && value.of.name !== "io.IOBase" ? value.of.name : undefined;
    default:
      return undefined;
  }
}

function ofStandardClass(owner: string | undefined, name: string, isBound: boolean, place: ast.Node): Values {
  const found = owner === undefined ? undefined : standardDefinition(owner);
  const member = found?.kind === "class" ? standardMember(found.name, name) : undefined;
  if (owner === undefined || !member) return [unknownAttribute(place)];
  if (member.kind === "variable") return instanceNamed(member.of, owner) ?? [unknownAttribute(place)];
  return [{ ...externalIn(owner, name), isBound: isBound && name !== "__new__" }];
}

/** An instance of a class that the standard library's table names, where `self` stands for `owner`. */
export function instanceNamed(name: string | undefined, owner: string): Values | undefined {
  const found = name === undefined ? undefined : standardDefinition(name === "self" ? owner : name);
  return found?.kind === "class" ? [externalInstance(found.name)] : undefined;
}

export function unknownAttribute(node: ast.Node): Value {
  return unknown("is an attribute", node);
}
