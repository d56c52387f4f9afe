// The strings that are a name, or have it as a part.
import {
  classifyUse,
  fieldsNamed,
  hasEnumMember,
  mappingWithKey,
  namesTupleFields,
  objectNamedIn,
  type PythonFile,
  sourcesOf,
} from "../../semantics/index.js";
import { functionOf } from "../../semantics/evaluator/functions.js";
import { flowInto, flowOf, type MappingFlow, type NamedKey } from "../../semantics/signatures/mapping-flow.js";
import type { Span } from "../../text/span.js";
import { entriesFor, keywordsInExamples } from "../../syntax/docstrings.js";
import { stringsHolding, stringValue } from "../../syntax/literals.js";
import type { Expression, Str } from "../../syntax/nodes.js";
import { parseFormatTemplate } from "../../syntax/templates.js";
import { quoted } from "../../syntax/quoted.js";
import { asMethod, closest, lastName, statementOf } from "../../syntax/tree.js";
import { assumed } from "../verdict.js";
import { attributeOf, calledAs, type Declaration, fieldOf, parameterOf } from "./declarations.js";
import { becomesAttributes, consumingPop, kwargsOf } from "./keys.js";
import { doubtAt, type Meaning, meaningOf, type Site, stringSite, tieTo, union } from "./meaning.js";
import { declarationsInModule, declarationsInValue, declarationsOfVariable, meaningOfAttribute } from "./members.js";
import { mockBehind } from "./mocks.js";
import type { Namer } from "./namer.js";
import { valuesAt } from "./request.js";
import { Trail } from "./trail.js";
import { looksUpByName, meaningOfMock } from "./unknown-callees.js";

/** Those that take code or several names in one string. */
export const TAKERS_OF_NAMES: readonly string[] = ["Enum", "IntEnum", "attrgetter", "eval", "exec"];

export function stringSitesIn(namer: Namer, file: PythonFile): Site[] {
  return stringsHolding(file.syntax, namer.word).flatMap((node) => {
    const words = wordsIn(node, namer.word);
    if (words.length === 0) return [];
    return node.parent.kind === "Expr" ? inDocstring(namer, file, node) : inString(namer, file, node, words);
  });
}

/** Where the source of the string has this whole word. */
export function wordsIn({ pieces }: Str, word: string): Span[] {
  return pieces.flatMap(({ text, start }) =>
    [...text.matchAll(/\\.|[\p{L}\p{N}_]+/gu)]
      .filter((it) => it[0] === word)
      .map(({ index }) => ({ start: start + index, end: start + index + word.length })),
  );
}

/** For the `async` of `namedtuple("Job", "name async")`, which defines an attribute and a parameter. */
export function tupleFieldAt(file: PythonFile, node: Str, word: string): Declaration | undefined {
  const call = namesTupleFields(file, node) && wordsIn(node, word).length > 0 ? closest(node, "Call") : undefined;
  return call && fieldOf(file, call);
}

function inString(namer: Namer, file: PythonFile, node: Str, words: readonly Span[]): Site[] {
  const { word } = namer;
  const sites = (meaning: Meaning, spans = words): Site[] => spans.map((it) => stringSite(file, it, meaning, node));
  const value = stringValue(file.syntax, node) ?? "";
  const named = value === word ? objectNamedIn(file, node) : undefined;
  const key = value === word && !named ? meaningOfKeys(namer, file, node) : undefined;
  if (key) return sites(key).map((it) => ({ ...it, tie: tieTo(file, node) }));
  if (!namer.hasMembers) return [];

  const field = tupleFieldAt(file, node, word);
  if (field) return sites(meaningOf([field])).map((it) => ({ ...it, isDefinition: true }));
  // In `__slots__` or `__all__`.
  if (named?.scope?.kind === "ClassDef") return sites(meaningOf([attributeOf(file, named.scope)]));
  if (named?.scope) {
    const variable = file.scopes.memberOf(named.scope, word);
    if (variable) return sites(meaningOf(declarationsOfVariable(namer, file, variable)));
    return sites(meaningOf(declarationsInModule(namer, file, file.origin?.name ?? ".")));
  }
  if (named) return sites(meaningOfAttribute(namer, file, named.object, true));
  const dotted = inDottedName(namer, file, value);
  if (dotted) return sites(meaningOf(dotted), words.slice(-1));
  const accessors = inTemplate(namer, file, node);
  if (accessors.length > 0) return accessors;
  if (!mayBeName(node, value, word)) return [];
  // `"pools/async.py"` and `"async.hub"` can only name a module.
  const isPath = /[/\\]/.test(value) || value.startsWith(`${word}.`);
  const members = namer.members.filter(({ kind }) => kind === "module" || !isPath);
  return [doubtAt(file, node, members, `${file.syntax.quote(node)} is taken not to name it`)];
}

