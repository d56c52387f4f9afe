import { quoted } from "../syntax/quoted.js";
import {
  areRelated,
  type ClassValue,
  classOf,
  type FunctionValue,
  keepsSignature,
  maySetAnyAttribute,
  overridesInProject,
  type Patch,
  patchesOf,
  type PythonFile,
  type Value,
  withoutNone,
} from "../semantics/index.js";
import type { CallSite } from "../syntax/nodes.js";
import { lastName } from "../syntax/tree.js";
import { assumed, PROVED, refuted, type Verdict } from "./verdict.js";

/** Whether the call runs the very function or class that kwfix sees. It searches the project. */
export function calleeIsExact(python: PythonFile, { func }: CallSite): Verdict {
  const guess = (reason: string): Verdict => assumed("exact-callee", reason);
  return python.acrossModules((view) => {
    // An annotation may name a protocol, and `super()` may lead to a mixin.
    const receivers = func?.kind === "Attribute" ? view.valuesOf(func.value) : [];
    if (receivers.some((it) => it.kind === "super" || it.isOnlyDeclared)) {
      return guess("the object is taken to be of the class that kwfix sees");
    }
    const callees = func ? withoutNone(view.valuesOf(func)) : [];
    if (callees.length === 0 || !callees.every((it) => isFixed(view, it))) {
      return guess("other code may stand in for the callee that kwfix sees");
    }
    if (func?.kind === "Attribute" && view.derived(undefined, setsComputedNames)) {
      return guess("this file sets attributes by computed names");
    }
    const patches = callees.flatMap((callee) =>
      [...new Set([lastName(func), nameOf(callee)])].flatMap((name) =>
        name === undefined ? [] : view.derived(name, patchesOf).filter((patch) => mayReach(patch, callee)),
      ),
    );
    if (patches.length === 0) return PROVED;
    const name = quoted(lastName(func) ?? "the callee");
    return patches.some(({ file }) => file.id === view.id)
      ? refuted(`this file patches ${name}, so the call may run other code`)
      : guess(`the project patches ${name}`);
  });
}

function setsComputedNames(python: PythonFile): boolean {
  return maySetAnyAttribute(python, python.syntax.root);
}

/** A builtin, a name of another package, a class, or a function that no decorator or subclass replaces. */
function isFixed(python: PythonFile, callee: Value): boolean {
  if (callee.isOnlyDeclared) return false;
  if (callee.kind === "class") return !callee.mayBeSubclass && keepsSignature(callee.file, callee.node);
  if (callee.kind !== "function") return callee.kind === "external";
  const { file, node, receiver, mayBeHidden } = callee;
  if (mayBeHidden || (node.kind === "FunctionDef" && !keepsSignature(file, node))) return false;
  return !receiver?.mayBeSubclass || overridesInProject(python, receiver, nameOf(callee) ?? "").length === 0;
}

function nameOf(callee: Value): string | undefined {
  if (callee.kind === "external") return callee.name.split(".").at(-1);
  const isDefined = (it: Value): it is FunctionValue | ClassValue => it.kind === "function" || it.kind === "class";
  return isDefined(callee) && callee.node.kind !== "Lambda" ? callee.node.name.id : undefined;
}

/** A method is replaced on its class or an object, and anything else on a module. An unknown owner may be either. */
function mayReach({ file, owner }: Patch, callee: Value): boolean {
  const receiver = callee.kind === "function" ? callee.receiver : undefined;
  const isMethod = receiver !== undefined || (callee.kind === "external" && callee.isBound === true);
  return (
    !owner ||
    file.valuesOf(owner).some((value) => {
      const of = classOf(value);
      if (of.kind === "class") return receiver !== undefined && areRelated(of, receiver);
      return value.kind === "module" ? !isMethod : value.kind === "external" || value.kind === "unknown";
    })
  );
}
