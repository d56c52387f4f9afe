// Where a decorator or a route goes by a name.
import { isPositional } from "../../lexical/item-lists.js";
import {
  flowOf,
  keepsSignature,
  type PythonFile,
  referencesIn,
  type Value,
  type Variable,
} from "../../semantics/index.js";
import { isStandardModule } from "../../stdlib/table.js";
import { stringsHolding, stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { quoted } from "../../syntax/quoted.js";
import { asMethod, lastName } from "../../syntax/tree.js";
import { contains } from "../../text/span.js";
import {
  type Declaration,
  decoratorsOf,
  ownNameOf,
  type ParameterDeclaration,
  withoutArguments,
} from "./declarations.js";
import { doubtAt, guessed, type Site, stringSite } from "./meaning.js";
import type { Namer } from "./namer.js";
import { wordsIn } from "./strings.js";

/** For those of `decorated`, which is the declaration's function or hands its `**kwargs` on to that. */
export function inDecorators(namer: Namer, decorated: ParameterDeclaration, declaration: Declaration): Site[] {
  const { file, node, owner } = decorated;
  const ofClass = owner && ownNameOf(decorated) === "__init__" ? owner.node.decorators : [];
  return [...decoratorsOf(node), ...ofClass].flatMap((decorator) => {
    const named = decorator.kind === "Call" ? namedBy(namer.word, file, decorator, declaration) : [];
    if (named.length > 0 || !mayGoBy(namer, file, decorator, namer.word)) return named;
    return doubtAbout(file, decorator, declaration, "the parameter's name");
  });
}

/** For a function or a class that has the word as its name: `@cli.command()` makes a command of that. */
export function inDecoratorsOfNamed(namer: Namer, file: PythonFile, named: Variable, declaration: Declaration): Site[] {
  return named.bindings
    .flatMap(({ by }) => decoratorsOf(by))
    .filter((it) => mayGoBy(namer, file, it, "__name__"))
    .map((it) => doubtAbout(file, it, declaration, "the name"));
}

function doubtAbout(file: PythonFile, decorator: ast.Expression, declaration: Declaration, what: string): Site {
  const func = withoutArguments(decorator);
  return doubtAt(file, func, [declaration], `${quoted(`@${file.syntax.textOf(func)}`)} is taken not to go by ${what}`);
}

/** Whether the decorator is another package's, or has this word: as a name, a string, or a key that its helpers read. */
function mayGoBy(namer: Namer, file: PythonFile, decorator: ast.Expression, word: string): boolean {
  const func = withoutArguments(decorator);
  const alone = { ...(decorator.parent as ast.FunctionDef | ast.ClassDef), decorators: [decorator] };
  if (asMethod(func, "setter", "getter", "deleter") || keepsSignature(file, alone)) return false;
  // `@send.register` of `singledispatch`
  if (word === namer.word && asMethod(func, "register")) return false;
  return file.valuesOf(func).some((it) => {
    if (it.kind === "external") return isOfOtherPackage(it);
    if ((it.kind !== "function" && it.kind !== "class") || !namer.isOwn(it.file)) return true;
    const { syntax } = it.file;
    const kwargs = syntax.tokensIn(it.node).flatMap((token) => {
      const parameter = token.text === "**" ? syntax.nodeOf(token.next)?.parent : undefined;
      return parameter?.kind === "Parameter" ? parameter : [];
    });
    return (
      stringsHolding(syntax, word, it.node).some((string) => stringValue(syntax, string) === word) ||
      referencesIn(it.file, word).some(({ token }) => contains(it.node, token)) ||
      kwargs.some((parameter) => flowOf(it.file, parameter).keys.some(({ text }) => text === word))
    );
  });
}

export function isOfOtherPackage(value: Value): boolean {
  return value.kind === "external" && value.name.includes(".") && !isStandardModule(value.name.split(".")[0] ?? "");
}

/** `@parametrize("size,async", ...)`, `@route("/<int:async>")` and `@option("--async")`. */
function namedBy(word: string, file: PythonFile, decorator: ast.Call, declaration: Declaration): Site[] {
  const { syntax } = file;
  // The option of `dry_run` is `--dry-run`.
  const strings = stringsHolding(syntax, word.split("_")[0] ?? word, decorator);
  const textOf = (it: ast.Str): string => stringValue(syntax, it) ?? "";
  const isName = (it: ast.Str): boolean => {
    const isValue = it.parent.kind === "Argument" ? !!it.parent.equals : !contains(decorator.arguments[0] ?? it, it);
    return (
      isInRoute(textOf(it), word) ||
      (!isValue &&
        textOf(it)
          .split(/\s*,\s*/)
          .includes(word))
    );
  };
  const meaning = guessed([declaration], "the decorator is taken to name the parameter here");
  const names = strings.filter(isName).flatMap((it) => wordsIn(it, word).slice(-1));
  if (names.length > 0) return names.map((it) => stringSite(file, it, meaning));

  // `option("--async")` keeps its flag, and becomes `option("--async", "later")`.
  const flags = strings.flatMap((it) => textOf(it).replaceAll("-", "_").split("/"));
  const last = decorator.arguments.findLast(isPositional)?.value;
  if (lastName(decorator.func) !== "option" || !flags.includes(`__${word}`) || last?.kind !== "Str") return [];
  const quote = syntax.textOf(last).slice(-1);
  return [{ ...stringSite(file, { start: last.end, end: last.end }, meaning), affixes: [`, ${quote}`, quote] }];
}

/** `path("jobs/<int:async>", views.job)` */
export function inRoutes({ files, word }: Namer, declaration: ParameterDeclaration): Site[] {
  const names = declaration.label.split(".");
  const meaning = guessed([declaration], "the route is taken to name the parameter");
  return files.flatMap((file) => {
    const isBesideView = ({ parent }: ast.Str): boolean =>
      parent.kind === "Argument" && names.some((name) => file.syntax.nodesOf(name, parent.parent).length > 0);
    const routes = file.derived(word, routesWith).filter(isBesideView);
    return routes.flatMap((it) => wordsIn(it, word).slice(-1)).map((it) => stringSite(file, it, meaning));
  });
}

function routesWith({ syntax }: PythonFile, word: string): ast.Str[] {
  return stringsHolding(syntax, word).filter((it) => isInRoute(stringValue(syntax, it) ?? "", word));
}

function isInRoute(text: string, word: string): boolean {
  return text.includes("/") && [`<${word}>`, `:${word}>`, `{${word}}`, `{${word}:`].some((it) => text.includes(it));
}

/** The wrapper that a decorator returns calls the function that it decorates. */
export function isInDecoratorOf(declaration: Declaration, site: Site): boolean {
  if (declaration.kind !== "parameter") return false;
  const decorators = decoratorsOf(declaration.node).flatMap((it) => declaration.file.valuesOf(withoutArguments(it)));
  return decorators.some((it) => it.kind === "function" && it.file.id === site.file.id && contains(it.node, site));
}
