// Where the keys of a mapping go, through its copies, its merges and the variables that hold them.
import { isPositional } from "../../lexical/item-lists.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { asMethod, isSequence, lastName, storeInto } from "../../syntax/tree.js";
import { DICT_CLASS_NAMES } from "../../words.js";
import type { Variable } from "../binding/scopes.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { keyReadFrom, operandsOf } from "./mappings.js";

/** What the code of one file does with a `**kwargs`, or with another mapping. */
export interface KwargsUses {
  /** The calls that get it whole, as `f(**kwargs)` does. */
  readonly handovers: ast.Call[];
  /** The keys that are looked for, as by `kwargs.pop("name")`. */
  readonly keys: string[];
  /** The mappings that it is merged into, as in `{**DEFAULTS, **kwargs}`. */
  readonly merges: ast.Expression[];
  /** The attributes that keep it, as in `self.options = kwargs`. */
  readonly attributes: ast.Attribute[];
  /** Whether its keys become attributes, as by `self.__dict__.update(kwargs)`. */
  setsAttributes: boolean;
  /** Whether anything but handing on and looking up is done with it, so that it may take any key. */
  isKept: boolean;
}

const COPIERS: readonly string[] = [...DICT_CLASS_NAMES, "ChainMap", "copy", "deepcopy"];

// Generated code updates one variable thousands of times.
const usesAfterUpdate = new WeakMap<Variable, KwargsUses>();

export function usesOfKwargs(python: PythonFile, node: ast.FunctionDef): KwargsUses {
  return python.derived(node, readUsesOfKwargs);
}

function readUsesOfKwargs(python: PythonFile, node: ast.FunctionDef): KwargsUses {
  const target = node.parameters.find(({ stars }) => stars === "**")?.target;
  const variable = target?.kind === "Name" ? python.scopes.memberOf(node, target.id) : undefined;
  const uses = usesOfMappings(python, variable ? python.scopes.usesOf(variable) : []);
  return variable?.bindings.length === 1 ? uses : { ...uses, isKept: true };
}

export function usesOfMappings(python: PythonFile, mappings: readonly ast.Expression[]): KwargsUses {
  return new KeyTrail(python, mappings).follow();
}

/** For the keys that a call of `dict` or `update` puts into a dict. */
export function usesOfBuiltDict(python: PythonFile, call: ast.Call): KwargsUses {
  const receiver = asMethod(call.func, "update")?.value;
  const variable = receiver && python.scopes.variableOf(receiver);
  let uses = variable && usesAfterUpdate.get(variable);
  if (!uses) {
    const trail = new KeyTrail(python, []);
    trail.mergeBy(call);
    uses = trail.follow();
    if (variable) usesAfterUpdate.set(variable, uses);
  }
  // What the dict already has depends on the place.
  return receiver ? { ...uses, merges: [receiver, ...uses.merges.slice(1)] } : uses;
}

/** The uses of a variable, by the statements from which they may have their value. */
export function usesByBinding(python: PythonFile, variable: Variable): ReadonlyMap<ast.Node, readonly ast.Name[]> {
  const byBinding = new Map<ast.Node, ast.Name[]>();
  for (const use of python.scopes.usesOf(variable)) {
    for (const { by } of python.definitionsReaching(use).bindings) {
      if (!byBinding.get(by)?.push(use)) byBinding.set(by, [use]);
    }
  }
  return byBinding;
}

class KeyTrail {
  private readonly uses: KwargsUses = {
    handovers: [],
    keys: [],
    merges: [],
    attributes: [],
    setsAttributes: false,
    isKept: false,
  };
  /** The expressions that hold the keys. It grows while it is walked. */
  private readonly holders: Set<ast.Expression>;
  private readonly variables = new Set<Variable>();

  constructor(
    private readonly python: PythonFile,
    mappings: readonly ast.Expression[],
  ) {
    this.holders = new Set(mappings);
  }

  follow(): KwargsUses {
    for (const holder of this.holders) if (!this.readsKey(holder) && !this.passesOn(holder)) this.uses.isKept = true;
    return this.uses;
  }

  /** `dict(defaults, **kwargs)` or `options.update(kwargs)` */
  mergeBy(call: ast.Call): void {
    const receiver = asMethod(call.func, "update")?.value;
    this.uses.merges.push(receiver ?? call);
    if (receiver) this.storeIn(receiver);
    else this.holders.add(call);
  }

  private readsKey(mapping: ast.Expression): boolean {
    const key = keyReadFrom(mapping);
    const text = key && stringValue(this.python.syntax, key);
    // `kwargs["name"] = value` does not show that a caller is meant to give that key.
    const isOverwritten = mapping.parent.kind === "Subscript" && storeInto(mapping.parent)?.kind === "Assign";
    if (text !== undefined && !isOverwritten) this.uses.keys.push(text);
    return text !== undefined;
  }