/** For a string that is a key, or a constant that serves as one. */
function meaningOfKeys(namer: Namer, file: PythonFile, node: Str): Meaning | undefined {
  const mapping = mappingWithKey(node);
  // `Mode["async"]` is a member of an Enum.
  const indexed = mapping && namer.members.length > 0 ? file.valuesOf(mapping) : [];
  const enums = indexed.filter((it) => it.kind === "class" && hasEnumMember(it, namer.word));
  if (enums.length > 0) return meaningOf(enums.flatMap((it) => namer.attributesOf(it)));
  if (mapping) return meaningOfKey(namer, file, node, mapping);
  const [target] = node.parent.kind === "Assign" ? node.parent.targets : [];
  const constant = target && file.scopes.variableOf(target);
  const meanings = (constant ? file.scopes.usesOf(constant) : []).flatMap((use) => {
    const holder = mappingWithKey(use);
    return holder ? meaningOfKey(namer, file, use, holder) : [];
  });
  return meanings.length > 0 ? union(...meanings, { others: ["other code may use this constant too"] }) : undefined;
}

/** A key that is stored goes where its mapping goes. One that is read follows the stores, which are tied to it. */
function meaningOfKey(namer: Namer, file: PythonFile, key: Expression, mapping: Expression): Meaning {
  const trail = new Trail(namer);
  const stored = (flow: () => MappingFlow, after?: NamedKey): Meaning => {
    const isFollowed = namer.followsKeysIn(file) || looksUpByName(file, key);
    return isFollowed || (namer.attributes.length > 0 && becomesAttributes(flow()))
      ? trail.flow(flow(), undefined, after)
      : meaningOf();
  };
  if (mapping.kind === "Dict") return stored(() => flowOf(file, mapping));

  const definition = closest(key, "FunctionDef");
  const own = definition && kwargsOf(definition);
  // After `kwargs.pop("size")`, `kwargs["size"]` is another key.
  const pop = own && consumingPop(file, own, namer.word);
  const isAfterPop = pop && key.parent !== pop.node.parent && (statementOf(key)?.end ?? 0) > pop.node.start;
  const isStore = classifyUse(file, mapping).kind === "store";
  const forward = isStore && (!pop || isAfterPop) ? stored(() => flowInto(file, mapping), pop) : {};
  const backward = sourcesOf(file, mapping).map(({ kind, node }) => {
    const mocked = kind === "outside" ? mockBehind(file, node) : undefined;
    if (mocked) return meaningOfMock(trail, file, mocked);
    if (kind === "parameter" && node.stars === "**")
      return node === own && isAfterPop ? {} : trail.ownKwargs(parameterOf({ file, node: node.parent }));
    const isKnown = kind === "written" || isStore || node.parent.kind === "Alias";
    return isKnown ? {} : { others: [`${file.syntax.quote(node)} may also have keys from elsewhere`] };
  });
  return union(forward, ...backward);
}

