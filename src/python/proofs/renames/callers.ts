// A caller need not have the word: `send(**settings)` may get it from a file, a request or a table elsewhere.
import { addTo } from "../../../util/collections.js";
import { isPositional } from "../../lexical/item-lists.js";
import {
  filesHolding,
  filesOf,
  flowOf,
  keepsSignature,
  mroOf,
  type PythonFile,
  sourcesOf,
  type Value,
} from "../../semantics/index.js";
import type { Place } from "../../semantics/signatures/mapping-flow.js";
import type * as ast from "../../syntax/nodes.js";
import { quoted } from "../../syntax/quoted.js";
import { argumentFor, closest, isSequence, keywordValue, lastName } from "../../syntax/tree.js";
import { contains } from "../../text/span.js";
import { assumed } from "../verdict.js";
import { calledAs, type Declaration, isConstructor, ownNameOf, parameterOf } from "./declarations.js";
import { inDecorators, isInDecoratorOf } from "./decorators.js";
import { consumingPop, tiesInSource } from "./keys.js";
import { doubtAt, guessed, type Meaning, meaningOf, type Site, tieTo } from "./meaning.js";
import type { Namer } from "./namer.js";
import { Trail } from "./trail.js";
import { computedAccesses, holdersOf, mayBeOf, mentionsOf, namesIn, otherNamesIn } from "./users.js";

// These stand for the name of a callee that is a variable or builds an object.
const ANY_FUNCTION = "<function>";
const ANY_CLASS = "<class>";
const CONSTRUCTING: readonly string[] = ["__init__", "__new__", "__class__", "__call__"];
const SIGNATURE_PARTS: readonly string[] = ["__kwdefaults__", "__annotations__", "__code__", "__signature__"];
const SIGNATURE_READERS = /^(signature|get(full)?argspec|getcallargs|get_type_hints)$/;
const MAY_BE_CALLEE = assumed("exact-callee", "the callee is not known, and may be the function that is renamed");

/** Searches the project for the calls of these declarations, and of the functions that hand `**kwargs` on to them. */
export class Callers {
  /** Whether some code passes one of the functions around, so that a callee without a name may be that one. */
  isHandedOn: boolean;
  /** Those of the functions, of their subclasses and aliases, and of what hands `**kwargs` on to them. */
  readonly names: Set<string>;
  private readonly doubts: Site[] = [];
  /** By the tie of a key that gets into a mapping from elsewhere, as by `fill(options)`: where that is unpacked. */
  private readonly strays = new Map<string, Site>();
  private readonly seen = new Set<ast.Node>();

  /** `renamed` has the ties of the keys that change. */
  constructor(
    private readonly namer: Namer,
    private readonly declarations: readonly Declaration[],
    private readonly renamed: ReadonlySet<string>,
  ) {
    this.isHandedOn = declarations.some(
      (it) => it.kind === "parameter" && it.node.kind === "FunctionDef" && !keepsSignature(it.file, it.node),
    );
    this.names = new Set(declarations.map(calledAs).filter((it) => !it.startsWith("lambda@")));
    for (const it of declarations) this.searchClass(it);
    for (const name of this.names) {
      const named = declarations.filter((it) => calledAs(it) === name);
      const isFunction = named.length > 0 && named.every(isOfGlobalFunction);
      for (const file of namer.usersOf(name, isFunction)) this.search(file, name, isFunction);
    }
  }

  /** Those that the search met, and those among the sites that are `left` over from every rename. */
  doubtsWith(left: readonly Site[]): Site[] {
    const { namer, declarations, doubts, strays, isHandedOn } = this;
    if (declarations.length === 0) return [];
    const nameless = left
      .filter(({ meaning }) => meaning.isOpen && (isHandedOn || meaning.isLookedUp))
      .map((site) =>
        namer.isReserved || declarations.some((it) => isInDecoratorOf(it, site))
          ? { ...site, meaning: meaningOf(declarations, MAY_BE_CALLEE) }
          : doubtAt(site.file, site, declarations, MAY_BE_CALLEE),
      );
    const strayKeys = [...strays].map(([tie, unpacking]) => {
      const key = left.find((it) => it.tie === tie);
      const reason = "it is put into a mapping that other code unpacks for the function";
      return key ? { ...key, meaning: guessed(unpacking.meaning.declarations, reason) } : unpacking;
    });
    // Code that has the function can read the names of its parameters.
    const loose = left
      .filter((it) => isHandedOn && !strays.has(it.tie ?? "") && (isKeyOfTable(it) || isLoose(namer, it)))
      .map((it) => doubtAt(it.file, it, declarations, "this string is taken not to name the parameter"));
    return [...doubts, ...nameless, ...loose, ...strayKeys, ...listedBeside(doubts, left)];
  }

