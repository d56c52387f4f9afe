// Where a keyword goes: through callees, their `**kwargs`, dicts and `partial`, to the declarations that take it.
import { isPositional } from "../../lexical/item-lists.js";
import { fromClasses } from "../../semantics/evaluator/attributes.js";
import { functionOf } from "../../semantics/evaluator/functions.js";
import { isMadeClass } from "../../semantics/evaluator/made-classes.js";
import {
  argumentUseOf,
  type ClassValue,
  declaredSignature,
  type Escape,
  flowOf,
  type FunctionValue,
  isExternal,
  literalsBehind,
  type MappingFlow,
  mroOf,
  type NamedKey,
  overridesInProject,
  parameterFor,
  type PythonFile,
  sourcesOf,
  textsIn,
  type Value,
  type Values,
  valuesCalledBy,
  withoutNone,
} from "../../semantics/index.js";
import { functionsOf } from "../../semantics/signatures/constructors.js";
import { copiedClassesOf, positionOfCalled } from "../../semantics/signatures/forwarders.js";
import { flowOfBuiltDict } from "../../semantics/signatures/mapping-flow.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { formatFieldNames } from "../../syntax/templates.js";
import { quoted } from "../../syntax/quoted.js";
import { asMethod, keywordValue, statementOf } from "../../syntax/tree.js";
import { contains } from "../../text/span.js";
import { isFragment } from "../fragments.js";
import { assumed, refuted } from "../verdict.js";
import { type Declaration, isField, outsideParameter, type ParameterDeclaration, parameterOf } from "./declarations.js";
import { becomesAttributes, consumingPop, keysWrittenIn, kwargsOf, readersAfter } from "./keys.js";
import { guessed, located, Meaning, tieTo } from "./meaning.js";
import { mockCalledBy } from "./mocks.js";
import type { Namer } from "./namer.js";
import { byName, givenWithCallee, guessCallee, handedOn, meaningOfMock, unimported } from "./unknown-callees.js";

/** A call on the keyword's way, and the function with the `**kwargs` that brought it there. */
export interface Step {
  readonly file: PythonFile;
  readonly call: ast.Call;
  readonly from?: Entry;
}

interface Entry {
  readonly callee: FunctionValue;
  readonly step?: Step;
}

/** The budget of one keyword: how many calls and mappings it may pass. */
const MAX_STEPS = 400;

export class Trail {
  readonly meaning = new Meaning();

  constructor(
    readonly namer: Namer,
    /** Whether it goes on to the other code that gets a mapping, as the callers do of a function that returns it. */
    private readonly findsReaders = true,
    private readonly seen = new Map<unknown, Meaning>(),
  ) {}

  /** For a keyword of this call. */
  call(file: PythonFile, call: ast.CallSite, from?: Entry): this {
    return this.once(call, (trail) => trail.newCall(file, call, from));
  }

  private newCall(file: PythonFile, call: ast.CallSite, from?: Entry): this {
    if (call.kind === "ClassHeader") return this.classHeader(file, call);
    const step = { file, call, from };
    const mocked = mockCalledBy(file, call.func);
    if (mocked) return this.take(meaningOfMock(this, file, mocked, step));
    const callees = copiedClassesOf(file, call) ?? withoutNone(valuesCalledBy(file, call, from?.callee));
    const isOwnCode = callees.some(({ kind }) => kind === "function");
    const updated = isOwnCode ? undefined : asMethod(call.func, "update")?.value;
    if (updated || argumentUseOf(file, call) === "copy") {
      const built = this.branch().flow(flowOfBuiltDict(file, call), from).meaning;
      const isDict = !updated || file.isOfKind(updated, "dict");
      // The `update` of `client.update(size=1)` may be anyone's.
      if (isDict || built.declarations.length > 0) return this.take(built);
    }
    const template = isOwnCode ? undefined : asMethod(call.func, "format", "format_map");
    if (template) return this.template(file, template.value);
    if (callees.length === 0 || isFragment(file, call.func)) return this.unknown(step);
    return this.callees(callees, step);
  }

