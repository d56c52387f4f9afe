import { contains, firstIndexWhere, type Span } from "../../span.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, isStatement } from "../../syntax/tree.js";
import { canComplete, isEndless, isExhaustive, jumpsIn, type Loop, maySwallow } from "./control-flow.js";
import type { PythonFile } from "./python-file.js";
import type { Lazy, Values } from "./values.js";
import { Query } from "./query.js";
import { union, unionOf } from "./union.js";

/** Something that gives a variable a value, or changes the one that it has. */
export interface Definition {
  readonly node: ast.Node;
  /** The offset at which it has happened, among the others of its statement. */
  readonly at: number;
  /** Whether its statement can run without it. */
  readonly isConditional: boolean;
  valuesAfter(before: Lazy): Values;
}

/** What runs as one: a simple statement, the headers of a compound one, a handler's, or a loop's target. */
type Step = ast.Statement | ast.ExceptHandler | ast.Block;

/**
 * The reaching definitions of one variable in one body. The control-flow graph is never built: a question walks back
 * from its place, and passes over every statement that holds no definition without lowering it.
 */
export class Flow {
  private readonly byStep = new Map<Step, Definition[]>();
  private readonly queries = new Map<object, Lazy>();
  /** For the joins inside a statement: a loop's head, and the start of a handler. */
  private readonly innerCells = new Map<object, Lazy>();

  /** `definitions` are in the order of the source. */
  constructor(
    private readonly python: PythonFile,
    private readonly body: ast.Block,
    private readonly definitions: readonly Definition[],
    private readonly entry: Lazy,
  ) {
    for (const definition of definitions) {
      const step = stepOf(definition.node);
      if (!this.byStep.get(step)?.push(definition)) this.byStep.set(step, [definition]);
    }
    for (const list of this.byStep.values()) list.sort((a, b) => a.at - b.at);
  }

  /** What the variable holds just before `place` is evaluated. */
  at(place: ast.Node): Lazy {
    return this.definitions.length === 0 ? this.entry : this.within(stepOf(place), place.start);
  }

  /** What it holds after the last statement, were that reached. */
  atEnd(): Lazy {
    return this.before(this.body, this.body.end);
  }

  /** What it holds at any time. */
  anywhere(): Lazy {
    return this.join(this.innerCells, this.body, () => [this.entry, ...this.afterEachIn(this.body)]);
  }

  private within(step: Step, offset = Infinity): Lazy {
    const list = this.byStep.get(step) ?? [];
    const definition = list[firstIndexWhere(list, ({ at }) => at > offset) - 1];
    return definition ? this.after(definition) : this.startOf(step);
  }

  private after(definition: Definition): Lazy {
    let query = this.queries.get(definition);
    if (query) return query;
    const before: Lazy = {
      read: () => {
        const step = stepOf(definition.node);
        const list = this.byStep.get(step) ?? [];
        const previous = list[list.indexOf(definition) - 1];
        return (previous ? this.after(previous) : this.startOf(step)).read();
      },
    };
    query = new Query(() =>
      definition.isConditional ? union(before.read(), definition.valuesAfter(before)) : definition.valuesAfter(before),
    );
    this.queries.set(definition, query);
    return query;
  }

  private startOf(step: Step): Lazy {
    if (step.kind === "While") return this.headOf(step);
    if (step.kind === "Block") return this.headOf(step.parent as ast.For);
    if (step.kind !== "ExceptHandler") return this.before(step.parent, step.start);
    // Any statement of the `try` may have raised. Before an `except*`, other handlers may have run.
    const { start, end } = step.parent.body;
    return this.interrupted(step.parent, step.isGroup ? step : step.parent, {
      start,
      end: step.isGroup ? step.start : end,
    });
  }

  /** For an offset between two statements of the block. */
  private before(block: ast.Block, offset: number): Lazy {
    const last = this.definitions[this.indexAt(offset) - 1];
    const statement = last && last.node.start >= block.start ? block.statementAt(last.node.start) : undefined;
    return statement ? this.exitOf(statement) : this.entryOf(block);
  }

  private entryOf(block: ast.Block): Lazy {
    const owner = block.parent;
    if (block === this.body || owner.kind === "Module") return this.entry;
    switch (owner.kind) {
      case "Branch":
      case "MatchCase":
        return this.within(owner.parent, block.start);
      case "For":
        return block === owner.body ? this.within(block) : this.headOf(owner);
      case "Try":
        if (block === owner.body) return this.startOf(owner);
        if (block === owner.orelse) return this.before(owner.body, owner.body.end);
        return this.interrupted(owner, block, { start: owner.start, end: block.start });
      default:
        return this.within(owner);
    }
  }