  /** For the calls that do not name a method: `cls(**row)` in a base, `instance(**row)`, `getattr(self, verb)(**row)`. */
  private searchClass(declaration: Declaration): void {
    const { owner } = declaration;
    if (!owner) return;
    const [name, method] = [owner.node.name.id, ownNameOf(declaration)];
    const bases = filesOf(mroOf(owner)).filter((it) => this.namer.isOwn(it));
    if (declaration.kind === "attribute" || isConstructor(declaration)) {
      for (const file of bases) this.search(file, name, false);
      return;
    }
    const isCalled = method === "__call__";
    const files = isCalled ? this.namer.usersOf(name, false) : filesHolding(owner.file, [name, "getattr("]);
    for (const file of new Set([...bases, ...files])) {
      const given = isCalled
        ? file.syntax.callsNamed(name)
        : computedAccesses(file, method, (it) => mayBeOf(it, owner));
      for (const node of given) this.follow({ file, node }, [declaration]);
    }
  }

  private search(file: PythonFile, name: string, isFunction: boolean): void {
    for (const other of file.derived(name, otherNamesIn)) this.names.add(other);
    for (const node of file.derived(name, inspectedIn)) {
      const reached = this.namedBy(file, node);
      const reason = "its signature is read here, and is taken not to be read by name";
      if (reached.length > 0) this.doubts.push(doubtAt(file, node, reached, reason));
    }
    const calls = file.derived(undefined, unpackingCallsByName);
    const unnamed = [ANY_FUNCTION, ...(isFunction ? [] : [ANY_CLASS])];
    for (const call of [name, ...unnamed].flatMap((it) => calls.get(it) ?? []))
      if (!this.seen.has(call)) this.checkCall(file, call);
    for (const node of file.derived(name, mentionsOf)) {
      const named = this.namedBy(file, node);
      this.isHandedOn ||= named.length > 0;
      if (named.length > 0) this.follow({ file, node }, named);
      const keys = keywordsGivenWith(node);
      const isUnknownMethod = node.kind === "Attribute" && file.isOfKind(node, "unknown");
      if (keys) this.check(file, keys, isUnknownMethod ? this.declarations.filter((it) => it.owner) : named, false);
    }
  }

  /** For a function that is handed on, as by `HANDLERS = {"send": send}`: the calls of whatever holds it. */
  private follow(value: Place, named: readonly Declaration[]): void {
    const holders = holdersOf([value]);
    if (!holders) this.doubts.push(doubtAt(value.file, value.node, named, "it is handed on too far to follow"));
    for (const { file, node } of holders ?? []) {
      if (node.parent.kind === "Call" && node.parent.func === node) this.checkCall(file, node.parent, named);
    }
  }

  /** `held` is what the callee may be, although the evaluator does not know that. */
  private checkCall(file: PythonFile, call: ast.Call, held: readonly Declaration[] = []): void {
    this.seen.add(call);
    const mappings = call.arguments.filter(({ stars }) => stars === "**");
    // With the keyword beside it, a mapping that has the key raises already.
    const isGiven = call.arguments.some((it) => it.equals && file.syntax.firstToken(it).text === this.namer.word);
    if (isGiven || mappings.length === 0) return;
    // Where a mapping is returned or stored, the call that unpacks it is checked in its own turn.
    const meaning = new Trail(this.namer, false).call(file, call);
    const reached = this.reachedBy(meaning);
    const isCertain = reached.length > 0 && meaning.guesses.length === 0;
    for (const { value } of mappings) this.check(file, value, reached.length > 0 ? reached : held, isCertain);
  }

  /** Only a call that `isCertain` is followed further back: a guess at each step would lead through the whole project. */
  private check(file: PythonFile, mapping: ast.Expression, reached: readonly Declaration[], isCertain: boolean): void {
    const { word } = this.namer;
    const [declaration] = reached;
    if (!declaration) return;
    for (const source of sourcesOf(file, mapping)) {
      const reason = `${file.syntax.quote(source.node)} is taken not to have the key ${quoted(word)}`;
      const doubt = doubtAt(file, mapping, reached, reason);
      const isKwargs = source.kind === "parameter" && source.node.stars === "**";
      if (isKwargs && !isCertain) continue;
      const ties = isKwargs ? this.forwarder(file, source.node, declaration) : tiesInSource(file, source, word);
      if (!ties) return void this.doubts.push(doubt);
      for (const tie of ties) if (!this.renamed.has(tie)) this.strays.set(tie, doubt);
    }
  }

