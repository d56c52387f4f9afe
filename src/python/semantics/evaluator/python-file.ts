import { remembered } from "../../../util/collections.js";
import { BUILTIN_NAMES } from "../../language/builtins.js";
import { SourceFault } from "../../text/faults.js";
import { isMapping, type Item } from "../../lexical/item-lists.js";
import type { Token } from "../../lexical/token.js";
import { Layout } from "../../syntax/layout.js";
import type * as ast from "../../syntax/nodes.js";
import type { Syntax } from "../../syntax/syntax.js";
import { lastName } from "../../syntax/tree.js";
import type { PythonVersion } from "../../versions/version.js";
import type { FlowFacts } from "../flow/control-flow.js";
import { type Reaching, VariableDefinitions } from "../flow/definitions.js";
import { Derived, examination, Query } from "./query.js";
import { evaluate } from "./expressions.js";
import { type Store, StoreIndex } from "./stores.js";
import type { ModuleOrigin, Modules } from "./modules.js";
import { Scopes, type Variable } from "../binding/scopes.js";
import { areAll, isBound, isExternal, type Lazy, shortName, type Value, type Values } from "./values.js";
import { valuesAt, valuesFromOutside, valuesOfUnbound, valuesOfVariable } from "./variables.js";

type Answer = Query | Derived<unknown>;

export interface FileContext {
  /** The same for a source under examination and for that module as others import it. */
  readonly id?: string;
  /** Whether the module's statements can run in any order, as the cells of a notebook do. */
  readonly isNotebook?: boolean;
  readonly modules?: Modules;
  /** Absent for the source that is being examined. */
  readonly origin?: ModuleOrigin;
}

/** What rules can ask about one parsed source. Each answer is worked out when it is asked for, and kept. */
export class PythonFile implements FlowFacts {
  readonly id: string | undefined;
  readonly layout: Layout;
  readonly scopes: Scopes;
  readonly isNotebook: boolean;
  readonly modules: Modules | undefined;
  readonly origin: ModuleOrigin | undefined;
  /** The view that reads no other module. Rules start from it, and control flow is worked out in it. */
  readonly local: PythonFile;
  private importing: PythonFile | undefined = undefined;

  private readonly values = new Map<ast.Node, Lazy>();
  /** By the function that computes them, and then by its subject. */
  private readonly answers = new Map<unknown, Map<unknown, Answer>>();

  constructor(
    readonly syntax: Syntax,
    private assumed: PythonVersion,
    private readonly context: FileContext = {},
    local?: PythonFile,
  ) {
    if (!local && !context.origin) examination.begin();
    this.id = context.id;
    this.layout = local?.layout ?? new Layout(syntax);
    this.scopes = Scopes.of(syntax);
    this.local = local ?? this;
    this.isNotebook = context.isNotebook ?? false;
    this.modules = context.modules;
    this.origin = context.origin;
  }

  /** An answer that asks for it is worked out again under `assuming`. */
  get version(): PythonVersion {
    if (!this.origin) examination.recordDependency();
    return this.local.assumed;
  }

  /** Asks under other versions of Python. The answers that rest on neither the version nor a cycle are kept. */
  assuming<T>(version: PythonVersion, ask: () => T): T {
    const { local } = this;
    const actual = local.assumed;
    local.assumed = version;
    examination.begin();
    try {
      return ask();
    } finally {
      local.assumed = actual;
      examination.begin();
    }
  }

  /** Whether this view looks into imported modules, the standard library's table, and what attributes are given. */
  get followsImports(): boolean {
    return this.local !== this;
  }

  /** The view that `followsImports`. A rule reaches it through `acrossModules`. */
  get withImports(): PythonFile {
    if (this.followsImports) return this;
    return (this.importing ??= new PythonFile(this.syntax, this.assumed, this.context, this));
  }

  /**
   * Asks the view that follows imports, which may read modules, so only a finding is worth it. The values may hold
   * nodes of other files. If a module turns out to be broken, the local view answers.
   */
  acrossModules<T>(ask: (python: PythonFile) => T): T {
    try {
      return ask(this.withImports);
    } catch (error) {
      if (!(error instanceof SourceFault)) throw error;
      return ask(this.local);
    }
  }

  /** Everything that the expression may hold. Empty if evaluating it cannot finish. */
  valuesOf(expression: ast.Expression): Values {
    const known = this.values.get(expression);
    if (known) return known.read();
    // These depend on no other answer, and cost less to work out again than to keep.
    const { kind, start, end } = expression;
    const isLiteral = kind === "Constant" || (kind === "Str" && end - start < 200);
    const isLeaf = isLiteral || (kind === "Name" && !this.scopes.variableOf(expression));
    return isLeaf ? evaluate(this, expression) : this.lazyValuesOf(expression).read();
  }

  lazyValuesOf(expression: ast.Expression): Lazy {
    return remembered(this.values, expression, () => new Query(() => evaluate(this, expression)));
  }

  /**
   * What `compute` gives for this subject, which is `undefined` for the file as a whole. The answer is kept for as long
   * as the values that it rests on, under the function itself: so pass a top-level one, and no closure.
   */
  derived<Subject, T>(subject: Subject, compute: (python: PythonFile, subject: Subject) => T): T {
    return remembered(this.answersOf(compute), subject, () => new Derived(() => compute(this, subject))).read() as T;
  }

  /** As `derived`, for values, which may depend on themselves. */
  solve<Subject>(subject: Subject, compute: (python: PythonFile, subject: Subject) => Values): Values {
    return remembered(this.answersOf(compute), subject, () => new Query(() => compute(this, subject))).read() as Values;
  }

