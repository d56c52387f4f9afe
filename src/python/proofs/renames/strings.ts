// The strings that are a name, or have it as a part.
import { quoted } from "../../syntax/quoted.js";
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
import { asMethod, closest, lastName, statementOf } from "../../syntax/tree.js";
import { assumed } from "../verdict.js";
import { attributeOf, calledAs, type Declaration, fieldOf } from "./declarations.js";
import { consumingPop, givesAttributes, kwargsOf } from "./keys.js";
import { doubtAt, Meaning, type Site } from "./meaning.js";
import { declarationsInModule, declarationsInValue, declarationsOfVariable, meaningOfAttribute } from "./members.js";
import { mockBehind } from "./mocks.js";
import type { Namer } from "./namer.js";
import { valuesAt } from "./request.js";
import { Trail } from "./trail.js";
import { meaningOfMock } from "./unknown-callees.js";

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
  const sites = (meaning: Meaning, spans = words): Site[] =>
    spans.map(({ start, end }) => ({ file, start, end, kind: "string", node, meaning }));
  const value = stringValue(file.syntax, node) ?? "";
  const named = value === word ? objectNamedIn(file, node) : undefined;
  const key = value === word && !named ? meaningOfKeys(namer, file, node) : undefined;
  if (key) return sites(key).map((it) => ({ ...it, isKey: true }));
  if (!namer.hasMembers) return [];

  const field = tupleFieldAt(file, node, word);
  if (field) return sites(new Meaning([field])).map((it) => ({ ...it, isDefinition: true }));
  if (named?.scope) {
    const variable = file.scopes.memberOf(named.scope, word);
    if (named.scope.kind === "ClassDef") return sites(new Meaning([attributeOf(file, named.scope)]));
    const own = variable
      ? declarationsOfVariable(namer, file, variable)
      : declarationsInModule(namer, file, file.origin?.name ?? ".");
    return sites(new Meaning(own));
  }
  if (named) return sites(meaningOfAttribute(namer, file, named.object, true));
  const dotted = inDottedName(namer, file, value);
  if (dotted) return sites(new Meaning(dotted), words.slice(-1));
  const accessors = inTemplate(namer, file, node);
  if (accessors.length > 0) return accessors;
  const guess = assumed("no-reflection", `${quoted(file.syntax.textOf(node))} is taken not to name it`);
  const members = namer.members.filter(
    ({ kind }) => kind === "module" || !(/[/\\]/.test(value) || value.startsWith(`${word}.`)),
  );
  return mayBeName(node, value, word) ? [doubtAt({ file, start: node.start, end: node.end }, members, guess)] : [];
}

/** For a string that is a key, or a constant that serves as one. */
function meaningOfKeys(namer: Namer, file: PythonFile, node: Str): Meaning | undefined {
  const mapping = mappingWithKey(node);
  // `Mode["async"]` is a member of an Enum.
  const members =
    mapping && namer.members.length > 0
      ? file.valuesOf(mapping).filter((it) => it.kind === "class" && hasEnumMember(it, namer.word))
      : [];
  if (members.length > 0) return new Meaning(members.flatMap((it) => namer.attributesOf(it)));
  if (mapping) return meaningOfKey(namer, file, node, mapping);
  const [target] = node.parent.kind === "Assign" ? node.parent.targets : [];
  const constant = target && file.scopes.variableOf(target);
  const meanings = (constant ? file.scopes.usesOf(constant) : []).flatMap((use) => {
    const holder = mappingWithKey(use);
    return holder ? meaningOfKey(namer, file, use, holder) : [];
  });
  const meaning = meanings.reduce((all, it) => all.add(it), new Meaning());
  meaning.others.push("other code may use this constant too");
  return meanings.length > 0 ? meaning : undefined;
}

