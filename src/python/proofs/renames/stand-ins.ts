// The functions that take another's calls without deriving from it, and so need the same parameter.
import { stringsHolding, stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, lastName, trailingNames } from "../../syntax/tree.js";
import { calledAs, classAround, type Declaration, type ParameterDeclaration } from "./declarations.js";

/** Whether `other` is a method of the same name beside a protocol, or a test puts it in the place of `target`. */
export function standsIn(other: Declaration, target: Declaration, all: readonly Declaration[]): boolean {
  if (other.kind !== "parameter" || target.kind !== "parameter" || other.id === target.id) return false;
  const name = calledAs(target);
  const methods = all.filter((it) => it.kind === "parameter").filter((it) => calledAs(it) === name && classAround(it));
  if (classAround(target) && methods.includes(other)) return methods.some(isOfProtocol);
  const { file, node } = other;
  // `@send.register` of `singledispatch`
  const decorators =
    node.kind === "FunctionDef" ? node.decorators.map((it) => (it.kind === "Call" ? it.func : it)) : [];
  if (decorators.some((it) => lastName(asMethod(it, "register")?.value) === name)) return true;
  const variable = node.kind === "FunctionDef" ? file.scopes.variableOf(node.name) : undefined;
  const uses = node.kind === "Lambda" ? [node] : variable ? file.scopes.usesOf(variable) : [];
  const isName = (it: ast.Expression): boolean =>
    stringsHolding(file.syntax, name, it).some((text) => stringValue(file.syntax, text)?.split(".").at(-1) === name);
  // `mail.send = fake`, `send.side_effect = fake`, `patch("mail.send", fake)`
  return uses.some(({ parent }) =>
    parent.kind === "Assign"
      ? parent.targets.some(
          (it) =>
            it.kind === "Attribute" &&
            trailingNames(it)
              .slice(-2)
              .some((part) => part.endsWith(name)),
        )
      : parent.kind === "Argument" &&
        /patch|setattr|object/.test(lastName(parent.parent.func) ?? "") &&
        parent.parent.arguments.some(({ value }) => isName(value)),
  );
}

function isOfProtocol(method: ParameterDeclaration): boolean {
  const bases = classAround(method)?.node.header?.arguments ?? [];
  return bases.some(({ value }) => lastName(value.kind === "Subscript" ? value.value : value) === "Protocol");
}
