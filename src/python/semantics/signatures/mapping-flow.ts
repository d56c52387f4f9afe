// Where the keys of a mapping go: through its copies, its merges, the variables that hold it and the helpers that get it.
import { addTo } from "../../../util/collections.js";
import { contains, startingIn } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { percentFieldNames } from "../../syntax/templates.js";
import { asMethod, isAssignment, lastName, storeInto } from "../../syntax/tree.js";
import type { Variable } from "../binding/scopes.js";
import { filesOf, mroOf } from "../evaluator/classes.js";
import { argumentUseOf } from "../evaluator/library.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { receiverIn, sharesAttributes } from "../evaluator/stores.js";
import { classifyUse, type Use } from "../evaluator/uses.js";
import { areAll, type ClassValue, GAP, isStr, type Values } from "../evaluator/values.js";
import { TO_UNSEEN_CODE } from "./callee-signature.js";
import { functionsRunBy } from "./constructors.js";
import { operandsOf } from "./mappings.js";
import { parameterFor } from "./parameters.js";

/** The budget of one flow: how many helpers it may enter. */
const MAX_HELPERS = 200;

export interface Place<Node extends ast.Node = ast.Expression> {
  readonly file: PythonFile;
  readonly node: Node;
}

/** A key that code names. `node` is the string, a constant that holds it, or a `%` template with that field. */
export interface NamedKey extends Place {
  readonly text: string;
  /** False for `m["name"] = value`, which does not show that anyone is meant to give that key. */
  readonly isRead: boolean;
}

/** A call that gets every key, as `f(**m)` and `template.format_map(m)` do. */
export interface Handover extends Place<ast.CallSite> {
  /** Whether it gets them from an attribute, and so at some other time. */
  readonly isLater: boolean;
}

export interface Escape extends Place<ast.Node> {
  /** Completes "the keys are ...". */
  readonly reason: string;
}

export interface MappingFlow {
  /** Each expression that holds the keys, with what is done to it. */
  readonly uses: readonly (Place & { readonly use: Use })[];
  /** The variables that hold them. The flow does not look for code that reads a variable by its name. */
  readonly variables: readonly { readonly file: PythonFile; readonly variable: Variable }[];
  readonly keys: readonly NamedKey[];
  /** The flow ends at these. What their callees take is for signatures.ts to say. */
  readonly handovers: readonly Handover[];
  /** The mappings that it is copied or merged into, as in `{**DEFAULTS, **m}`. */
  readonly merges: readonly Place[];
  /** Whether its keys become attributes, as by `self.__dict__.update(m)`. */
  readonly setsAttributes: boolean;
  /** Empty if it was followed to the end. After an escape the other lists have what could still be seen. */
  readonly escapes: readonly Escape[];
  readonly isOverBudget: boolean;
}

/** For `self.options = m`: the class of `self`, and one more file in which to look for readers of `options`. */
export interface FlowContext {
  readonly receiver?: ClassValue;
  readonly caller?: PythonFile;
}

/**
 * Where the value goes from here: that of an expression, or of a parameter such as `**kwargs`. For the other uses of a
 * variable too, start from `sourcesOf`. It enters other modules if `python` follows imports.
 */
export function flowOf(
  python: PythonFile,
  mapping: ast.Expression | ast.Parameter,
  context?: FlowContext,
): MappingFlow {
  const kept = python.derived(mapping, flowFrom);
  return context && kept.reachesAttribute ? flowFrom(python, mapping, context) : kept;
}

/** For the keywords of `dict(...)` and `options.update(...)`. */
export function flowOfBuiltDict(python: PythonFile, call: ast.Call): MappingFlow {
  const receiver = asMethod(call.func, "update")?.value;
  return receiver ? flowInto(python, receiver) : flowOf(python, call);
}

/** For a key that is put into the mapping that `target` holds. */
export function flowInto(python: PythonFile, target: ast.Expression): MappingFlow {
  // Generated code updates one variable thousands of times.
  return python.derived(python.scopes.variableOf(target) ?? target, flowOfHolder);
}

/**
 * Whether every key that is not named reaches the handovers, and nothing decides on the others. After `if kwargs:`,
 * `check(kwargs)` or `kwargs = {}`, a key may never get there.
 */
export function isOnlyHandedOn({ escapes, uses, variables }: MappingFlow): boolean {
  const decides = ({ use }: MappingFlow["uses"][number]): boolean =>
    use.kind === "pass"
      ? use.argument.parent.func?.kind !== "Lambda"
      : use.kind === "test" || (use.kind === "fill" && use.site.kind !== "Call");
  const isRebound = ({ bindings }: Variable): boolean => bindings.length > 1 && bindings[0]?.by.kind === "Parameter";
  return escapes.length === 0 && !uses.some(decides) && !variables.some(({ variable }) => isRebound(variable));
}