  /** False if the keys may also go where this walk does not follow. */
  private passesOn(mapping: ast.Expression): boolean {
    const { parent } = mapping;
    switch (parent.kind) {
      case "Entry":
        return !parent.key && parent.parent.kind === "Dict" && this.mergeInto(parent.parent);
      case "BinOp":
        return parent.op === "|" && this.mergeInto(parent);
      case "BoolOp":
      case "IfExp":
        return operandsOf(parent)?.includes(mapping) === true && this.reach(parent);
      case "Assign":
        return parent.value === mapping && parent.targets.map((it) => this.storeIn(it, parent)).every(Boolean);
      case "AnnAssign":
        return parent.value === mapping && this.storeIn(parent.target, parent);
      case "NamedExpr":
        return this.reach(parent) && this.storeIn(parent.target, parent);
      case "AugAssign":
        if (parent.op !== "|" || parent.value !== mapping) return false;
        this.uses.merges.push(parent.target);
        return this.storeIn(parent.target);
      case "Argument":
        return parent.parent.kind === "Call" && this.passesAsArgument(parent, parent.parent);
      case "Attribute":
        return parent.parent.kind === "Call" && this.passesByMethod(parent.attr, parent.parent);
      case "Lambda":
        return parent.parent.kind === "Call" && this.reach(parent.parent);
      case "For":
      case "Generator":
        return parent.iter === mapping && this.passesByLoop(parent, parent.target);
      default:
        return false;
    }
  }

  private passesAsArgument(argument: ast.Argument, call: ast.Call): boolean {
    const { func } = call;
    const name = lastName(func) ?? "";
    const isWhole = !argument.equals && argument.stars !== "*";
    const callees = this.python.valuesOf(func);
    const isOwnCode = callees.some(({ kind }) => kind === "function" || kind === "class");
    const receiver = asMethod(func, "update")?.value;
    if (isWhole && !isOwnCode && (receiver || COPIERS.includes(name))) {
      this.mergeBy(call);
      // The `update` of `client.update(**kwargs)` may be anyone's.
      const mayBeOther = receiver && this.python.valuesOf(receiver).some(({ kind }) => kind !== "dict");
      if (argument.stars && mayBeOther) this.uses.handovers.push(call);
    } else if (argument.stars === "**" || (isWhole && name === "format_map")) this.uses.handovers.push(call);
    else {
      // `self.configure(kwargs)`, or the `(lambda m: ...)(kwargs)` of a filter.
      for (const callee of argument.stars ? [] : callees) {
        if (callee.kind !== "function" || callee.file.syntax !== this.python.syntax) continue;
        const parameter = callee.node.parameters.find(({ target, stars }, at) => {
          if (stars || !isPositional(argument)) return !stars && lastName(target) === argument.keyword;
          return call.arguments[at - Number(callee.isBound ?? false)] === argument;
        });
        const variable = this.python.scopes.memberOf(callee.node, lastName(parameter?.target) ?? "");
        if (variable) this.reachUses(variable);
      }
      return func.kind === "Lambda";
    }
    return true;
  }

  private passesByMethod(method: string, call: ast.Call): boolean {
    if (method === "copy") return this.reach(call);
    const loop = call.parent;
    if ((loop.kind !== "For" && loop.kind !== "Generator") || loop.iter !== call) return method === "update";
    if (method === "keys") return this.passesByLoop(loop, loop.target);
    return method === "items" && isSequence(loop.target) && this.passesByLoop(loop, loop.target.elts[0]);
  }

  /** `{k: v for k, v in kwargs.items()}`, `options[k] = v` and `setattr(self, k, v)`. */
  private passesByLoop(loop: ast.For | ast.Generator, target: ast.Expression | undefined): boolean {
    const { python } = this;
    const variable = target && python.scopes.variableOf(target);
    if (!variable) return false;
    const copy = loop.parent;
    if (copy.kind === "DictComp" && copy.key && isSameString(python, copy.key, variable)) {
      return this.reach(copy) && copy.generators.every(({ ifs }) => ifs.every(isTypeTest));
    }
    for (const use of python.scopes.usesOf(variable)) {
      const { parent } = use;
      if (use.start < loop.start || use.end > loop.end) continue;
      if (parent.kind === "Subscript" && parent.slice === use && storeInto(parent)) this.storeIn(parent.value);
      if (parent.kind === "Argument" && parent.parent.arguments[1] === parent) {
        this.uses.setsAttributes ||= python.isBuiltin(parent.parent.func, "setattr");
      }
    }
    return false;
  }

  /** Without an `assignment`, the dict that the target holds is changed. */
  private storeIn(target: ast.Expression, assignment?: ast.Node): boolean {
    const { python, uses } = this;
    const variable = python.scopes.variableOf(target);
    if (variable) this.reachUses(variable, assignment);
    const isVars = target.kind === "Call" && python.isBuiltin(target.func, "vars");
    if (isVars || lastName(target) === "__dict__") uses.setsAttributes = true;
    else if (target.kind === "Attribute") uses.attributes.push(target);
    // Other code can see a global, and the dict that a caller passed.
    const isShared = !assignment && variable?.bindings.some(({ by }) => by.kind === "Parameter");
    const isLocal = variable?.scope.kind === "FunctionDef" && !isShared;
    uses.isKept ||= !isLocal;
    return isLocal;
  }

  /** Those that the assignment reaches, or without one all. */
  private reachUses(variable: Variable, assignment?: ast.Node): void {
    const { python } = this;
    if (this.variables.has(variable)) return;
    if (!assignment) this.variables.add(variable);
    const uses = assignment ? python.derived(variable, usesByBinding).get(assignment) : python.scopes.usesOf(variable);
    for (const use of uses ?? []) this.reach(use);
  }

  private mergeInto(merged: ast.Expression): true {
    this.uses.merges.push(merged);
    return this.reach(merged);
  }

  private reach(holder: ast.Expression): true {
    this.holders.add(holder);
    return true;
  }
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