  callees(callees: Values, step?: Step): this {
    for (const callee of callees) {
      if (callee.kind === "function") this.function(callee, step);
      else if (callee.kind === "class" || isMadeClass(callee)) this.class(callee, step);
      else if (callee.kind === "external") this.external(callee, step);
      else if (callee.kind === "unknown" && callee.file && callee.origin?.kind === "Call") {
        // What `partial(send)` gives.
        this.call(callee.file, callee.origin);
      } else if (step) {
        const methods = functionsOf(callee, step.call).filter(({ kind }) => kind === "function");
        if (methods.length > 0) this.callees(methods, step);
        else this.unknown(step);
      }
    }
    return this;
  }

  /** For a key of the function's `**kwargs`, seen from inside the function. */
  ownKwargs({ file, node, owner }: ParameterDeclaration): this {
    const callee: FunctionValue = node.kind === "Lambda" ? { kind: "function", file, node } : functionOf(file, node);
    return this.kwargs({ ...callee, receiver: owner && { ...owner, mayBeSubclass: true } });
  }

  private kwargs(callee: FunctionValue, step?: Step): this {
    const { file, node, receiver } = callee;
    const { word } = this.namer;
    const kwargs = kwargsOf(node);
    if (!kwargs) return this;
    const flow = flowOf(file, kwargs, { receiver, caller: step?.file });
    const pop = consumingPop(file, kwargs, word);
    // In `kwargs["size"] = kwargs.pop("size")`, the store comes last.
    const isBeforePop = ({ file: where, node: key, isRead }: NamedKey): boolean =>
      !pop || (where === file && key.start <= pop.node.start && (isRead || statementOf(key) !== statementOf(pop.node)));
    const keys = flow.keys.filter((it) => it.text === word && isBeforePop(it));
    const own = parameterOf(callee);
    const has = (name: string): boolean => own.has(name) || flow.keys.some(({ text }) => text === name);
    // A target that has the new name looks for the old one on purpose.
    const target = this.namer.isReserved ? undefined : this.namer.targetedName(own);
    if (target !== undefined && has(target)) return this;
    this.meaning.isShared ||= keys.length > 0;
    // `kwargs.pop("word")` declares a parameter, as does a read of keys that go nowhere else.
    const isOnlyRead = keys.some(({ isRead }) => isRead) && flow.handovers.length === 0 && flow.escapes.length === 0;
    if (pop || isOnlyRead) {
      for (const key of keys) this.tie(key);
      return this.claim({ ...own, has, isKey: true });
    }
    if (flow.uses.length === 0) this.also(`${quoted(own.label)} takes any keyword`);
    return this.flow(flow, { callee, step });
  }

  /** For a key that is put into a mapping. Those before `after` are another's. */
  flow(flow: MappingFlow, from?: Entry, after?: NamedKey): this {
    return this.once(flow, (trail) => trail.newFlow(flow, from, after));
  }

  private newFlow(flow: MappingFlow, from?: Entry, after?: NamedKey): this {
    const { word, newNames, attributes } = this.namer;
    for (const key of flow.keys) {
      const isGone = key.file === after?.file && key.node.start <= after.node.start;
      if (key.text === word && !isGone) this.tie(key);
      else if (newNames.includes(key.text)) this.taken(key.text, key.file, key.node);
    }
    // `{"size": 1, **kwargs}` gives a default, which `size=` replaces.
    for (const { file, node } of flow.merges) {
      const written = sourcesOf(file, node).filter((it) => it.kind === "written");
      for (const key of written.flatMap((it) => keysWrittenIn(file, it.node))) {
        if (key.text === word) this.meaning.ties.push(tieTo(file, key.node));
        else if (newNames.includes(key.text)) this.taken(key.text, file, key.node);
        this.meaning.isShared ||= key.text === word && from !== undefined;
      }
    }
    for (const { file, node } of flow.handovers) {
      const isOwn = from?.callee.file === file && contains(from.callee.node, node);
      this.call(file, node, isOwn ? from : undefined);
    }
    if (!from && attributes.length > 0 && becomesAttributes(flow))
      return this.take(guessed(attributes, "the key becomes an attribute, and is taken for the project's"));
    for (const escape of flow.escapes) this.escape(escape);
    return this;
  }