/** `patch("pools.async.Pool")`, `import_module("pools.async")`, or the entry point `"run = pools.async:main"`. */
function inDottedName(namer: Namer, file: PythonFile, value: string): Declaration[] | undefined {
  const parts = /^(?:[\w-]+\s*=\s*)?([\w.:]+)$/.exec(value)?.[1]?.split(/[.:]/) ?? [];
  const owner = parts.slice(0, Math.max(0, parts.indexOf(namer.word))).join(".");
  if (owner === "" || !file.modules?.exists(parts[0] ?? "")) return undefined;
  const found = file.modules.exists(owner)
    ? declarationsInModule(namer, file, owner)
    : valuesAt(file, owner).flatMap((it) => declarationsInValue(namer, file, it) ?? []);
  return found.length > 0 ? found : undefined;
}

/** The `async` of `"{0.async}".format(job)`. */
function inTemplate(namer: Namer, file: PythonFile, node: Str): Site[] {
  const call = asMethod(node.parent, "format")?.parent;
  const args = call?.kind === "Call" ? call.arguments : [];
  const objectOf = (name: string, position: number): Expression | undefined => {
    const argument = args.find(({ keyword }) => keyword === name) ?? args[position];
    if (argument) return argument.stars ? undefined : argument.value;
    // `"{self.async}".format(**locals())`
    const selves = call && name === "self" ? file.syntax.nodesOf(name, closest(node, "FunctionDef")?.body) : [];
    return selves.find((it) => it.kind === "Name");
  };
  return node.pieces.flatMap(({ text, start }) => {
    const fields = parseFormatTemplate(text) ?? [];
    const unnumbered = fields.filter(({ name }) => name === "");
    return fields.flatMap((field) =>
      field.accessors.flatMap((accessor, depth) => {
        if (accessor.kind !== "attribute" || accessor.text !== namer.word) return [];
        const position = field.name === "" ? unnumbered.indexOf(field) : Number(field.name);
        const meaning = meaningOfAttribute(namer, file, depth === 0 ? objectOf(field.name, position) : undefined, true);
        return stringSite(file, { start: start + accessor.start + 1, end: start + accessor.end }, meaning, node);
      }),
    );
  });
}

function mayBeName({ parent, pieces }: Str, value: string, word: string): boolean {
  const isField = pieces.some((it) => fieldsNamed(it, word, "format")[0] ?? fieldsNamed(it, word, "percent")[0]);
  const isCode = parent.kind === "Argument" && TAKERS_OF_NAMES.includes(lastName(parent.parent.func) ?? "");
  const isSplit = asMethod(parent, "split") !== undefined;
  const isPartOfPath = !/\s|^:/.test(value) && value.split(/[.:/\\]/).includes(word);
  return isField || isCode || isSplit || isPartOfPath;
}

/** Only a declaration that changes takes its documentation along. */
function inDocstring(namer: Namer, file: PythonFile, node: Str): Site[] {
  const documented = (): Meaning => {
    const owner = file.scopes.scopeOf(node);
    if (owner.kind !== "FunctionDef" && owner.kind !== "ClassDef") return meaningOf();
    const callee =
      owner.kind === "ClassDef" ? ({ kind: "class", file, node: owner } as const) : functionOf(file, owner);
    const { declarations, guesses } = new Trail(namer).callees([callee]);
    return meaningOf(guesses.length > 0 ? [] : declarations.filter((it) => namer.changes(it)));
  };
  const called = (name: string): Meaning => {
    const named = namer.written.filter((it) => it.kind === "parameter" && calledAs(it) === name);
    const renamed = named.filter((it) => namer.changes(it));
    const isNear = renamed.length === named.length && renamed.some((it) => it.kind === "parameter" && it.file === file);
    return meaningOf(renamed, isNear ? undefined : assumed("exact-callee", `only the name ${quoted(name)} matches`));
  };
  return node.pieces.flatMap((piece) => [
    ...entriesFor(piece, namer.word).map((it) => stringSite(file, it, documented(), node)),
    ...keywordsInExamples(piece, namer.word).map((it) => stringSite(file, it, called(it.callee), node)),
  ]);
}