function flowFrom(python: PythonFile, mapping: ast.Expression | ast.Parameter, context: FlowContext = {}): Trail {
  const trail = new Trail();
  if (mapping.kind === "Parameter") trail.enterParameter(python, mapping);
  else trail.reach(python, mapping);
  return trail.follow(context);
}

function flowOfHolder(python: PythonFile, holder: ast.Expression | Variable): Trail {
  const trail = new Trail();
  trail.putInto(python, holder);
  return trail.follow({});
}

/** The uses of a variable, by the statements from which they may have their value. */
function usesByBinding(python: PythonFile, variable: Variable): ReadonlyMap<ast.Node, readonly ast.Name[]> {
  const byBinding = new Map<ast.Node, ast.Name[]>();
  for (const use of python.scopes.usesOf(variable)) {
    for (const { by } of python.definitionsReaching(use).bindings) addTo(byBinding, by, use);
  }
  return byBinding;
}

class Trail implements MappingFlow {
  readonly uses: MappingFlow["uses"][number][] = [];
  readonly variables: MappingFlow["variables"][number][] = [];
  readonly keys: NamedKey[] = [];
  readonly handovers: Handover[] = [];
  readonly merges: Place[] = [];
  readonly escapes: Escape[] = [];
  setsAttributes = false;
  isOverBudget = false;
  reachesAttribute = false;
  private readonly seen = new Set<ast.Node | Variable | string>();
  private readonly held = new Set<Variable>();
  private readonly changed = new Set<ast.Node | Variable>();
  private readonly pending: Place[] = [];
  private readonly attributes: Place<ast.Attribute>[] = [];
  /** The calls by which each helper was entered. */
  private readonly entries = new Map<ast.Node, Place[]>();
  private readonly returning = new Set<ast.Node>();

  follow(context: FlowContext): this {
    while (this.pending.length > 0 || this.attributes.length > 0) {
      if (this.pending.length === 0) this.reachAttributes(context);
      for (const { file, node } of this.pending.splice(0)) this.visit(file, node);
    }
    return this;
  }

  private visit(file: PythonFile, node: ast.Expression): void {
    const use = classifyUse(file, node);
    this.uses.push({ file, node, use });
    switch (use.kind) {
      case "test":
      case "update":
        return;
      case "read":
      case "store":
      case "remove": {
        if (!use.key) return this.escape(file, node, "taken out without being named");
        const isOverwritten = use.node.kind === "Subscript" && storeInto(use.node)?.kind === "Assign";
        return this.name(file, use.key, !isOverwritten, (text) => [text]);
      }
      case "copy":
        if (use.into.kind === "BinOp" && !isNewMapping(file, use.into)) {
          this.escape(file, use.into, "merged with an object that may have its own `|`");
        }
        this.merges.push({ file, node: use.into });
        return this.reach(file, use.into);
      case "alias":
        return this.reach(file, use.into);
      case "assign":
        if (use.by.kind === "NamedExpr") this.reach(file, use.by);
        return use.targets.forEach((target) => this.assign(file, target, use.by));
      case "merge":
        return this.merge(file, use.into, use.argument);
      case "unpack":
        return this.handOver(file, use.call);
      case "fill":
        return use.site.kind === "Call"
          ? this.handOver(file, use.site)
          : this.name(file, use.template, true, percentFieldNames);
      case "pass":
        return this.pass(file, use.argument);
      case "scan":
        return this.scan(file, node, use);
      case "return":
        return this.leave(file, node);
      default:
        return this.escape(file, node, "used in a way that kwfix does not follow");
    }
  }

  private name(file: PythonFile, node: ast.Expression, isRead: boolean, keysIn: (text: string) => string[]): void {
    const values = file.valuesOf(node);
    const texts = values.filter(isStr).flatMap(({ texts }) => texts);
    for (const text of texts.flatMap(keysIn)) if (!text.includes(GAP)) this.keys.push({ file, node, text, isRead });
    const isWrittenOut = areAll(values, (it) => (isStr(it) || it.kind === "scalar") && !it.isOverBudget);
    if (!isWrittenOut || texts.some((text) => text.includes(GAP)))
      this.escape(file, node, "looked up by a computed name");
  }

  private handOver(file: PythonFile, node: ast.CallSite): void {
    this.handovers.push({ file, node, isLater: this.reachesAttribute });
  }