  /** The source of a module that this file can import. */
  moduleNamed(name: string): PythonFile | undefined {
    const found = this.modules?.get(name);
    return found?.kind === "source" ? found.file : undefined;
  }

  /** Each `anything.name = value` in the file. */
  storesUnder(name: string): readonly Store[] {
    return this.storeIndex(name).all;
  }

  storeIndex(name: string): StoreIndex {
    return this.derived(name, newStoreIndex);
  }

  /** What `name` would hold if it were written at `place`. */
  valuesOfName(name: string, place: ast.Node): Values {
    const variable = this.scopes.lookup(name, place);
    return variable ? valuesOfVariable(this, variable, place) : valuesOfUnbound(this, name);
  }

  /** The bindings from which `use` may have its value. */
  definitionsReaching(use: ast.Name): Reaching {
    return this.definitionsOfName(use.id, use);
  }

  /** The same for `name`, if it were written at `place`. */
  definitionsOfName(name: string, place: ast.Node): Reaching {
    const variable = this.scopes.lookup(name, place);
    if (!variable) return { bindings: [], mayBeUnbound: !BUILTIN_NAMES.has(name), mayComeFromOutside: true };
    return this.definitionsOf(variable).reaching(place);
  }

  definitionsOf(variable: Variable): VariableDefinitions {
    return this.local.derived(variable, newDefinitions);
  }

  /** What a variable of a class or a module holds once its body has run. */
  valuesOfMember(variable: Variable): Values {
    return valuesFromOutside(this, variable).filter(isBound);
  }

  /** Whether the variable has a value on every path to `place`. */
  isCertainlyBound(variable: Variable, place: ast.Node): boolean {
    return areAll(valuesAt(this, variable, place), isBound);
  }

  /** Whether all that the expression may hold is of this kind. */
  isOfKind(expression: ast.Expression, kind: Value["kind"]): boolean {
    return areAll(this.valuesOf(expression), (value) => value.kind === kind);
  }

  /** `sys.exit()`, or a function of which every path ends in such a call or raises. */
  neverReturns(call: ast.Call): boolean {
    const { func } = call;
    const isDirect = func.kind === "Name" || (func.kind === "Attribute" && func.value.kind === "Name");
    const isFunction = ({ kind }: Value): boolean => kind === "external" || kind === "function";
    return isDirect && areAll(this.valuesOf(func), isFunction) && this.valuesOf(call).length === 0;
  }

  /** Only a file is known to let every exception through. */
  maySwallow({ items }: ast.With): boolean {
    const isFile = (value: Value): boolean => value.kind === "instance" && isExternal(value.of, "io.IOBase");
    return !items.every(({ manager }) => areAll(this.valuesOf(manager), isFile));
  }

  /** Whether `expression` is one of these builtins, under its own name. */
  isBuiltin(expression: ast.Node | undefined, ...names: readonly string[]): boolean {
    return expression?.kind === "Name" && names.includes(expression.id) && this.hasBuiltins(expression, expression.id);
  }

  /** Whether new code at `place` can use these builtins. */
  hasBuiltins(place: ast.Node, ...names: readonly string[]): boolean {
    return names.every((name) => areAll(this.local.valuesOfName(name, place), (value) => isExternal(value, name)));
  }

  /** The last name that `expression` is written with, and those that it was imported under. */
  lastNamesOf(expression: ast.Expression | undefined): string[] {
    const imported = expression ? this.local.valuesOf(expression).map(shortName) : [];
    return [lastName(expression), ...imported].filter((name) => name !== undefined);
  }

  /** The calls and class headers that have a `**` argument. */
  get unpackingCalls(): readonly ast.CallSite[] {
    return this.callsUnpacking(() => true);
  }

  /** Those that unpack more than a name: a literal, say, or `locals()`. Most have only `**kwargs`. */
  get callsUnpackingExpressions(): readonly ast.CallSite[] {
    return this.callsUnpacking(({ first, last }) => first.next !== last);
  }

  /** Those of which the tokens of a `**` argument pass the test. The statements of the others are not lowered. */
  callsUnpacking(test: (mapping: Item, open: Token) => boolean): readonly ast.CallSite[] {
    return this.syntax.groups
      .filter(({ role, open, items }) => role === "arguments" && items.some((it) => isMapping(it) && test(it, open)))
      .flatMap((group) => this.syntax.callOf(group) ?? []);
  }

  /** Whether `node` is a call, without arguments, of one of these builtins. */
  isBareCallOf(node: ast.Node, ...builtins: readonly string[]): node is ast.Call {
    return node.kind === "Call" && node.arguments.length === 0 && this.isBuiltin(node.func, ...builtins);
  }

  /** The calls of this builtin. */
  callsOf(builtin: string): ast.Call[] {
    return this.syntax.callsNamed(builtin).filter(({ func }) => this.isBuiltin(func, builtin));
  }

  private answersOf(compute: unknown): Map<unknown, Answer> {
    return remembered(this.answers, compute, () => new Map<unknown, Answer>());
  }
}

function newStoreIndex(python: PythonFile, name: string): StoreIndex {
  return new StoreIndex(python, name);
}

function newDefinitions(python: PythonFile, variable: Variable): VariableDefinitions {
  const isUnordered = python.isNotebook && variable.scope.kind === "Module";
  return new VariableDefinitions(python, python.scopes, variable, isUnordered);
}