  private escape(escape: Escape): void {
    const { file, node, reason } = escape;
    const given = node.kind === "Argument" ? givenWithCallee(this, file, node) : undefined;
    if (given) return void this.take(given);
    const readers = this.findsReaders ? readersAfter(escape) : undefined;
    for (const next of readers?.flows ?? []) this.flow(next);
    if (!readers?.areAll) this.also(`the keys are also ${reason}, at ${file.syntax.quote(node)}`);
  }

  private function(callee: FunctionValue, step?: Step): void {
    const { namer } = this;
    const { file, node, receiver } = callee;
    const declaration = parameterOf(callee);
    const { keywords } = declaredSignature(callee);
    if (keywords.has(namer.word)) return void this.claim(declaration);
    const target = namer.targetedName(declaration);
    if (target !== undefined && declaration.has(target)) return void this.claim(declaration);

    const behind = this.branch();
    if (!file.origin?.isStub) behind.kwargs(callee, step);
    else if (kwargsOf(node)) behind.also(`${quoted(declaration.label)} takes any keyword`);
    if (receiver?.mayBeSubclass && node.kind === "FunctionDef")
      behind.overrides(step?.file ?? file, receiver, node.name.id);
    const isReached = behind.isRenamed();
    const taken = namer.newNames.find((name) => keywords.has(name));
    // `def start(later=1, **options): Worker(**options)` would keep the keyword for itself.
    if (isReached && taken !== undefined) this.taken(taken, file, node.kind === "FunctionDef" ? node.name : node);
    // What a target does with its `**kwargs` is its own affair, unless it looks for the old name.
    if (isReached || target === undefined) this.take(behind.meaning);
    const isRenamedAlready = !isReached && taken !== undefined && namer.nameOf(declaration)?.name === taken;
    if (target !== undefined || isRenamedAlready) this.claim(declaration);
  }

  private overrides(file: PythonFile, of: ClassValue, method: string): void {
    for (const owner of overridesInProject(file, of, method, this.namer.word)) {
      const methods = fromClasses([owner], owner, "instance", method, owner.node) ?? [];
      const trail = this.branch().once(owner.file.scopes.memberOf(owner.node, method) ?? owner.node, (it) =>
        it.callees(methods),
      );
      if (trail.isRenamed()) this.take(trail.meaning);
    }
  }

  private class(of: Value, step?: Step): void {
    const { namer } = this;
    const constructors = this.branch();
    const functions = of.kind === "class" ? functionsOf(of, of.node).filter(({ kind }) => kind !== "unknown") : [];
    constructors.callees(functions, step);
    if (of.kind === "class" && of.mayBeSubclass) constructors.overrides(step?.file ?? of.file, of, "__init__");
    const bases = functions.length > 0 ? [] : mroOf(of).filter((it) => it.kind === "external");
    for (const { name } of bases) constructors.claim(outsideParameter(name));

    // A dataclass, a model or a form takes a keyword for each attribute that its body declares.
    const fields = namer.attributesOf(of).filter((it) => isField(it, namer.word));
    const isDeclared = constructors.meaning.declarations.some((it) => it.kind === "parameter" && it.has(namer.word));
    if (isDeclared || constructors.isRenamed() || fields.length === 0) return void this.take(constructors.meaning);
    const isOwnCode = functions.some((it) => it.kind === "function" && namer.isOwn(it.file));
    if (isOwnCode) this.meaning.guesses.push(assumed("no-reflection", "the class is taken to make it its attribute"));
    for (const field of fields) this.claim(field);
  }

  private external(callee: Value & { kind: "external" }, step?: Step): void {
    const declaration = outsideParameter(callee.name);
    const found = unimported(this, callee.name);
    if (found) return void this.take(found);
    if (!step) return void this.claim(declaration);
    const { file, call } = step;
    const position = isExternal(callee, "functools.partialmethod") ? 0 : positionOfCalled(callee);
    const called = position === undefined ? undefined : call.arguments.filter(isPositional)[position];
    if (called && !called.stars) return this.expression(called.value, step);
    const [first] = isExternal(callee, "operator.methodcaller") ? call.arguments : [];
    const method = first && stringValue(file.syntax, first.value);
    const named = method === undefined ? undefined : byName(this, file, method);
    if (named) return void this.take(named);
    if (declaration.has(this.namer.word)) return void this.claim(declaration);
    this.take(handedOn(this, file, call) ?? new Meaning([declaration]));
  }

