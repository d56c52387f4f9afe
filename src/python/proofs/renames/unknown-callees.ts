// What a keyword may mean where the evaluator does not know the callee. Nearly every answer here rests on a guess.
import { isPositional } from "../../lexical/item-lists.js";
import {
  areAll,
  callablesNamed,
  classOf,
  declaredSignature,
  filesHolding,
  someFileHolding,
  type FunctionValue,
  lookupClassOf,
  memberIn,
  mroOf,
  originOf,
  type PythonFile,
  sourceOf,
  type Value,
  type Values,
  withoutNone,
} from "../../semantics/index.js";
import { standardMethodsTaking } from "../../stdlib/table.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { quoted } from "../../syntax/quoted.js";
import { closest, keywordValue, lastName } from "../../syntax/tree.js";
import { assumed, type Guess } from "../verdict.js";
import {
  attributeOf,
  calledAs,
  decoratorsOf,
  isClassName,
  isField,
  methodsOf,
  outsideParameter,
} from "./declarations.js";
import { type Meaning, meaningOf, union } from "./meaning.js";
import type { Mocked } from "./mocks.js";
import { valuesAt } from "./request.js";
import type { Step, Trail } from "./trail.js";
import { mentionsOf } from "./users.js";

/** These call their `target` or `function` with their `kwargs`. */
const STARTERS: readonly string[] = ["Thread", "Process", "Timer"];

export function guessCallee(trail: Trail, step: Step, func: ast.Expression): Meaning {
  const { file } = step;
  const isNamed = func.kind === "Attribute" || !file.scopes.variableOf(func);
  const name = (isNamed ? lastName(func) : undefined) ?? nameInGetattr(file, func);
  const found =
    (func.kind === "Attribute" ? outsideMethod(trail, file, func) : undefined) ??
    byName(trail, file, name, step) ??
    handedOn(trail, step);
  if (found) return found;
  const hasNoName = name === undefined || (func.kind === "Attribute" && isStored(file, name));
  return hasNoName ? nameless(trail, step) : meaningOf([outsideParameter()]);
}

/** `step` is the assertion, if the keyword is given to one. */
export function meaningOfMock(trail: Trail, file: PythonFile, { values, name }: Mocked, step?: Step): Meaning {
  const known = values.filter((it) => it.kind !== "unknown" || it.file);
  if (known.length > 0) return trail.callees(known);
  return byName(trail, file, name, step) ?? (step ? nameless(trail, step) : meaningOf());
}

/** For the mapping of `Thread(target=send, kwargs=options)` and `run_later(send, options)`. */
export function givenWithCallee(trail: Trail, file: PythonFile, mapping: ast.Argument): Meaning | undefined {
  const call = mapping.parent;
  if (call.kind !== "Call") return undefined;
  const isStarter = mapping.keyword === "kwargs" && file.lastNamesOf(call.func).some((it) => STARTERS.includes(it));
  const given = call.arguments.filter((it) => it !== mapping).map(({ value }) => value);
  const owners = call.func.kind === "Attribute" ? [call.func.value] : [];
  const guess = guessAbout(file, call, "is taken to give these keys to the function that it gets");
  const target = isStarter ? keywordValue(call, "target") : undefined;
  const method = target?.kind === "Attribute" ? target.attr : undefined;
  return amongValues(trail, file, [...given, ...owners], isStarter ? undefined : guess) ?? byName(trail, file, method);
}

/** For a callee that the file cannot import, if it is the project's or a target all the same. */
export function unimported(trail: Trail, dotted: string): Meaning | undefined {
  const { namer } = trail;
  const declaration = outsideParameter(dotted);
  const isTarget = namer.targetedName(declaration) !== undefined;
  // The project's own module, by a search path that kwfix does not know.
  const homes = namer.viewpoints.filter(({ modules }) => modules?.find(dotted.split(".")[0] ?? ""));
  const values = homes.flatMap((it) => valuesAt(it, dotted)).filter(({ kind }) => kind !== "external");
  const own = amongCallees(trail, values);
  if (own) return isTarget ? own : union(meaningOf([], takenForOwn(dotted)), own);
  if (isTarget) return meaningOf([declaration]);

  // Without an installed package, `joblib.memory.Memory` may or may not be `joblib.Memory`.
  const endsOf = (name: string): string => {
    const [top, ...rest] = name.split(".");
    return [top, ...rest.slice(isClassName(rest.at(-2) ?? "") ? -2 : -1)].join(".");
  };
  const like = namer.targets.find((it) => it.kind === "outside" && !it.isSeen && endsOf(it.label) === endsOf(dotted));
  return like && meaningOf([like], assumed("exact-callee", `${quoted(dotted)} is taken for ${quoted(like.label)}`));
}

