// Where a keyword goes: through callees, their `**kwargs`, dicts and `partial`, to the declarations that take it.
import { isPositional } from "../../lexical/item-lists.js";
import { fromClasses } from "../../semantics/evaluator/attributes.js";
import { functionOf } from "../../semantics/evaluator/functions.js";
import { isMadeClass } from "../../semantics/evaluator/classes.js";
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
import { refuted } from "../verdict.js";
import { isField, outsideParameter, type ParameterDeclaration, parameterOf } from "./declarations.js";
import { becomesAttributes, consumingPop, keysWrittenIn, kwargsOf, readersAfter } from "./keys.js";
import { guessed, located, type Meaning, meaningOf, tieTo, union } from "./meaning.js";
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

/** Each method tells what the word means as a keyword or a key of what it is given. */
export class Trail {
  private readonly seen = new Map<unknown, Meaning>();

  constructor(
    readonly namer: Namer,
    /** Whether it goes on to the other code that gets a mapping, as the callers do of a function that returns it. */
    private readonly findsReaders = true,
  ) {}

  call(file: PythonFile, call: ast.CallSite, from?: Entry): Meaning {
    return this.once(call, () =>
      call.kind === "Call" ? this.step({ file, call, from }) : this.classHeader(file, call),
    );
  }

  callees(callees: Values, step?: Step): Meaning {
    return union(...callees.map((it) => this.callee(it, step)));
  }

  /** For the function's `**kwargs`, seen from inside the function. */
  ownKwargs({ file, node, owner }: ParameterDeclaration): Meaning {
    const callee: FunctionValue = node.kind === "Lambda" ? { kind: "function", file, node } : functionOf(file, node);
    return this.kwargs({ ...callee, receiver: owner && { ...owner, mayBeSubclass: true } });
  }

  /** For a key that is put into a mapping. Those before `after` are another's. */
  flow(flow: MappingFlow, from?: Entry, after?: NamedKey): Meaning {
    return this.once(flow, () => {
      const { attributes } = this.namer;
      const isGone = ({ file, node }: NamedKey): boolean => file === after?.file && node.start <= after.node.start;
      const keys = flow.keys.filter((it) => it.text !== this.namer.word || !isGone(it)).map((it) => this.key(it));
      const defaults = flow.merges.flatMap(({ file, node }) => this.defaults(file, node, from !== undefined));
      const calls = flow.handovers.map(({ file, node }) => {
        const isOwn = from?.callee.file === file && contains(from.callee.node, node);
        return this.call(file, node, isOwn ? from : undefined);
      });
      const ends =
        !from && attributes.length > 0 && becomesAttributes(flow)
          ? [guessed(attributes, "the key becomes an attribute, and is taken for the project's")]
          : flow.escapes.map((it) => this.escape(it));
      return union(...keys, ...defaults, ...calls, ...ends);
    });
  }

  private step(step: Step): Meaning {
    const { file, call, from } = step;
    const mocked = mockCalledBy(file, call.func);
    if (mocked) return meaningOfMock(this, file, mocked, step);
    const callees = copiedClassesOf(file, call) ?? withoutNone(valuesCalledBy(file, call, from?.callee));
    const isOwnCode = callees.some(({ kind }) => kind === "function");
    const updated = isOwnCode ? undefined : asMethod(call.func, "update")?.value;
    if (updated || argumentUseOf(file, call) === "copy") {
      const built = this.flow(flowOfBuiltDict(file, call), from);
      // The `update` of `client.update(size=1)` may be anyone's.
      if (!updated || file.isOfKind(updated, "dict") || built.declarations.length > 0) return built;
    }
    const template = isOwnCode ? undefined : asMethod(call.func, "format", "format_map")?.value;
    if (template) {
      const hasField = textsIn(file, template).some((it) => formatFieldNames(it).includes(this.namer.word));
      return union(
        also(`${file.syntax.quote(template)} is filled with it too`),
        hasField ? readBy(file, template) : {},
      );
    }
    return callees.length === 0 || isFragment(file, call.func) ? this.unknown(step) : this.callees(callees, step);
  }

  private callee(callee: Value, step?: Step): Meaning {
    if (callee.kind === "function") return this.function(callee, step);
    if (callee.kind === "class" || isMadeClass(callee)) return this.class(callee, step);
    if (callee.kind === "external") return unimported(this, callee.name) ?? this.external(callee, step);
    // What `partial(send)` gives.
    if (callee.kind === "unknown" && callee.file && callee.origin?.kind === "Call")
      return this.call(callee.file, callee.origin);
    if (!step) return meaningOf();
    const methods = functionsOf(callee, step.call).filter(({ kind }) => kind === "function");
    return methods.length > 0 ? this.callees(methods, step) : this.unknown(step);
  }

