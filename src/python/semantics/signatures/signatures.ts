// What a callee takes: a function, a class, or anything else that can be called.
import { onlyItem } from "../../../util/collections.js";
import { isPositional, isSinglePositional } from "../../lexical/item-lists.js";
import { allFormatFields } from "../../syntax/templates.js";
import { contains } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, keywordValue, lastName } from "../../syntax/tree.js";
import {
  type CalleeSignature,
  either,
  NO_PARAMETERS,
  opened,
  UNSEEN,
  withoutArguments,
  withoutBody,
} from "./callee-signature.js";
import { classSignature, fieldSignature, namedTupleSignature, unpackedKeysOf } from "./constructors.js";
import { everyBinding, fromClasses, repairedNameOf } from "../evaluator/attributes.js";
import { isMadeClass, isOverriddenIn, mroOf } from "../evaluator/classes.js";
import { hasDecorator, keepsSignature } from "../evaluator/decorators.js";
import { copiedClassesOf, positionOfCalled } from "./forwarders.js";
import {
  flowOf,
  flowOfBuiltDict,
  type Handover,
  isOnlyHandedOn,
  type MappingFlow,
  type Place,
} from "./mapping-flow.js";
import { repairedKeywordsOf } from "./mappings.js";
import { declaredSignature, overloadsOf, standardSignature } from "./parameters.js";
import type { PythonFile } from "../evaluator/python-file.js";
import {
  areAll,
  classOf,
  type ClassValue,
  type FunctionValue,
  isExternal,
  isKnownText,
  isOverBudget,
  isStr,
  type Value,
  type Values,
  withoutNone,
} from "../evaluator/values.js";
import { isSameFunction } from "../evaluator/union.js";

/** The budget of one question: how many callees it may visit, and through how many in a row. */
const MAX_HANDOVERS = 400;
const MAX_DEPTH = 100;

/** A call that gets the keywords: the one that was asked about, or one that a `**kwargs` is handed on to. */
export interface Stop {
  readonly file: PythonFile;
  readonly call: ast.CallSite;
  /** Whether kwfix knows nothing of what it calls. */
  readonly isUnseen: boolean;
  /** Whether all that it may call is seen to take any keyword. */
  readonly takesAny: boolean;
}

/** What a call may call, and what kwfix saw of the way that its keywords take. */
export interface Callees {
  /** One for each thing that it may call. */
  readonly signatures: readonly CalleeSignature[];
  readonly stops: readonly Stop[];
  /** The flow of each `**kwargs` on the way, and of the dict that the call builds. */
  readonly flows: readonly MappingFlow[];
  /** The mappings that the keywords are merged into. */
  readonly merges: readonly Place[];
  /** Whether the call is one of `dict`, `update` or their like. */
  readonly buildsDict: boolean;
  /** Whether a budget ran out, so that the signatures may lack what the sources do show. */
  readonly isOverBudget: boolean;
}

/**
 * It reads other modules if `python` follows imports. For `options = dict(...)`, the names are those that the users of
 * `options` take.
 */
export function calleesOf(python: PythonFile, call: ast.CallSite, buildsDict: boolean): Callees {
  const reader = new SignatureReader(python);
  const { stops, flows } = reader;
  let signatures = reader.ofCall(python, call);
  const built: Place[] = [];
  if (buildsDict && call.kind === "Call") {
    const { keywords, keys = [], escape } = reader.ofFlow(flowOfBuiltDict(python, call));
    signatures = signatures.map((it) => ({ ...it, keys: new Set([...(it.keys ?? []), ...keywords, ...keys]), escape }));
    built.push({ file: python, node: asMethod(call.func, "update")?.value ?? call });
  }
  const merges = [...built, ...flows.flatMap((it) => it.merges)];
  const isOverBudget = reader.isOverBudget || flows.some((it) => it.isOverBudget);
  return { signatures, stops, flows, merges, buildsDict, isOverBudget };
}

class SignatureReader {
  readonly stops: Stop[] = [];
  readonly flows: MappingFlow[] = [];
  isOverBudget = false;
  private handovers = 0;
  /** The callees that are being read, outermost first. */
  private readonly active: Value[] = [];
  private readonly laterCalls = new Set<ast.CallSite>();

