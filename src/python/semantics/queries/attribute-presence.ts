import { standardAncestors, standardDefinition, standardMember } from "../../stdlib/table.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { isSequence, keywordValue } from "../../syntax/tree.js";
import { standardClassOf } from "../evaluator/attributes.js";
import { filesOf, isComplete, isMadeClass, lookUp, memberIn, mroOf } from "../evaluator/classes.js";
import { keepsSignature } from "../evaluator/decorators.js";
import { fromStarImports } from "../evaluator/imports.js";
import { maySetAnyAttribute, sharesAttributes, type Store, storesInto } from "../evaluator/stores.js";
import { dottedName } from "../evaluator/modules.js";
import type { PythonFile } from "../evaluator/python-file.js";
import {
  classOf,
  type ClassValue,
  isBound,
  isExact,
  type Value,
  type Values,
  withoutNone,
} from "../evaluator/values.js";
import { mayBeWritten } from "./namespace-uses.js";

export type Presence = "present" | "absent" | "unknown";

const CATCH_ALLS: readonly string[] = ["__getattr__", "__getattribute__"];

/** Whether the object has this attribute, on all that it may be. */
export function presenceOf(python: PythonFile, object: ast.Expression, name: string): Presence {
  const [first = "unknown", ...others] = withoutNone(python.valuesOf(object)).map((value) => {
    const presence = presenceIn(python, value, name);
    // The file that uses an object may add to it.
    const mayBeAdded = (): boolean =>
      python.storesUnder(name).length > 0 ||
      maySetAnyAttribute(python, python.syntax.root) ||
      mayBeFilled(python, object, value);
    return presence === "absent" && (!isExact(value) || mayBeAdded()) ? "unknown" : presence;
  });
  return others.every((other) => other === first) ? first : "unknown";
}

/** An object that sets nothing itself, and is handed to a call, as in `parse_args(namespace=options)`. */
function mayBeFilled({ scopes }: PythonFile, object: ast.Expression, value: Value): boolean {
  const hasNoInit = value.kind === "instance" && value.of.kind === "class" && !lookUp(mroOf(value.of), "__init__");
  const variable = hasNoInit ? scopes.variableOf(object) : undefined;
  return variable !== undefined && scopes.usesOf(variable).some(({ parent }) => parent.kind === "Argument");
}

function hasSlot(mro: Values, name: string): boolean {
  return mro.some((base) => {
    const slots = memberIn([base], "__slots__");
    return slots?.variable.bindings.some(
      ({ by }) =>
        by.kind === "Assign" &&
        isSequence(by.value) &&
        by.value.elts.some((it) => stringValue(slots.owner.file.syntax, it) === name),
    );
  });
}

function presenceIn(python: PythonFile, value: Value, name: string): Presence {
  if (value.kind === "module") return inModule(python, value.name, name);
  const of = classOf(value);
  if (mroOf(of).some((it) => isMadeClass(it) && it.members?.includes(name))) return "present";
  if (of.kind === "class") return inClass(python, value, of, name);
  // A bare name that nothing binds is no module, whatever it is called.
  if (value.kind === "external" && !value.name.includes(".")) return "unknown";
  const standard = value.kind === "external" ? value.name : standardClassOf(value);
  return standard === undefined ? "unknown" : inStandard(standard, name);
}

function inModule(python: PythonFile, module: string, name: string): Presence {
  const found = python.modules?.get(module);
  if (found?.kind === "standard") return inStandard(module, name);
  if (found?.kind !== "source") return "unknown";
  const { file } = found;
  const binds = (it: string): boolean => file.scopes.globalNamed(it) !== undefined;
  if (binds(name) || python.modules?.exists(dottedName(module, name))) return "present";
  if (file.solve(name, fromStarImports).some(isBound)) return "unknown";
  return mayBeWritten(file, file.syntax.root) || binds("__getattr__") ? "unknown" : "absent";
}

function inClass(python: PythonFile, value: Value, of: ClassValue, name: string): Presence {
  const mro = mroOf(of);
  const files = filesOf(mro);
  const isOwn = ({ file, object }: Store): boolean => file.valuesOf(object).some((it) => sharesAttributes(it, value));
  if (lookUp(mro, name) || hasSlot(mro, name) || storesInto(value, name, [python, ...files]).some(isOwn))
    return "present";
  const isDynamic = mro.some((owner) =>
    owner.kind === "class"
      ? maySetAnyAttribute(owner.file, owner.node) ||
        !keepsSignature(owner.file, owner.node) ||
        keywordValue(owner.node.header, "metaclass")
      : owner.kind === "external" && inStandard(owner.name, name) !== "absent",
  );
  const isOpen = of.mayBeSubclass === true || !isComplete(mro) || CATCH_ALLS.some((it) => lookUp(mro, it));
  return isDynamic || isOpen || files.some((file) => file.storesUnder(name).length > 0) ? "unknown" : "absent";
}

/** The table is complete for names such as `from_` and `time`, but may lack one with an inner underscore. */
function inStandard(owner: string, name: string): Presence {
  if (standardMember(owner, name)) return "present";
  const found = standardDefinition(owner);
  const isOpen = CATCH_ALLS.some((it) => standardMember(owner, it)) || standardAncestors(owner).includes("typing.Any");
  return found && found.kind !== "variable" && !isOpen && !name.slice(0, -1).includes("_") ? "absent" : "unknown";
}