/** A key that is stored goes where its mapping goes. One that is read follows the stores, which are tied to it. */
function meaningOfKey(namer: Namer, file: PythonFile, key: Expression, mapping: Expression): Meaning {
  const trail = new Trail(namer);
  const mayFollow = namer.followsKeysIn(file) || namer.members.length > 0;
  const follow = (flow: MappingFlow, after?: NamedKey): void => {
    if (namer.followsKeysIn(file) || flow.setsAttributes || flow.escapes.some(givesAttributes))
      trail.flow(flow, undefined, after);
  };
  if (mapping.kind === "Dict") {
    if (mayFollow) follow(flowOf(file, mapping));
    return trail.meaning;
  }
  const definition = closest(key, "FunctionDef");
  const own = definition && kwargsOf(definition);
  const pop = own && consumingPop(file, own, namer.word);
  const isAfterPop = pop && key.parent !== pop.node.parent && (statementOf(key)?.end ?? 0) > pop.node.start;
  const isStore = classifyUse(file, mapping).kind === "store";
  if (isStore && mayFollow && (!pop || isAfterPop)) follow(flowInto(file, mapping), pop);
  for (const { kind, node } of sourcesOf(file, mapping)) {
    const mocked = kind === "outside" ? mockBehind(file, node) : undefined;
    if (mocked) trail.meaning.add(meaningOfMock(trail, file, mocked));
    else if (kind === "parameter" && node.stars === "**") {
      const { parent } = node;
      const callee =
        parent.kind === "FunctionDef" ? functionOf(file, parent) : ({ kind: "function", file, node: parent } as const);
      if (node !== own || !isAfterPop) trail.ownKwargs(callee);
    } else if (kind !== "written" && !isStore && node.parent.kind !== "Alias") {
      trail.meaning.others.push(`${quoted(file.syntax.textOf(node))} may also have keys from elsewhere`);
    }
  }
  return trail.meaning;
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
  return node.pieces.flatMap(({ text, start }) => {
    const fields = parseFormatTemplate(text) ?? [];
    return fields.flatMap((field) =>
      field.accessors.flatMap((accessor, depth): Site[] => {
        if (accessor.kind !== "attribute" || accessor.text !== namer.word) return [];
        const position =
          field.name === "" ? fields.filter(({ name }) => name === "").indexOf(field) : Number(field.name);
        const argument = args.find(({ keyword }) => keyword === field.name) ?? args[position];
        const isVariable = !argument && call !== undefined && field.name === "self";
        const object = isVariable
          ? file.syntax.nodesOf("self", closest(node, "FunctionDef")?.body).find((it) => it.kind === "Name")
          : argument?.stars
            ? undefined
            : argument?.value;
        const meaning = meaningOfAttribute(namer, file, depth === 0 ? object : undefined, true);
        return [{ file, start: start + accessor.start + 1, end: start + accessor.end, kind: "string", node, meaning }];
      }),
    );
  });
}

function mayBeName({ parent, pieces }: Str, value: string, word: string): boolean {
  const isField = pieces.some(
    (it) => fieldsNamed(it, word, "format").length + fieldsNamed(it, word, "percent").length > 0,
  );
  const isCode = parent.kind === "Argument" && TAKERS_OF_NAMES.includes(lastName(parent.parent.func) ?? "");
  // `"size async".split()`, `"pools/async.py"`
  return (
    isField ||
    isCode ||
    asMethod(parent, "split") !== undefined ||
    (!/\s|^:/.test(value) && value.split(/[.:/\\]/).includes(word))
  );
}

/** Only a declaration that changes takes its documentation along. */
function inDocstring(namer: Namer, file: PythonFile, node: Str): Site[] {
  const { word } = namer;
  const site = ({ start, end }: Span, meaning: Meaning): Site => ({ file, start, end, kind: "string", node, meaning });
  const owner = file.scopes.scopeOf(node);
  const documented = (): Meaning => {
    const callee =
      owner.kind === "FunctionDef"
        ? functionOf(file, owner)
        : owner.kind === "ClassDef"
          ? ({ kind: "class", file, node: owner } as const)
          : undefined;
    const { declarations, guesses } = new Trail(namer).callees(callee ? [callee] : []).meaning;
    return new Meaning(guesses.length > 0 ? [] : declarations.filter((it) => namer.isEdited(it) && namer.nameOf(it)));
  };
  const called = (name: string): Meaning => {
    const named = namer.written.filter((it) => it.kind === "parameter" && calledAs(it) === name);
    const renamed = named.filter((it) => namer.isEdited(it) && namer.nameOf(it));
    const isNear = renamed.length === named.length && renamed.some((it) => it.kind === "parameter" && it.file === file);
    return new Meaning(renamed, isNear ? undefined : assumed("exact-callee", `only the name ${quoted(name)} matches`));
  };
  return node.pieces.flatMap((piece) => [
    ...entriesFor(piece, word).map((it) => site(it, documented())),
    ...keywordsInExamples(piece, word).map((it) => site(it, called(it.callee))),
  ]);
}
