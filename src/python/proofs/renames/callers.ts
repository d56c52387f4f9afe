// A caller need not have the word: `send(**settings)` may get it from a file, a request or a table elsewhere.
import { quoted } from "../../syntax/quoted.js";
import {
  flowOf,
  keepsSignature,
  type MappingFlow,
  type PythonFile,
  sourcesOf,
  type Value,
} from "../../semantics/index.js";
import { isKeyword } from "../../lexical/token.js";
import type * as ast from "../../syntax/nodes.js";
import { lastName } from "../../syntax/tree.js";
import { assumed } from "../verdict.js";
import { calledAs, type Declaration, parameterOf } from "./declarations.js";
import { inDecorators } from "./decorators.js";
import { consumingPop } from "./keys.js";
import { doubtAt, located, type Meaning, type Site, tieTo } from "./meaning.js";
import type { Namer } from "./namer.js";
import { Trail } from "./trail.js";
import { keysOfSource } from "./unpacked.js";
import { givenWithCallee, mentionsOf } from "./unknown-callees.js";

const CONSTRUCTING: readonly string[] = ["__init__", "__new__", "__class__", "__call__"];
const SIGNATURE_PARTS: readonly string[] = ["__kwdefaults__", "__annotations__", "__code__", "__signature__"];
const SIGNATURE_READERS: readonly string[] = [
  "signature",
  "getfullargspec",
  "getargspec",
  "getcallargs",
  "get_type_hints",
];

/** Searches the project for the calls of these declarations, and of the functions that hand `**kwargs` on to them. */
export class Callers {
  readonly doubts: Site[] = [];
  /** By the tie of a key that gets into a mapping from elsewhere, as by `fill(options)`: where that is unpacked. */
  readonly strays = new Map<string, Site>();
  /** The flows of the `**kwargs` that get there, with nothing for those that it does not follow further back. */
  readonly forwarded: (MappingFlow | undefined)[] = [];
  private readonly names: Set<string>;
  private readonly seen = new Set<ast.Node>();
  private readonly files = new Set<PythonFile>();

  /** `renamed` has the ties of the keys that change. */
  constructor(
    private readonly namer: Namer,
    private readonly declarations: readonly Declaration[],
    private readonly renamed: ReadonlySet<string>,
  ) {
    this.names = new Set(declarations.map(calledAs).filter((it) => !it.startsWith("lambda@")));
    const [first] = namer.files;
    const given = new Map(namer.files.map((file) => [file.id, file]));
    for (const name of this.names) {
      const named = declarations.filter((it) => calledAs(it) === name);
      const isFunction = named.length > 0 && named.every(isOfGlobalFunction);
      const as = isFunction ? "global function" : "any callable";
      const holders = first?.modules?.using(name, as).map((it) => given.get(it.id) ?? it) ?? [];
      for (const file of new Set([...holders, ...namer.files]))
        if (file.syntax.occurrencesOf(name).length > 0) this.search(file, name, isFunction);
    }
  }

  /** Whether some code passes one of the functions around, so that a callee without a name may be that one. */
  get isHandedOn(): boolean {
    const isDecorated = (it: Declaration): boolean =>
      it.kind === "parameter" && it.node.kind === "FunctionDef" && !keepsSignature(it.file, it.node);
    return (
      this.declarations.some(isDecorated) ||
      [...this.files].some((file) =>
        [...this.names].some((name) => mentionsOf(file, name).some((it) => this.namedBy(file, it).length > 0)),
      )
    );
  }

  private search(file: PythonFile, name: string, isFunction: boolean): void {
    this.files.add(file);
    for (const { parent, next } of file.syntax.occurrencesOf(name)) {
      // A subclass, and `import send as post`.
      if (parent && isKeyword(parent.previous.previous, "class")) this.names.add(parent.previous.text);
      if (isKeyword(next, "as") && file.syntax.statementAt(next)?.kind === "ImportFrom") this.names.add(next.next.text);
    }
    for (const node of file.syntax.nodesOf(name)) {
      const reached =
        (node.kind === "Name" || node.kind === "Attribute") && isInspected(file, node) ? this.namedBy(file, node) : [];
      const guess = assumed("no-reflection", "its signature is read here, and is taken not to be read by name");
      if (reached.length > 0) this.doubts.push(doubtAt({ file, start: node.start, end: node.end }, reached, guess));
    }
    for (const call of file.unpackingCalls) {
      if (call.kind !== "Call" || this.seen.has(call) || !mayReach(file, call, name, isFunction)) continue;
      this.seen.add(call);
      // With the keyword beside it, a mapping that has the key raises already.
      const isGiven = call.arguments.some((it) => it.equals && file.syntax.firstToken(it).text === this.namer.word);
      const meaning = isGiven ? undefined : this.trail().call(file, call).meaning;
      for (const { stars, value } of call.arguments) if (meaning && stars === "**") this.check(file, value, meaning);
    }
    for (const { parent } of mentionsOf(file, name)) {
      const keys =
        parent.kind === "Argument" ? parent.parent.arguments.find(({ keyword }) => keyword === "kwargs") : undefined;
      const meaning = keys && givenWithCallee(this.trail(), file, keys);
      if (meaning) this.check(file, keys.value, meaning);
    }
  }