  private exitOf(statement: ast.Statement): Lazy {
    const join = (paths: () => Lazy[]): Lazy => this.join(this.queries, statement, paths);
    const endOr = (block: ast.Block | undefined, otherwise: Lazy): Lazy[] => (block ? this.endOf(block) : [otherwise]);
    switch (statement.kind) {
      case "If":
        return join(() => [
          ...statement.branches.flatMap(({ body }) => this.endOf(body)),
          ...endOr(statement.orelse, this.within(statement)),
        ]);
      case "Match":
        return join(() => [
          ...statement.cases.flatMap(({ body }) => this.endOf(body)),
          ...(isExhaustive(statement) ? [] : [this.within(statement)]),
        ]);
      case "While":
      case "For":
        return join(() => {
          const exhausted = statement.kind === "For" ? this.headOf(statement) : this.within(statement);
          return [
            ...(isEndless(statement) ? [] : endOr(statement.orelse, exhausted)),
            ...this.atJumps(statement, "break"),
          ];
        });
      case "Try":
        return join(() => this.pathsOutOf(statement));
      case "With":
        return join(() => {
          const entered = statement.items[0]?.end ?? statement.start;
          const swallowed = maySwallow(this.python, statement)
            ? [this.within(statement, entered), ...this.afterEachIn({ start: entered, end: statement.end })]
            : [];
          return [...this.endOf(statement.body), ...swallowed];
        });
      default:
        return this.within(statement);
    }
  }

  private pathsOutOf({ body, handlers, orelse, finalbody }: ast.Try): Lazy[] {
    if (finalbody && this.hasDefinitionIn(finalbody)) return this.endOf(finalbody);
    const unharmed = !orelse ? this.endOf(body) : canComplete(this.python, body) ? this.endOf(orelse) : [];
    return [...unharmed, ...handlers.flatMap((handler) => this.endOf(handler.body))];
  }

  private endOf(block: ast.Block): Lazy[] {
    return canComplete(this.python, block) ? [this.before(block, block.end)] : [];
  }

  /** Where the way into a loop meets its back edges. */
  private headOf(loop: Loop): Lazy {
    const entering = loop.kind === "For" ? this.within(loop) : this.before(loop.parent, loop.start);
    if (!this.hasDefinitionIn({ start: loop.start, end: loop.body.end })) return entering;
    return this.join(this.innerCells, loop, () => [
      entering,
      ...this.endOf(loop.body),
      ...this.atJumps(loop, "continue"),
    ]);
  }

  /** A jump runs each `finally` on its way. */
  private atJumps(loop: Loop, keyword: "break" | "continue"): Lazy[] {
    return jumpsIn(this.python, loop, keyword).flatMap((jump) => {
      const paths = [this.at(jump)];
      for (let at = closest(jump, "Try"); at && contains(loop, at); at = closest(at.parent, "Try")) {
        if (at.finalbody && this.hasDefinitionIn(at.finalbody)) paths.push(...this.endOf(at.finalbody));
      }
      return paths;
    });
  }

  /** What the variable holds if an exception may have come at any point of `span`. */
  private interrupted(statement: ast.Try, key: object, span: Span): Lazy {
    return this.join(this.innerCells, key, () => [this.startOf(statement), ...this.afterEachIn(span)]);
  }

  private afterEachIn(span: Span): Lazy[] {
    return this.definitionsIn(span).map((definition) => this.after(definition));
  }

  private definitionsIn({ start, end }: Span): Definition[] {
    return this.definitions.slice(this.indexAt(start), this.indexAt(end));
  }

  private hasDefinitionIn({ start, end }: Span): boolean {
    return this.indexAt(start) < this.indexAt(end);
  }

  private indexAt(offset: number): number {
    return firstIndexWhere(this.definitions, ({ node }) => node.start >= offset);
  }

  private join(queries: Map<object, Lazy>, key: object, paths: () => Lazy[]): Lazy {
    let query = queries.get(key);
    if (!query) queries.set(key, (query = new Query(() => unionOf(paths(), (path) => path.read()))));
    return query;
  }
}

function stepOf(node: ast.Node): Step {
  let at = node;
  for (; !isStatement(at) && at.kind !== "ExceptHandler"; at = at.parent) {
    if (!at.parent) throw new RangeError("A place lies outside every statement.");
    if (at.parent.kind === "For" && at.parent.target === at) return at.parent.body;
  }
  return at;
}