  constructor(private readonly caller: PythonFile) {}

  /** `from` is the function that has the call in its body, as it was itself called. */
  ofCall(python: PythonFile, call: ast.CallSite, from?: FunctionValue): readonly CalleeSignature[] {
    const at = this.stops.length;
    const signatures = this.ofCallees(python, call, from);
    const isUnseen = signatures.some((it) => it === UNSEEN);
    const takesAny = signatures.every(({ rest }) => rest === "any");
    // Before the stops that it leads to.
    this.stops.splice(at, 0, { file: python, call, isUnseen, takesAny });
    return signatures;
  }

  /** What the code takes that gets a mapping's keys. */
  ofFlow(flow: MappingFlow, from?: FunctionValue): CalleeSignature {
    this.flows.push(flow);
    const targetOf = ({ file, node: call }: Handover): CalleeSignature => {
      const isOwn = from?.file === file && contains(from.node, call);
      const target = either(this.ofCall(file, call, isOwn ? from : undefined));
      return withoutArguments(target, call.arguments, repairedKeywordsOf(file.syntax, call));
    };
    const targets = flow.handovers.filter(({ isLater }) => !isLater).map(targetOf);
    const stored = flow.handovers.filter(({ isLater, node }) => isLater && !this.laterCalls.has(node));
    for (const { node } of stored) this.laterCalls.add(node);
    const later = stored.map(targetOf);
    const keys = [...targets, ...later].flatMap((it) => [...(it.keys ?? [])]);
    const takesAny = !isOnlyHandedOn(flow) || targets.length === 0 || targets.some(({ rest }) => rest === "any");
    const read = flow.keys.flatMap(({ text, isRead }) => (isRead ? text : []));
    return {
      takesMorePositionals: false,
      positional: targets.length === 1 ? (targets[0]?.positional ?? []) : [],
      keywords: new Set(targets.flatMap(({ keywords }) => [...keywords])),
      keys: new Set([...read, ...keys, ...later.flatMap(({ keywords }) => [...keywords])]),
      rest: takesAny ? "any" : targets.some(({ rest }) => rest === "unseen") ? "unseen" : "none",
      escape: flow.escapes[0]?.reason ?? targets.find(({ escape }) => escape)?.escape,
    };
  }

  private ofCallees(python: PythonFile, call: ast.CallSite, from?: FunctionValue): readonly CalleeSignature[] {
    if (!call.func) return [this.ofClassHeader(python, call)];
    const template = this.ofTemplate(python, call);
    if (template) return [template];
    const copied = copiedClassesOf(python, call);
    if (copied) return [{ ...this.ofAny(copied, call), positional: [] }];
    const callees = withoutNone(valuesCalledBy(python, call, from));
    if (callees.length === 0) return [UNSEEN];
    return callees.map((callee) => {
      const position = positionOfCalled(callee);
      // Without a function, `assertRaises` is a context manager with keywords of its own.
      const isForwarded = position !== undefined && call.arguments.filter(isPositional).length > position;
      return isForwarded ? this.ofArgument(python, call, position) : this.ofValue(callee, call);
    });
  }

  private ofValue(callee: Value, place: ast.Node): CalleeSignature {
    // A function that hands its `**kwargs` to itself.
    if (this.active.some((it) => isSameFunction(it, callee))) return UNSEEN;
    const owner = callee.kind === "function" ? callee.receiver : classOf(callee);
    const isSpent = this.active.length >= MAX_DEPTH || this.handovers++ >= MAX_HANDOVERS;
    this.isOverBudget ||= isSpent || isOverBudget(callee) || (owner !== undefined && mroOf(owner).some(isOverBudget));
    if (isSpent) return UNSEEN;
    this.active.push(callee);
    const signature = this.byKind(callee, place);
    this.active.pop();
    return signature;
  }