export function takenForOwn(dotted: string): Guess {
  return assumed("exact-callee", `${quoted(dotted)} cannot be imported from here, and is taken for the project's`);
}

/** `run_later(send, size=1)`, `delayed(send)(size=1)`, `send.delay(size=1)` and `Job.objects.filter(size=1)`. */
export function handedOn(trail: Trail, { file, call }: Step): Meaning | undefined {
  const calls = call.func.kind === "Call" ? [call, call.func] : [call];
  const parts = calls.flatMap((it) => it.arguments.filter(isPositional).map(({ value }) => value));
  for (let at = call.func; at.kind === "Call" || at.kind === "Attribute";) {
    if (at.kind === "Attribute") parts.push(at.value);
    at = at.kind === "Call" ? at.func : at.value;
  }
  return amongValues(trail, file, parts, guessAbout(file, call, "is taken to hand it on"));
}

/** For a method of a class that is not installed. Nothing if the object may be something else. */
function outsideMethod(trail: Trail, file: PythonFile, { value, attr }: ast.Attribute): Meaning | undefined {
  const objects = withoutNone(file.valuesOf(value)).flatMap((it) => enteredOr(file, it));
  const classes = objects.map(lookupClassOf);
  const isInherited = (of: Value, at: number): boolean => objects[at]?.kind === "super" || !memberIn(mroOf(of), attr);
  const bases = classes.filter(isInherited).flatMap(mroOf);
  const methods = bases.flatMap((it) => (it.kind === "external" && it.name.includes(".") ? `${it.name}.${attr}` : []));
  const found = methods.flatMap((it) => unimported(trail, it) ?? []);
  const isCertain = methods.length > 0 && objects.every((it) => it.kind === "super" || classOf(it).kind === "external");
  const best = found.find(({ guesses }) => guesses.length === 0) ?? found[0];
  return best ?? (isCertain ? meaningOf(methods.map(outsideParameter)) : undefined);
}

/** `with Client() as client` gives the client, as far as no source says otherwise. */
function enteredOr(file: PythonFile, value: Value): Values {
  const item = value.kind === "unknown" && value.origin?.kind === "WithItem" ? value.origin : undefined;
  const managers = item && closest(item, "Module") === file.syntax.root ? file.valuesOf(item.manager) : [];
  return areAll(managers, (it) => it.kind === "instance" && it.of.kind === "external") ? managers : [value];
}

/** `anything.send(size=1)` is taken for a call of the `send` that is renamed. Nothing if there is none of that name. */
export function byName(trail: Trail, file: PythonFile, name?: string, step?: Step): Meaning | undefined {
  if (name === undefined) return undefined;
  const { namer } = trail;
  const functions = callablesNamed(file, name).filter((it) => !step || mayTake(it, step.call, namer.word));
  const namesakes = [...functions, ...othersNamed(file, name)].map((it) => trail.callees([it], step));
  // What is computed from `requests` is no `httpx.Client`.
  const origin = step && originOf(file, step.call.func)?.packageName;
  const targets = namer.targets
    .filter((it) => calledAs(it) === name && !namer.isEdited(it))
    .filter(({ id }) => origin === undefined || id.includes(`/${origin}/`));
  const renamed = namesakes.filter((it) => namer.renames(it));
  const rival = namesakes.find((it) => !renamed.includes(it) && it.declarations.length + it.others.length > 0);
  if (renamed.length + targets.length === 0) return namer.isReserved ? rival : undefined;

  const hasRival = rival !== undefined || standardMethodsTaking(name, namer.word).length > 0;
  const reason = hasRival
    ? `another ${quoted(name)} takes it too, and the callee is not known`
    : `only the name ${quoted(name)} matches`;
  // A reserved word is rare enough to speak for itself.
  const isCertain = namer.isReserved && !hasRival && targets.length === 0;
  return union(meaningOf(targets, isCertain ? undefined : assumed("exact-callee", reason)), ...renamed);
}

