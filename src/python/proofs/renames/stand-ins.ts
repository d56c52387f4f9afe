// The functions that take another's calls without deriving from it, and so need the same parameter.
import { stringsHolding, stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, lastName } from "../../syntax/tree.js";
import { calledAs, type Declaration, decoratorsOf, withoutArguments } from "./declarations.js";

/** Whether `other` is a method of the same name beside a protocol, or a test puts it in the place of `target`. */
export function standsIn(other: Declaration, target: Declaration, all: readonly Declaration[]): boolean {
  if (other.kind !== "parameter" || target.kind !== "parameter" || other.id === target.id) return false;
  const name = calledAs(target);
  const methods = all.filter((it) => it.kind === "parameter" && it.owner && calledAs(it) === name);
  if (target.owner && methods.includes(other)) return methods.some(isOfProtocol);
  const { file, node } = other;
  // `@send.register` of `singledispatch`
  if (decoratorsOf(node).some((it) => lastName(asMethod(withoutArguments(it), "register")?.value) === name))
    return true;

  // `mail.send = fake`, `mock_send.side_effect = fake`
  const isReplaced = (it: ast.Expression): boolean =>
    it.kind === "Attribute" && [it.attr, lastName(it.value)].some((part) => part?.endsWith(name));
  // `patch("mail.send", fake)`, `monkeypatch.setattr(mail, "send", fake)`
  const isPatch = (call: ast.CallSite): boolean =>
    /patch|setattr|object/.test(lastName(call.func) ?? "") &&
    stringsHolding(file.syntax, name, call).some((it) => stringValue(file.syntax, it)?.split(".").at(-1) === name);
  const variable = node.kind === "FunctionDef" ? file.scopes.variableOf(node.name) : undefined;
  return (variable ? file.scopes.usesOf(variable) : [node]).some(({ parent }) =>
    parent.kind === "Assign" ? parent.targets.some(isReplaced) : parent.kind === "Argument" && isPatch(parent.parent),
  );
}

function isOfProtocol({ owner }: Declaration): boolean {
  const bases = owner?.node.header?.arguments ?? [];
  return bases.some(({ value }) => lastName(value.kind === "Subscript" ? value.value : value) === "Protocol");
}