  private function(callee: FunctionValue, step?: Step): Meaning {
    const { namer } = this;
    const { file, node, receiver } = callee;
    const declaration = parameterOf(callee);
    const own = meaningOf([declaration]);
    const { keywords } = declaredSignature(callee);
    const target = namer.targetedName(declaration);
    const ofOverrides = (): Meaning[] =>
      node.kind === "FunctionDef" ? this.overrides(step, receiver, node.name.id).filter((it) => namer.renames(it)) : [];
    // A target that has the new name stays as it is, but its calls must wait for an override that changes.
    if (target !== undefined && declaration.has(target)) return union(own, ...ofOverrides());
    if (keywords.has(namer.word)) return own;

    const behind = union(this.kwargs(callee, step), ...ofOverrides());
    const taken = namer.newNames.find((name) => keywords.has(name));
    if (namer.renames(behind)) {
      // `def start(later=1, **options): Worker(**options)` would keep the keyword for itself.
      const clash = taken === undefined ? {} : takenAt(taken, file, node.kind === "FunctionDef" ? node.name : node);
      return union(clash, behind, target === undefined ? {} : own);
    }
    // What a target does with its `**kwargs` is its own affair, unless it looks for the old name.
    if (target !== undefined) return own;
    const isRenamedAlready = taken !== undefined && namer.nameOf(declaration)?.name === taken;
    return isRenamedAlready ? union(behind, own) : behind;
  }

  private kwargs(callee: FunctionValue, step?: Step): Meaning {
    const { file, node, receiver } = callee;
    const { word } = this.namer;
    const kwargs = kwargsOf(node);
    if (!kwargs) return meaningOf();
    const own = parameterOf(callee);
    const flow = flowOf(file, kwargs, { receiver, caller: step?.file });
    const has = (name: string): boolean => own.has(name) || flow.keys.some(({ text }) => text === name);
    // A target that has the new name looks for the old one on purpose.
    const target = this.namer.isReserved ? undefined : this.namer.targetedName(own);
    if (target !== undefined && has(target)) return meaningOf();
    if (flow.uses.length === 0) return also(`${quoted(own.label)} takes any keyword`);

    const pop = consumingPop(file, kwargs, word);
    // In `kwargs["size"] = kwargs.pop("size")`, the store comes last.
    const isBeforePop = ({ file: where, node: key, isRead }: NamedKey): boolean =>
      !pop || (where === file && key.start <= pop.node.start && (isRead || statementOf(key) !== statementOf(pop.node)));
    const keys = flow.keys.filter((it) => it.text === word && isBeforePop(it));
    const isShared = keys.length > 0;
    // `kwargs.pop("word")` declares a parameter, as does a read of keys that go nowhere else.
    const isOnlyRead = keys.some(({ isRead }) => isRead) && flow.handovers.length === 0 && flow.escapes.length === 0;
    if (!pop && !isOnlyRead) return union(this.flow(flow, { callee, step }), { isShared });
    return union(...keys.map((it) => this.key(it)), { declarations: [{ ...own, has, isKey: true }], isShared });
  }

  /** For a key that the code on the keyword's way names. */
  private key({ file, node, text }: NamedKey): Partial<Meaning> {
    if (text !== this.namer.word) return this.namer.newNames.includes(text) ? takenAt(text, file, node) : {};
    const { literals, others } = literalsBehind(file, node);
    const isWhole = others.length === 0 && literals.every((it) => stringValue(file.syntax, it) === text);
    return { ties: literals.map((it) => tieTo(file, it)), ...(!isWhole && readBy(file, node)) };
  }

  /** `{"size": 1, **kwargs}` gives a default, which `size=` replaces. */
  private defaults(file: PythonFile, merged: ast.Expression, isShared: boolean): Partial<Meaning>[] {
    const keys = sourcesOf(file, merged).flatMap((it) => (it.kind === "written" ? keysWrittenIn(file, it.node) : []));
    return keys.map(({ node, text }) => {
      if (text === this.namer.word) return { ties: [tieTo(file, node)], isShared };
      return this.namer.newNames.includes(text) ? takenAt(text, file, node) : {};
    });
  }

  private escape(escape: Escape): Meaning {
    const { file, node, reason } = escape;
    const given = node.kind === "Argument" ? givenWithCallee(this, file, node) : undefined;
    if (given) return given;
    const { flows, areAll } = this.findsReaders ? readersAfter(escape) : { flows: [], areAll: false };
    const unseen = areAll ? {} : also(`the keys are also ${reason}, at ${file.syntax.quote(node)}`);
    return union(...flows.map((it) => this.flow(it)), unseen);
  }