/** For `action(size=1)`. It may be any function that this file mentions without calling it. */
function nameless(trail: Trail, { file, call }: Step): Meaning {
  const { targets, isReserved, written } = trail.namer;
  const names = new Set([...targets, ...(isReserved ? written : [])].map(calledAs));
  const guess = guessAbout(file, call, "is not known, and is taken for a function that this file hands on");
  const open = { ...meaningOf([outsideParameter()]), isOpen: true, isLookedUp: looksUpByName(file, call) };
  const mentions = [...names].flatMap((name) => mentionsOf(file, name));
  return amongValues(trail, file, mentions, guess) ?? open;
}

/** `getattr(client, verb)` in the same function. */
export function looksUpByName(file: PythonFile, place: ast.Node | undefined): boolean {
  const isNear = (call: ast.Call): boolean => closest(call, "FunctionDef") === closest(place, "FunctionDef");
  return file.callsOf("getattr").some((it) => it.arguments[1]?.value.kind !== "Str" && isNear(it));
}

/** Whether the project puts a value under this name: `self.callback = callback`, a field, or a property. */
function isStored(python: PythonFile, name: string): boolean {
  const holds = (file: PythonFile, node: ast.ClassDef): boolean =>
    isField(attributeOf(file, node), name) ||
    methodsOf({ kind: "class", file, node }, name).some((it) => decoratorsOf(it.node).length > 0);
  return someFileHolding(
    python,
    [[`.${name} =`], [` ${name}:`], [` ${name} =`, "class "], [`def ${name}`]],
    (file) => file.storesUnder(name).length > 0 || file.scopes.classesWith(name).some((it) => holds(file, it)),
  );
}

function amongValues(trail: Trail, file: PythonFile, nodes: ast.Expression[], guess?: Guess): Meaning | undefined {
  const names = nodes.filter(({ kind }) => kind === "Name" || kind === "Attribute");
  const found = amongCallees(
    trail,
    names.flatMap((it) => file.valuesOf(it)),
  );
  return found && union(meaningOf([], guess), found);
}

/** Of the functions and classes among the values, those that lead to a new name. */
function amongCallees(trail: Trail, values: Values): Meaning | undefined {
  const callees = values.filter(({ kind }) => kind === "function" || kind === "class" || kind === "external");
  const renamed = callees.map((it) => trail.callees([it])).filter((it) => trail.namer.renames(it));
  return renamed.length > 0 ? union(...renamed) : undefined;
}

/** The classes of this name, and the methods that have it as an alias, as by `post = send`. */
function othersNamed(python: PythonFile, name: string): Value[] {
  return filesHolding(python, [`class ${name}`], [` ${name} =`, "class "]).flatMap((file) => {
    const classes = file.syntax
      .nodesOf(name)
      .flatMap(({ parent: node }): Value | [] =>
        node?.kind === "ClassDef" && node.name.id === name ? { kind: "class", file, node } : [],
      );
    const members = file.scopes.classesWith(name).flatMap((it) => file.scopes.memberOf(it, name)?.bindings ?? []);
    const aliases = members.flatMap((it) => sourceOf(it.name) ?? []).flatMap((it) => file.valuesOf(it));
    return [...classes, ...aliases.flatMap((it) => (it.kind === "function" ? { ...it, isBound: true } : []))];
  });
}

/** Whether the function can take the call's other keywords. */
function mayTake(callee: FunctionValue, call: ast.Call, word: string): boolean {
  const { keywords, rest } = declaredSignature(callee);
  const others = call.arguments.flatMap(({ keyword }) => (keyword && keyword !== word ? keyword : []));
  return rest !== "none" || others.every((it) => keywords.has(it));
}

/** The `send` of `getattr(client, "send")`. */
function nameInGetattr(file: PythonFile, func: ast.Expression): string | undefined {
  const name = func.kind === "Call" && file.isBuiltin(func.func, "getattr") ? func.arguments[1] : undefined;
  return name && stringValue(file.syntax, name.value);
}

function guessAbout({ syntax }: PythonFile, { func }: ast.Call, clause: string): Guess {
  return assumed("exact-callee", `${syntax.quote(func)} ${clause}`);
}