  private check(file: PythonFile, mapping: ast.Expression, meaning: Meaning): void {
    const reached = this.reachedBy(meaning);
    const [declaration] = reached;
    for (const source of declaration ? sourcesOf(file, mapping) : []) {
      const reason = `${quoted(file.syntax.textOf(source.node))} is taken not to have the key ${quoted(this.namer.word)}`;
      const doubt = doubtAt(located(file, mapping), reached, assumed("no-reflection", reason));
      const stray = (tie: string): unknown => this.renamed.has(tie) || this.strays.set(tie, doubt);
      if (source.kind === "parameter" && source.node.stars === "**" && declaration) {
        // A guess at each step would lead through the whole project.
        const isEnd = meaning.guesses.length > 0 || consumingPop(file, source.node, this.namer.word) !== undefined;
        const flow = isEnd ? undefined : flowOf(file, source.node);
        this.forwarded.push(flow);
        if (!flow || this.seen.has(source.node)) continue;
        for (const key of flow.keys) if (key.text === this.namer.word && !key.isRead) stray(tieTo(key.file, key.node));
        this.seen.add(source.node);
        const forwarder = parameterOf({ file, node: source.node.parent });
        this.names.add(calledAs(forwarder));
        this.doubts.push(...inDecorators(this.namer, forwarder, declaration));
      } else {
        const keys = keysOfSource(this.namer, file, source);
        keys?.forEach(stray);
        if (!keys) return void this.doubts.push(doubt);
      }
    }
  }

  private namedBy(file: PythonFile, expression: ast.Expression): Declaration[] {
    const callees = file.valuesOf(expression).filter(({ kind }) => kind === "function" || kind === "class");
    return this.reachedBy(this.trail().callees(callees).meaning);
  }

  /** Where a mapping is returned or stored, the call that unpacks it is checked in its own turn. */
  private trail(): Trail {
    return new Trail(this.namer, false);
  }

  private reachedBy(meaning: Meaning): Declaration[] {
    const families = meaning.declarations.map((it) => this.namer.familyOf(it));
    return this.declarations.filter((it) => families.includes(this.namer.familyOf(it)));
  }
}

/** Whether the call is worth following: it has the name, builds an object, or calls a variable. */
function mayReach(file: PythonFile, { func, arguments: args }: ast.Call, name: string, isFunction: boolean): boolean {
  if ([func, ...args.map(({ value }) => value)].some((it) => lastName(it) === name)) return true;
  if (func.kind === "Attribute")
    return (!isFunction && CONSTRUCTING.includes(func.attr)) || lastName(func.value) === name;
  const isOther = (it: Value): boolean =>
    it.kind === "external" ||
    (isFunction && it.kind === "class") ||
    (it.kind === "function" && it.node.kind === "FunctionDef" && it.node.name.id !== name);
  return !file.local.valuesOf(func).every(isOther);
}

/** `inspect.signature(send)`, `send.__kwdefaults__`, and the same for `Client.__init__`. */
function isInspected(file: PythonFile, { parent }: ast.Expression): boolean {
  if (parent.kind === "Attribute")
    return parent.attr === "__init__" ? isInspected(file, parent) : SIGNATURE_PARTS.includes(parent.attr);
  return (
    parent.kind === "Argument" && file.lastNamesOf(parent.parent.func).some((it) => SIGNATURE_READERS.includes(it))
  );
}

function isOfGlobalFunction(it: Declaration): boolean {
  return it.kind === "parameter" && it.node.kind === "FunctionDef" && it.file.scopes.scopeOf(it.node).kind === "Module";
}