  private assign(file: PythonFile, target: ast.Expression, by: ast.Node): void {
    const variable = file.scopes.variableOf(target);
    if (!variable) return this.storeElsewhere(file, target);
    // After `m |= other`, the uses have another binding and the same keys.
    const isAugmented = variable.bindings.some((it) => it.by.kind === "AugAssign");
    if (isAugmented) return this.reachVariable(file, variable);
    this.hold(file, variable);
    for (const use of file.derived(variable, usesByBinding).get(by) ?? []) this.reach(file, use);
  }

  private storeElsewhere(file: PythonFile, target: ast.Expression): void {
    const isVars = target.kind === "Call" && file.isBuiltin(target.func, "vars");
    if (isVars || lastName(target) === "__dict__") {
      this.setsAttributes = true;
      return this.escape(file, target, "made the attributes of an object");
    }
    if (target.kind === "Attribute") this.attributes.push({ file, node: target });
    this.escape(file, target, "stored where other code can read them");
  }

  /** `target.update(m)`. Unless `target` is a dict, `target.update(**m)` is also a call like any other. */
  private merge(file: PythonFile, target: ast.Expression, argument?: ast.Argument): void {
    const call = argument?.parent;
    const isOwnCode = call?.func && file.valuesOf(call.func).some(({ kind }) => kind === "function");
    if (argument?.stars && call && (isOwnCode || !file.isOfKind(target, "dict"))) this.handOver(file, call);
    else if (argument && isOwnCode) this.pass(file, argument);
    if (isOwnCode) return;
    this.merges.push({ file, node: target });
    this.putInto(file, target);
  }

  /** The keys get into the mapping that `target` holds, and so to all that holds that one. */
  putInto(file: PythonFile, target: ast.Expression | Variable): void {
    const holders = [target];
    for (const it of holders) {
      const holder = ("kind" in it && file.scopes.variableOf(it)) || it;
      if (this.changed.has(holder)) continue;
      this.changed.add(holder);
      if (!("kind" in holder)) for (const value of this.putIntoVariable(file, holder)) holders.push(value);
      else if (isNewMapping(file, holder)) this.reach(file, holder);
      else if (operandsOf(holder)) holders.push(...(operandsOf(holder) ?? []));
      else if (holder.kind !== "Constant") this.storeElsewhere(file, holder);
    }
  }

  /** Returns what the variable is assigned, which gets the keys too. */
  private putIntoVariable(file: PythonFile, variable: Variable): ast.Expression[] {
    this.reachVariable(file, variable);
    return variable.bindings.flatMap(({ name, by }) => {
      if (name.parent === by && (isAssignment(by) || by.kind === "NamedExpr")) return by.value ?? [];
      const isOwn = by.kind === "AugAssign" || (by.kind === "Parameter" && by.stars === "**");
      if (!isOwn) this.escape(file, name, "merged into a mapping that other code has");
      return [];
    });
  }

  /** `is_dry(m)`, `Config(m)`, or the `(lambda m: ...)(m)` of a filter. */
  private pass(file: PythonFile, argument: ast.Argument): void {
    const call = argument.parent;
    const callees = call.kind === "Call" ? functionsRunBy(file, call) : [];
    if (call.kind !== "Call" || callees.length === 0) return this.escape(file, argument, TO_UNSEEN_CODE);
    for (const callee of callees) {
      const parameter = callee.kind === "function" ? parameterFor(callee, argument) : undefined;
      if (callee.kind !== "function" || !parameter || callee.file.origin?.isStub) {
        this.escape(file, argument, TO_UNSEEN_CODE);
        continue;
      }
      if (callee.mayBeReplaced || callee.mayBeHidden) {
        this.escape(file, argument, "passed to a function that a decorator or a subclass may replace");
      }
      if (this.entries.size >= MAX_HELPERS) {
        this.isOverBudget = true;
        return this.escape(file, argument, "passed through too many functions");
      }
      addTo(this.entries, callee.node, { file, node: call });
      if (this.returning.has(callee.node)) this.reach(file, call);
      this.enterParameter(callee.file, parameter);
    }
  }

  private leave(file: PythonFile, node: ast.Expression): void {
    const scope = file.scopes.scopeOf(node);
    this.escape(file, node, "returned");
    if (!this.returning.has(scope)) for (const it of this.entries.get(scope) ?? []) this.reach(it.file, it.node);
    this.returning.add(scope);
  }