  /** For `self.method(...)`: one for each subclass with its own. Unless `areAll`, only in the files that have the word. */
  private overrides(step: Step | undefined, of: Value | undefined, method: string, areAll = false): Meaning[] {
    if (of?.kind !== "class" || !of.mayBeSubclass) return [];
    return overridesInProject(step?.file ?? of.file, of, method, areAll ? undefined : this.namer.word).map((owner) => {
      const methods = fromClasses([owner], owner, "instance", method, owner.node) ?? [];
      return this.once(owner.file.scopes.memberOf(owner.node, method) ?? owner.node, () => this.callees(methods));
    });
  }

  private class(of: Value, step?: Step): Meaning {
    const { namer } = this;
    const functions = of.kind === "class" ? functionsOf(of, of.node).filter(({ kind }) => kind !== "unknown") : [];
    const bases = functions.length > 0 ? [] : mroOf(of).filter((it) => it.kind === "external");
    const outside = meaningOf(bases.map(({ name }) => outsideParameter(name)));
    const constructors = union(this.callees(functions, step), outside);
    const subclasses = this.overrides(step, of, "__init__");
    // `cls(size=1)` gives the new name to every subclass, also to one that keeps the old name or lacks the word.
    if ([constructors, ...subclasses].some((it) => namer.renames(it))) {
      const others = this.overrides(step, of, "__init__", true).filter((it) => !namer.renames(it));
      return union(constructors, ...subclasses, ...others);
    }
    // A dataclass, a model or a form takes a keyword for each attribute that its body declares.
    const fields = namer.attributesOf(of).filter((it) => isField(it, namer.word));
    const isDeclared = constructors.declarations.some((it) => it.kind === "parameter" && it.has(namer.word));
    if (isDeclared || fields.length === 0) return constructors;
    const isOwnCode = functions.some((it) => it.kind === "function" && namer.isOwn(it.file));
    return isOwnCode ? guessed(fields, "the class is taken to make it its attribute") : meaningOf(fields);
  }

  private external(callee: Value & { kind: "external" }, step?: Step): Meaning {
    const declaration = outsideParameter(callee.name);
    const own = meaningOf([declaration]);
    if (!step) return own;
    const { file, call } = step;
    const position = isExternal(callee, "functools.partialmethod") ? 0 : positionOfCalled(callee);
    const called = position === undefined ? undefined : call.arguments.filter(isPositional)[position];
    if (called && !called.stars) return this.expression(called.value, step);
    const [first] = isExternal(callee, "operator.methodcaller") ? call.arguments : [];
    const named = byName(this, file, first && stringValue(file.syntax, first.value));
    return named ?? (declaration.has(this.namer.word) ? own : (handedOn(this, step) ?? own));
  }

  /** For the `send` of `partial(send, ...)`. */
  private expression(called: ast.Expression, step: Step): Meaning {
    const values = withoutNone(step.file.valuesOf(called));
    const known = values.filter(({ kind }) => kind !== "unknown");
    return union(this.callees(known), known.length < values.length ? this.unknown(step, called) : {});
  }

  /** For a callee of which the evaluator knows nothing. */
  private unknown(step: Step, func = step.call.func): Meaning {
    const { file, from } = step;
    return this.once(func, () => {
      // In `retry(send, size=1)`, the `action` of `def retry(action, **kwargs)` is `send`.
      const parameter = file.scopes.variableOf(func)?.bindings.at(-1)?.by;
      const given =
        parameter && from?.step?.call.arguments.find((it) => !it.stars && parameterFor(from.callee, it) === parameter);
      return given && from?.step ? this.expression(given.value, from.step) : guessCallee(this, step, func);
    });
  }

  /** `class Job(Base, size=1)` */
  private classHeader(file: PythonFile, header: ast.ClassHeader): Meaning {
    const of: ClassValue = { kind: "class", file, node: header.parent as ast.ClassDef };
    const metaclass = keywordValue(header, "metaclass");
    const hooks = fromClasses(mroOf(of).slice(1), of, "class", "__init_subclass__", of.node) ?? [];
    return this.callees([...hooks, ...(metaclass ? file.valuesOf(metaclass) : [])]);
  }

  /** A call or a mapping is followed once. A way that leads back to it adds nothing. */
  private once(key: unknown, follow: () => Meaning): Meaning {
    const known = this.seen.get(key);
    if (known) return known;
    if (this.seen.size >= MAX_STEPS) return { ...also("it passes through too many functions to follow"), isOpen: true };
    this.seen.set(key, meaningOf());
    const meaning = follow();
    this.seen.set(key, meaning);
    return meaning;
  }
}

function also(clause: string): Meaning {
  return union({ others: [clause] });
}

function readBy({ syntax }: PythonFile, node: ast.Node): Partial<Meaning> {
  return { refutation: refuted(`${syntax.quote(node)} looks for the old key, so change that first`) };
}

function takenAt(name: string, file: PythonFile, node: ast.Node): Partial<Meaning> {
  return { taken: [{ ...located(file, node), name }] };
}