  private byKind(callee: Value, place: ast.Node): CalleeSignature {
    switch (callee.kind) {
      case "function":
        return this.ofFunction(callee);
      case "class":
        return classSignature(callee, place, (methods) => this.ofAny(methods, place));
      case "external":
        return withoutBody(standardSignature(callee, this.caller.version));
      case "instance":
        return this.ofAny(everyBinding(this.caller, callee, "__call__", place), place);
      case "unknown":
        if (isMadeClass(callee) && !callee.name.startsWith("enum.")) return namedTupleSignature(callee);
        return callee.file && callee.origin ? this.ofMade(callee.file, callee.origin) : UNSEEN;
      default:
        return UNSEEN;
    }
  }

  private ofAny(callees: Values, place: ast.Node): CalleeSignature {
    return either(withoutNone(callees).map((callee) => this.ofValue(callee, place)));
  }

  /** The keywords of `partial(f, ...)` and `pool.submit(f, ...)` are those of `f`. */
  private ofArgument(python: PythonFile, call: ast.Call, position: number): CalleeSignature {
    const leading = call.arguments.slice(0, position + 1);
    const called = leading[position];
    if (!called || !leading.every(isSinglePositional)) return UNSEEN;
    const signature = this.ofAny(python.valuesOf(called.value), call);
    return { ...signature, positional: [...leading.map(() => "/"), ...signature.positional] };
  }

  /** For the result of `partial(...)`, and for the `__init__` of a class with fields. */
  private ofMade(python: PythonFile, call: ast.Node): CalleeSignature {
    if (call.kind === "ClassDef")
      return { ...withoutBody(fieldSignature({ kind: "class", file: python, node: call })), positional: [] };
    const isPartial = (callee: Value): boolean => isExternal(callee, "functools.partial");
    if (call.kind !== "Call" || !python.valuesOf(call.func).every(isPartial)) return UNSEEN;
    // The `a` of `partial(f, a=1)` is still free, since a call of the partial may give it again.
    return { ...withoutArguments(this.ofArgument(python, call, 0), call.arguments, []), positional: [] };
  }

  private ofFunction(callee: FunctionValue): CalleeSignature {
    const { file, node, receiver } = callee;
    if (node.kind === "Lambda") return withoutBody(declaredSignature(callee));
    const overloads = overloadsOf(file, node).map((overload) => declaredSignature({ ...callee, node: overload }));
    const own = this.withHandovers(callee, node);
    const signature = overloads.length > 0 ? either([...overloads, own]) : own;
    const isOverridden =
      receiver?.mayBeSubclass === true &&
      (hasDecorator(file, node, "abc.abstractmethod") ||
        (node.name.id !== "__init__" && isOverriddenIn([this.caller, file], receiver, node.name.id)));
    if (!keepsSignature(file, node) || isPatched(file, node)) return { ...opened(signature), positional: [] };
    return callee.mayBeHidden || isOverridden ? opened(signature) : signature;
  }

  /** Adds what the functions take that get the `**kwargs`, and the keys that are read from it by name. */
  private withHandovers(callee: FunctionValue, node: ast.FunctionDef): CalleeSignature {
    const { file } = callee;
    const declared = declaredSignature(callee);
    const kwargs = node.parameters.find(({ stars }) => stars === "**");
    if (!kwargs) return declared;
    const unpacked = unpackedKeysOf(file, kwargs);
    if (file.origin?.isStub) return withoutBody({ ...declared, keys: new Set(unpacked) });
    const flow = flowOf(file, kwargs, { receiver: callee.receiver, caller: this.caller });
    const { positional, keywords, keys = [], rest, escape } = this.ofFlow(flow, callee);
    const only = flow.handovers.find((it) => it.file === file)?.node;
    const passesArgs = only && declared.takesMorePositionals && endsWithOwnArgs(file, node, only);
    return {
      ...declared,
      positional: passesArgs ? [...declared.positional, ...positional] : declared.positional,
      keywords: new Set([...declared.keywords, ...keywords]),
      keys: new Set([...unpacked, ...keys]),
      rest,
      escape,
    };
  }

