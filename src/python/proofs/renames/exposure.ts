// Where a declaration's name is also a name outside the code: an option, a route, a column, a key of JSON.
import { isPositional } from "../../lexical/item-lists.js";
import { quoted } from "../../quoted.js";
import { hasFields } from "../../semantics/evaluator/classes.js";
import {
  type ClassValue,
  classOf,
  derivesFrom,
  isExternal,
  keepsSignature,
  maySetAnyAttribute,
  mroOf,
  type PythonFile,
  referencesIn,
  type Value,
} from "../../semantics/index.js";
import { contains, type Span } from "../../span.js";
import { isStandardModule } from "../../stdlib/table.js";
import { stringsHolding, stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, lastName } from "../../syntax/tree.js";
import { assumed, type Guess } from "../verdict.js";
import {
  type AttributeDeclaration,
  calledAs,
  type Declaration,
  overriddenBy,
  type ParameterDeclaration,
} from "./declarations.js";
import { doubtAt, Meaning, type Site } from "./meaning.js";
import type { Namer } from "./namer.js";
import { wordsIn } from "./strings.js";

/** These give an object's attributes as keys. */
const DUMPERS: readonly string[] = ["vars", "asdict", "_asdict", "__dict__"];

/** The doubts about a declaration that changes, and the strings that are taken to follow it. */
export function exposureOf(namer: Namer, declaration: Declaration): Site[] {
  if (declaration.kind === "attribute") return ofAttribute(namer, declaration);
  if (declaration.kind !== "parameter") return [];
  const { file, node } = declaration;
  const at = placeOf(file, node.parameters.find(({ target }) => lastName(target) === namer.word)?.target ?? node);
  const foreign = overriddenBy(declaration, namer.word).filter(
    (it) =>
      calledAs(it) === calledAs(declaration) && it.has(namer.word) && (it.kind === "outside" || !namer.isOwn(it.file)),
  );
  return [
    ...foreign.map(({ label }) =>
      doubtAt(at, [declaration], guess(`it overrides ${quoted(label)}, whose callers may give the old name`)),
    ),
    ...inDecorators(namer, declaration, declaration),
    ...inRoutes(namer, declaration),
  ];
}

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
      : doubtAt(placeOf(file, func), [declaration], guess(reason));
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
  const meaning = new Meaning([declaration], guess("the decorator is taken to name the parameter here"));
  const names = strings.filter(isName).flatMap((it) => wordsIn(it, word).slice(-1));
  if (names.length > 0) return names.map((it) => ({ ...placeOf(file, it), kind: "string", meaning }));
  // The option keeps its spelling, and gets the parameter as one more name.
  const last = decorator.arguments.findLast(isPositional)?.value;
  const isOption =
    lastName(decorator.func) === "option" && strings.some((it) => isFlag(stringValue(file.syntax, it) ?? "", word));
  if (!isOption || last?.kind !== "Str") return [];
  const quote = file.syntax.textOf(last).slice(-1);
  return [{ file, start: last.end, end: last.end, kind: "string", meaning, affixes: [`, ${quote}`, quote] }];
}

/** `path("jobs/<int:async>", views.job)` */
function inRoutes({ files, word }: Namer, declaration: ParameterDeclaration): Site[] {
  const names = declaration.label.split(".");
  return files.flatMap((file) =>
    stringsHolding(file.syntax, word).flatMap((node): Site[] => {
      const call =
        node.parent.kind === "Argument" && isInRoute(stringValue(file.syntax, node) ?? "", word)
          ? node.parent.parent
          : undefined;
      if (!call || !names.some((name) => file.syntax.nodesOf(name, call).length > 0)) return [];
      const meaning = new Meaning([declaration], guess("the route is taken to name the parameter"));
      return wordsIn(node, word)
        .slice(-1)
        .map((it) => ({ ...placeOf(file, it), kind: "string", meaning }));
    }),
  );
}

export function isFlag(text: string, word: string): boolean {
  return text.split("/").some((flag) => flag.replaceAll("-", "_") === `__${word}`);
}

function isInRoute(text: string, word: string): boolean {
  return text.includes("/") && [`<${word}>`, `:${word}>`, `{${word}}`, `{${word}:`].some((it) => text.includes(it));
}

function ofAttribute(namer: Namer, declaration: AttributeDeclaration): Site[] {
  const { file, node } = declaration;
  const of: ClassValue | undefined = node.kind === "ClassDef" ? { kind: "class", file, node } : undefined;
  const field = of && file.scopes.memberOf(of.node, namer.word)?.bindings.find(({ by }) => by.kind !== "FunctionDef");
  const doubts: Site[] = [];
  const doubt = (where: PythonFile, span: Span, reason: string): void =>
    void doubts.push(doubtAt(placeOf(where, span), [declaration], guess(reason)));

  const isForeign = (it: Value): boolean => {
    if (it.kind === "class")
      return (
        !namer.isOwn(it.file) ||
        it.node.header?.arguments.some(
          ({ keyword, value }) => keyword === "metaclass" && lastName(value) !== "ABCMeta",
        ) === true
      );
    if (it.kind !== "external") return it.kind === "unknown" && !it.file;
    return (
      isExternal(it, "typing.TypedDict") || (it.name.includes(".") && !isStandardModule(it.name.split(".")[0] ?? ""))
    );
  };
  if (of && field && (mroOf(of).some(isForeign) || (!keepsSignature(file, of.node) && !hasFields(of)))) {
    doubt(
      file,
      field.name,
      `${quoted(declaration.label)} may use the name of its field outside the code, as a column or a key`,
    );
  }

  // With `self.__dict__.update(row)` or `vars(job)`, a key of that spelling is the attribute.
  const isInstance = (it: Value): boolean => {
    const other = classOf(it);
    return of
      ? other.kind === "class" && derivesFrom(other, of)
      : other.kind === "unknown" && other.origin?.start === node.start;
  };
  const dumps = namer.files.flatMap((where) =>
    DUMPERS.flatMap((name) => where.syntax.nodesOf(name)).flatMap((it) => {
      const call = it.parent?.kind === "Call" && it.parent.func === it ? it.parent : undefined;
      const object = call?.arguments[0]?.value ?? (it.kind === "Attribute" ? it.value : undefined);
      const isIndexed = (call ?? it).parent?.kind === "Subscript";
      return object && !isIndexed && where.valuesOf(object).some(isInstance) ? { where, node: call ?? it } : [];
    }),
  );
  for (const { where, node } of dumps) doubt(where, node, `${quoted(where.syntax.textOf(node))} has its name as a key`);
  const isSetByKey =
    of &&
    dumps.length === 0 &&
    (declaration.isMade || mroOf(of).some((it) => it.kind === "class" && maySetAnyAttribute(it.file, it.node)));
  if (isSetByKey) doubt(file, of.node.name, `${quoted(declaration.label)} also sets attributes by computed names`);
  return doubts;
}

function placeOf(file: PythonFile, { start, end }: Span): Span & { readonly file: PythonFile } {
  return { file, start, end };
}

function guess(reason: string): Guess {
  return assumed("no-reflection", reason);
}