  /** For the `send` of `partial(send, ...)`. */
  private expression(called: ast.Expression, step: Step): void {
    const values = withoutNone(step.file.valuesOf(called));
    this.callees(values.filter(({ kind }) => kind !== "unknown"));
    if (values.some(({ kind }) => kind === "unknown")) this.unknown(step, called);
  }

  /** For a callee of which the evaluator knows nothing. */
  private unknown(step: Step, func = step.call.func): this {
    const { file, from } = step;
    // In `retry(send, size=1)`, the `action` of `def retry(action, **kwargs)` is `send`.
    const parameter = file.scopes.variableOf(func)?.bindings.at(-1)?.by;
    const given =
      parameter && from?.step?.call.arguments.find((it) => !it.stars && parameterFor(from.callee, it) === parameter);
    return this.once(func, (trail) =>
      given && from?.step ? trail.expression(given.value, from.step) : trail.take(guessCallee(trail, step, func)),
    );
  }

  /** `class Job(Base, size=1)` */
  private classHeader(file: PythonFile, header: ast.ClassHeader): this {
    const node = header.parent;
    if (node.kind !== "ClassDef") return this;
    const of: ClassValue = { kind: "class", file, node };
    const metaclass = keywordValue(header, "metaclass");
    const hooks = fromClasses(mroOf(of).slice(1), of, "class", "__init_subclass__", node) ?? [];
    return this.callees([...hooks, ...(metaclass ? file.valuesOf(metaclass) : [])]);
  }

  /** Whether it leads to a declaration that is the project's or a target, and gets a new name. */
  isRenamed(): boolean {
    const { namer } = this;
    return this.meaning.declarations.some((it) => (it.kind === "outside" ? namer.targetedName(it) : namer.nameOf(it)));
  }

  private tie({ file, node }: NamedKey): void {
    const { literals, others } = literalsBehind(file, node);
    for (const literal of literals) this.meaning.ties.push(tieTo(file, literal));
    if (others.length > 0 || literals.some((it) => stringValue(file.syntax, it) !== this.namer.word))
      this.readBy(file, node);
  }

  /** For `template.format(...)`. */
  private template(file: PythonFile, template: ast.Expression): this {
    const texts = textsIn(file, template);
    if (texts.some((it) => formatFieldNames(it).includes(this.namer.word))) this.readBy(file, template);
    return this.also(`${file.syntax.quote(template)} is filled with it too`);
  }

  private readBy({ syntax }: PythonFile, node: ast.Node): void {
    this.meaning.refutation ??= refuted(`${syntax.quote(node)} looks for the old key, so change that first`);
  }

  private taken(name: string, file: PythonFile, node: ast.Node): void {
    this.meaning.taken.push({ ...located(file, node), name });
  }

  private claim(declaration: Declaration): this {
    this.meaning.declarations.push(declaration);
    return this;
  }

  private also(clause: string): this {
    this.meaning.others.push(clause);
    return this;
  }

  private take(meaning: Meaning): this {
    this.meaning.add(meaning);
    return this;
  }

  /** A trail whose findings count only if they are taken. */
  branch(): Trail {
    return new Trail(this.namer, this.findsReaders, this.seen);
  }

  /** A call or a mapping is followed once. Where a way leads back to it, it gives what it has so far. */
  private once(key: unknown, follow: (trail: Trail) => void): this {
    const known = this.seen.get(key);
    if (known) return this.take(known);
    if (this.seen.size >= MAX_STEPS) {
      this.meaning.isOpen = true;
      return this.also("it passes through too many functions to follow");
    }
    const trail = this.branch();
    this.seen.set(key, trail.meaning);
    follow(trail);
    return this.take(trail.meaning);
  }
}