  /** `"{out_dir}".format(...)` takes any key, and looks for those of its fields. */
  private ofTemplate(python: PythonFile, { func }: ast.Call): CalleeSignature | undefined {
    const method = asMethod(func, "format", "format_map");
    const templates = method ? withoutNone(python.valuesOf(method.value)) : [];
    this.isOverBudget ||= templates.some(isOverBudget);
    if (!areAll(templates, isStr)) return undefined;
    const texts = templates.filter(isStr).flatMap((it) => it.texts);
    const keys = new Set(texts.flatMap(allFormatFields).map(({ name }) => name));
    const escape = templates.every(isKnownText) ? undefined : "given to a template that is not known";
    return { ...NO_PARAMETERS, takesMorePositionals: true, rest: "any", keys, escape };
  }

  private ofClassHeader(python: PythonFile, header: ast.ClassHeader): CalleeSignature {
    const { parent: node } = header;
    if (node.kind !== "ClassDef" || keywordValue(header, "metaclass")) return UNSEEN;
    const of: ClassValue = { kind: "class", file: python, node };
    const hooks = fromClasses(mroOf(of).slice(1), of, "class", "__init_subclass__", node);
    // A metaclass may take keywords out first.
    return hooks ? { ...opened(this.ofAny(hooks, node)), positional: [] } : UNSEEN;
  }
}

/** `self`, `cls` and `super()` mean the class that the method was looked up on, which may be a subclass. */
export function valuesCalledBy(python: PythonFile, call: ast.Call, from?: FunctionValue): Values {
  const { func } = call;
  // `Box[int](...)`
  const generic = func.kind === "Subscript" ? python.valuesOf(func.value) : [];
  if (areAll(generic, (it) => it.kind === "class")) return generic;
  const head = func.kind === "Attribute" ? func.value : func;
  const [owner, ...others] = python.valuesOf(head);
  if (owner?.kind === "super" && others.length === 0 && func.kind === "Attribute") {
    return superMember(from?.receiver ?? { ...owner.of, mayBeSubclass: true }, owner.of, func);
  }
  const first = from?.node.parameters[0];
  const isReceiver = first && python.scopes.variableOf(head)?.bindings.every(({ by }) => by === first);
  if (!from?.receiver || !isReceiver || (owner?.kind !== "class" && owner?.kind !== "instance")) {
    return python.valuesOf(func);
  }
  if (asMethod(func, "__class__")) return [from.receiver];
  const receiver: Value = owner.kind === "class" ? from.receiver : { kind: "instance", of: from.receiver };
  return func.kind === "Attribute" ? everyBinding(python, receiver, repairedNameOf(python, func), func) : [receiver];
}

/** `Oven.heat = wrap(Oven.heat)` in the module of `Oven`. */
function isPatched(file: PythonFile, node: ast.FunctionDef): boolean {
  const owner = file.scopes.scopeOf(node);
  if (owner.kind !== "ClassDef") return false;
  return file.storesUnder(node.name.id).some(({ object }) => lastName(object) === owner.name.id);
}

/** `super().name` in a method of `owner`, when the object's class is `receiver`. */
function superMember(receiver: ClassValue, owner: ClassValue, { attr, value: place }: ast.Attribute): Values {
  const mro = mroOf(receiver);
  const index = mro.findIndex((it) => it.kind === "class" && it.node === owner.node);
  const later = index < 0 ? mroOf(owner).slice(1) : mro.slice(index + 1);
  const found = fromClasses(later, receiver, "instance", attr, place);
  const endsAtObject = attr === "__init__" && later.every(({ kind }) => kind === "class") && !receiver.mayBeSubclass;
  return found ?? (endsAtObject ? [{ kind: "external", name: "object.__init__", isBound: true }] : []);
}

/** `f(..., *args, **kwargs)`, where `args` is the function's own and is used nowhere else. */
function endsWithOwnArgs({ scopes }: PythonFile, node: ast.FunctionDef, call: ast.CallSite): boolean {
  const star = onlyItem(call.arguments.filter(({ stars }) => stars === "*"));
  const by = star && onlyItem(scopes.variableOf(star.value)?.bindings)?.by;
  return by?.kind === "Parameter" && by.parent === node && call.arguments.findLast(isPositional) === star;
}
