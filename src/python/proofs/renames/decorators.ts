// Where a decorator or a route gives a parameter by its name.
import { isPositional } from "../../lexical/item-lists.js";
import { quoted } from "../../syntax/quoted.js";
import { keepsSignature, type PythonFile, referencesIn, type Value } from "../../semantics/index.js";
import { contains } from "../../text/span.js";
import { isStandardModule } from "../../stdlib/table.js";
import { stringsHolding, stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, lastName } from "../../syntax/tree.js";
import { assumed } from "../verdict.js";
import type { Declaration, ParameterDeclaration } from "./declarations.js";
import { doubtAt, located, Meaning, type Site } from "./meaning.js";
import type { Namer } from "./namer.js";
import { wordsIn } from "./strings.js";

/** For those of `decorated`, which is the declaration's function or hands its `**kwargs` on to that. */
export function inDecorators(namer: Namer, { file, node }: ParameterDeclaration, declaration: Declaration): Site[] {
  const owner = file.scopes.scopeOf(node);
  const isConstructor = node.kind === "FunctionDef" && node.name.id === "__init__" && owner.kind === "ClassDef";
  const decorators =
    node.kind === "FunctionDef" ? [...node.decorators, ...(isConstructor ? owner.decorators : [])] : [];
  return decorators.flatMap((decorator) => {
    const named = namedBy(namer, file, decorator, declaration);
    if (named.length > 0 || node.kind === "Lambda" || keepsSignature(file, { ...node, decorators: [decorator] }))
      return named;
    const func = decorator.kind === "Call" ? decorator.func : decorator;
    const isHarmless = (it: Value): boolean => {
      if (it.kind === "external") return !it.name.includes(".") || isStandardModule(it.name.split(".")[0] ?? "");
      if ((it.kind !== "function" && it.kind !== "class") || !namer.isOwn(it.file)) return false;
      const mentions = [
        ...stringsHolding(it.file.syntax, namer.word, it.node).filter(
          (it) => stringValue(file.syntax, it) === namer.word,
        ),
        ...referencesIn(it.file, namer.word).map(({ token }) => token),
      ];
      return !mentions.some((mention) => contains(it.node, mention));
    };
    const isAccessor = asMethod(func, "setter", "getter", "deleter", "register") !== undefined;
    const reason = `${quoted(`@${file.syntax.textOf(func)}`)} is taken not to go by the parameter's name`;
    return isAccessor || file.valuesOf(func).every(isHarmless)
      ? []
      : doubtAt(located(file, func), [declaration], assumed("no-reflection", reason));
  });
}

/** `@parametrize("size,async", ...)`, `@route("/<int:async>")` and `@option("--async")`. */
function namedBy({ word }: Namer, file: PythonFile, decorator: ast.Expression, declaration: Declaration): Site[] {
  if (decorator.kind !== "Call") return [];
  const strings = stringsHolding(file.syntax, word.split("_")[0] ?? word, decorator);
  const isName = (it: ast.Str): boolean => {
    const text = stringValue(file.syntax, it) ?? "";
    const isValue = it.parent.kind === "Argument" ? !!it.parent.equals : !contains(decorator.arguments[0] ?? it, it);
    return isInRoute(text, word) || (!isValue && text.split(/\s*,\s*/).includes(word));
  };
  const meaning = new Meaning(
    [declaration],
    assumed("no-reflection", "the decorator is taken to name the parameter here"),
  );
  const names = strings.filter(isName).flatMap((it) => wordsIn(it, word).slice(-1));
  if (names.length > 0) return names.map((it) => ({ ...located(file, it), kind: "string", meaning }));
  // The option keeps its spelling, and gets the parameter as one more name.
  const last = decorator.arguments.findLast(isPositional)?.value;
  const isOption =
    lastName(decorator.func) === "option" && strings.some((it) => isFlag(stringValue(file.syntax, it) ?? "", word));
  if (!isOption || last?.kind !== "Str") return [];
  const quote = file.syntax.textOf(last).slice(-1);
  return [{ file, start: last.end, end: last.end, kind: "string", meaning, affixes: [`, ${quote}`, quote] }];
}

/** `path("jobs/<int:async>", views.job)` */
export function inRoutes({ files, word }: Namer, declaration: ParameterDeclaration): Site[] {
  const names = declaration.label.split(".");
  return files.flatMap((file) =>
    stringsHolding(file.syntax, word).flatMap((node): Site[] => {
      const call =
        node.parent.kind === "Argument" && isInRoute(stringValue(file.syntax, node) ?? "", word)
          ? node.parent.parent
          : undefined;
      if (!call || !names.some((name) => file.syntax.nodesOf(name, call).length > 0)) return [];
      const meaning = new Meaning([declaration], assumed("no-reflection", "the route is taken to name the parameter"));
      return wordsIn(node, word)
        .slice(-1)
        .map((it) => ({ ...located(file, it), kind: "string", meaning }));
    }),
  );
}

function isFlag(text: string, word: string): boolean {
  return text.split("/").some((flag) => flag.replaceAll("-", "_") === `__${word}`);
}

function isInRoute(text: string, word: string): boolean {
  return text.includes("/") && [`<${word}>`, `:${word}>`, `{${word}}`, `{${word}:`].some((it) => text.includes(it));
}