  /** `{k: v for k, v in m.items()}` is a copy. `options[k] = v` and `setattr(self, k, v)` show where the keys go. */
  private scan(file: PythonFile, node: ast.Expression, { loop, key }: Use & { kind: "scan" }): void {
    const variable = key && file.scopes.variableOf(key);
    const uses = variable && loop ? file.scopes.usesOf(variable) : [];
    const copy = loop?.parent;
    if (variable && copy?.kind === "DictComp" && copy.key && isSameString(file, copy.key, variable)) {
      this.reach(file, copy);
      const harmless = [copy.key, ...copy.generators.flatMap(({ ifs }) => ifs.filter(isTypeTest))];
      const isFiltered = copy.generators.some(({ ifs }) => !ifs.every(isTypeTest));
      if (!isFiltered && uses.every((use) => harmless.some((it) => contains(it, use)))) return;
    }
    this.escape(file, node, loop ? "iterated" : "read all at once");
    for (const use of loop ? startingIn(uses, loop) : []) {
      const { parent } = use;
      if (parent.kind === "Subscript" && parent.slice === use && storeInto(parent)) this.putInto(file, parent.value);
      if (parent.kind === "Argument" && parent.parent.arguments[1] === parent) {
        this.setsAttributes ||= file.isBuiltin(parent.parent.func, "setattr");
      }
    }
  }

  /** After `self.options = m`: the reads of `options`, in the files of the class and of the caller. */
  private reachAttributes({ receiver, caller }: FlowContext): void {
    this.reachesAttribute = true;
    for (const { file, node } of this.attributes.splice(0)) {
      if (!file.followsImports || !this.isNew(node.attr)) continue;
      const self = receiverIn({ file, object: node.value, node });
      const given = receiver && ({ kind: "instance", of: receiver } as const);
      const owners: Values = self && given && sharesAttributes(self, given) ? [given] : file.valuesOf(node.value);
      const homes = owners.flatMap((owner) => (owner.kind === "instance" ? filesOf(mroOf(owner.of)) : []));
      for (const reader of new Set([file, caller ?? file, ...homes])) {
        for (const read of reader.syntax.nodesOf(node.attr)) {
          if (read.kind !== "Attribute" || storeInto(read)) continue;
          const isSame = reader.valuesOf(read.value).some((it) => owners.some((owner) => sharesAttributes(it, owner)));
          if (isSame) this.reach(reader, read);
        }
      }
    }
  }

  enterParameter(file: PythonFile, parameter: ast.Parameter): void {
    const variable = file.scopes.variableOfParameter(parameter);
    // All its uses count, since `kwargs = cleaned(kwargs)` most likely has the same keys.
    if (variable) this.reachVariable(file, variable);
    else this.escape(file, parameter.target, "unpacked by a parameter");
  }

  private reachVariable(file: PythonFile, variable: Variable): void {
    this.hold(file, variable);
    if (this.isNew(variable)) for (const use of file.scopes.usesOf(variable)) this.reach(file, use);
  }

  private hold(file: PythonFile, variable: Variable): void {
    if (this.held.has(variable)) return;
    this.held.add(variable);
    this.variables.push({ file, variable });
    const { scope, bindings } = variable;
    if (scope.kind === "Module" || scope.kind === "ClassDef") {
      this.escape(file, bindings[0]?.name ?? scope, "stored where other code can read them");
    }
  }

  reach(file: PythonFile, node: ast.Expression): void {
    if (this.isNew(node)) this.pending.push({ file, node });
  }

  private isNew(it: ast.Node | Variable | string): boolean {
    if (this.seen.has(it)) return false;
    this.seen.add(it);
    return true;
  }

  private escape(file: PythonFile, node: ast.Node, reason: string): void {
    this.escapes.push({ file, node, reason });
  }
}

/** Whether nothing else has the mapping yet: `{}`, `dict(a)`, `a | b`, `a.copy()`. */
function isNewMapping(python: PythonFile, node: ast.Expression): boolean {
  if (node.kind === "Dict" || node.kind === "DictComp") return true;
  if (node.kind === "BinOp")
    return node.op === "|" && python.isOfKind(node.left, "dict") && python.isOfKind(node.right, "dict");
  const copies = node.kind === "Call" && (argumentUseOf(python, node) === "copy" || asMethod(node.func, "copy"));
  return Boolean(copies) && python.isOfKind(node, "dict");
}

/** Whether a key that is a string stays as it is: `k`, `str(k)`, `k.decode() if isinstance(k, bytes) else str(k)`. */
function isSameString(python: PythonFile, key: ast.Expression, variable: Variable): boolean {
  if (key.kind === "IfExp") return isTypeTest(key.test) && isSameString(python, key.orelse, variable);
  const converted = key.kind === "Call" && python.isBuiltin(key.func, "str") ? key.arguments[0]?.value : undefined;
  return python.scopes.variableOf(converted ?? key) === variable;
}

/** `isinstance(k, str)` or `"".__class__ in k.__class__.__mro__`, which treat all strings alike. */
function isTypeTest(test: ast.Expression): boolean {
  if (test.kind === "Compare") return lastName(test.comparators[0]) === "__mro__";
  return test.kind === "Call" && lastName(test.func) === "isinstance";
}