  /** Adds the function with these `**kwargs` to the search, and returns the ties of the keys that are put into them. */
  private forwarder(file: PythonFile, kwargs: ast.Parameter, declaration: Declaration): string[] {
    const { word } = this.namer;
    if (this.seen.has(kwargs) || consumingPop(file, kwargs, word)) return [];
    this.seen.add(kwargs);
    const forwarder = parameterOf({ file, node: kwargs.parent });
    this.names.add(calledAs(forwarder));
    this.doubts.push(...inDecorators(this.namer, forwarder, declaration));
    return flowOf(file, kwargs).keys.flatMap((it) => (it.text === word && !it.isRead ? tieTo(it.file, it.node) : []));
  }

  private namedBy(file: PythonFile, expression: ast.Expression): Declaration[] {
    const callees = file.valuesOf(expression).filter(({ kind }) => kind === "function" || kind === "class");
    return this.reachedBy(new Trail(this.namer, false).callees(callees));
  }

  private reachedBy(meaning: Meaning): Declaration[] {
    const families = meaning.declarations.map((it) => this.namer.familyOf(it));
    return this.declarations.filter((it) => families.includes(this.namer.familyOf(it)));
  }
}

/** The calls with `**`, by the names of what each may call: its callee, that callee's object, and its arguments. */
function unpackingCallsByName(file: PythonFile): ReadonlyMap<string | undefined, ast.Call[]> {
  const namesOf = (callee: Value): string | [] => {
    if (callee.kind === "external") return [];
    if (callee.kind === "class") return ANY_CLASS;
    return callee.kind === "function" && callee.node.kind === "FunctionDef" ? callee.node.name.id : ANY_FUNCTION;
  };
  const calls = new Map<string | undefined, ast.Call[]>();
  for (const call of file.unpackingCalls.filter((it) => it.kind === "Call")) {
    const { func } = call;
    const written = [func, ...call.arguments.map(({ value }) => value)].map(lastName);
    const others =
      func.kind === "Attribute"
        ? [lastName(func.value), CONSTRUCTING.includes(func.attr) ? ANY_CLASS : undefined]
        : file.local.valuesOf(func).flatMap(namesOf);
    for (const name of new Set([...written, ...others])) addTo(calls, name, call);
  }
  return calls;
}

/** The `options` of `Thread(target=send, kwargs=options)` and of `Timer(5, send, [text], options)`. */
function keywordsGivenWith({ parent: given }: ast.Expression): ast.Expression | undefined {
  if (given.kind !== "Argument") return undefined;
  const call = given.parent;
  const at = call.arguments.indexOf(given);
  const args = argumentFor(call, at + 1);
  const hasArgs = isPositional(given) && (isSequence(args) || lastName(args) === "args");
  return hasArgs ? argumentFor(call, at + 2, "kwargs") : keywordValue(call, "kwargs");
}

/** `inspect.signature(send)`, `send.__kwdefaults__`, and the same for `Client.__init__`. */
function inspectedIn(file: PythonFile, name: string): ast.Expression[] {
  const isInspected = ({ parent }: ast.Expression): boolean => {
    if (parent.kind === "Attribute")
      return parent.attr === "__init__" ? isInspected(parent) : SIGNATURE_PARTS.includes(parent.attr);
    return parent.kind === "Argument" && file.lastNamesOf(parent.parent.func).some((it) => SIGNATURE_READERS.test(it));
  };
  return namesIn(file, name).filter(isInspected);
}

function isOfGlobalFunction({ kind, label }: Declaration): boolean {
  return kind === "parameter" && !label.includes(".");
}

/** A string that is just the reserved word, and that kwfix did not follow anywhere. */
function isLoose(namer: Namer, { file, kind, stays, tie, start, end }: Site): boolean {
  if (!namer.isReserved || kind !== "string") return false;
  return tie ? !namer.followsKeysIn(file) : !!stays && file.syntax.source.slice(start + 1, end - 1) === namer.word;
}

/** `translate = {"size": "pool_size"}`, and later `translate.get(name)`. */
function isKeyOfTable({ file, node, tie }: Site): boolean {
  const table = tie && node?.parent?.kind === "Entry" ? node.parent.parent : undefined;
  if (table?.kind !== "Dict") return false;
  return flowOf(file, table).uses.some(({ use }) => use.kind === "read" && use.key.kind !== "Str");
}

/** In `for options in [{"size": 1}, {}]: send(**options)`, the keys that are not followed are most likely those. */
function listedBeside(unpackings: readonly Site[], left: readonly Site[]): Site[] {
  return left.flatMap((site) => {
    const { file, node, tie, meaning } = site;
    const table = tie && meaning.declarations.length === 0 ? closest(node, "Dict", "Call") : undefined;
    const around = isSequence(table?.parent) ? closest(table, "FunctionDef", "For") : undefined;
    const near = around && unpackings.find((it) => it.file === file && contains(around, it));
    const reason = "it is taken for a key of the mapping that is unpacked nearby";
    return near ? { ...site, meaning: guessed(near.meaning.declarations, reason) } : [];
  });
}
