import { groupBy, remembered } from "../../../util/collections.js";
import { contains, firstIndexWhere, type Span } from "../../text/span.js";
import type * as ast from "../../syntax/nodes.js";
import { closest, isStatement, statementOf } from "../../syntax/tree.js";
import { canComplete, type FlowFacts, isEndless, isExhaustive, jumpsIn, type Loop } from "./control-flow.js";

/** Something that gives a variable a value, or changes the one that it has. */
export interface Definition {
  readonly node: ast.Node;
  /** The offset at which it has happened, among the others of its statement. */
  readonly at: number;
  /** Whether its statement can run without it. */
  readonly isConditional: boolean;
}

/** A node of the control-flow graph: the body's entry, the moment after a definition, or a join of paths. */
export interface Point<D> {
  readonly definition?: D;
  /** Worked out at each call, since the evaluator may still be learning which calls return. */
  predecessors(): readonly Point<D>[];
}

/** What runs as one: a simple statement, the headers of a compound one, a handler's, or a loop's target. */
type Step = ast.Statement | ast.ExceptHandler | ast.Block;

/**
 * The control-flow graph of one body, reduced to the definitions of one variable. It is built on demand: a question
 * walks back from its place, and passes over every statement that holds no definition without lowering it.
 */
export class Flow<D extends Definition> {
  readonly entry: Point<D> = { predecessors: () => [] };
  /** In the order of the source. */
  private readonly definitions: readonly D[];
  private readonly byStep: ReadonlyMap<Step, D[]>;
  /** By the definition or the statement that they follow. A join inside a statement goes by one of its parts. */
  private readonly points = new Map<object, Point<D>>();

  constructor(
    private readonly facts: FlowFacts,
    private readonly body: ast.Block,
    definitions: readonly D[],
  ) {
    this.definitions = definitions.toSorted((a, b) => a.node.start - b.node.start);
    this.byStep = groupBy(this.definitions, ({ node }) => stepOf(node));
    for (const list of this.byStep.values()) list.sort((a, b) => a.at - b.at);
  }

  /** Just before `place` is evaluated. */
  at(place: ast.Node): Point<D> {
    return this.definitions.length === 0 ? this.entry : this.within(stepOf(place), place.start);
  }

  /** After the last statement, were that reached. */
  atEnd(): Point<D> {
    return this.before(this.body, this.body.end);
  }

  /** A join of every moment in the body. */
  anywhere(): Point<D> {
    return this.join(this.body, () => [this.entry, ...this.afterEachIn(this.body)]);
  }

  /** The last definition on each path to `point`, nearest first, and "entry" if a path has none. */
  *reaching(point: Point<D>): Generator<D | "entry"> {
    const points = new Set([point]);
    for (const at of points) {
      if (at === this.entry) yield "entry";
      if (at.definition) yield at.definition;
      if (at.definition?.isConditional === false) continue;
      for (const predecessor of at.predecessors()) points.add(predecessor);
    }
  }

  private within(step: Step, offset = Infinity): Point<D> {
    const list = this.byStep.get(step) ?? [];
    const definition = list[firstIndexWhere(list, ({ at }) => at > offset) - 1];
    return definition ? this.after(definition) : this.startOf(step);
  }

  private after(definition: D): Point<D> {
    const predecessors = (): Point<D>[] => {
      const step = stepOf(definition.node);
      const list = this.byStep.get(step) ?? [];
      const previous = list[list.indexOf(definition) - 1];
      return [previous ? this.after(previous) : this.startOf(step)];
    };
    return remembered(this.points, definition, () => ({ definition, predecessors }));
  }

  private startOf(step: Step): Point<D> {
    if (step.kind === "While") return this.headOf(step);
    if (step.kind === "Block") return this.headOf(step.parent as ast.For);
    if (step.kind !== "ExceptHandler") return this.before(step.parent, step.start);
    // Any statement of the `try` may have raised. Before an `except*`, other handlers may have run.
    const { body } = step.parent;
    const end = step.isGroup ? step.start : body.end;
    return this.interrupted(step.parent, step.isGroup ? step : body, { start: body.start, end });
  }

  /** For an offset between two statements of the block. */
  private before(block: ast.Block, offset: number): Point<D> {
    const last = this.definitions[this.indexAt(offset) - 1];
    const statement = last && last.node.start >= block.start ? block.statementAt(last.node.start) : undefined;
    return statement ? this.exitOf(statement) : this.entryOf(block);
  }

  private entryOf(block: ast.Block): Point<D> {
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

  private exitOf(statement: ast.Statement): Point<D> {
    const join = (paths: () => Point<D>[]): Point<D> => this.join(statement, paths);
    const endOr = (block: ast.Block | undefined, otherwise: Point<D>): Point<D>[] =>
      block ? this.endOf(block) : [otherwise];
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
          const swallowed = this.facts.maySwallow(statement)
            ? [this.within(statement, entered), ...this.afterEachIn({ start: entered, end: statement.end })]
            : [];
          return [...this.endOf(statement.body), ...swallowed];
        });
      default:
        return this.within(statement);
    }
  }

  private pathsOutOf({ body, handlers, orelse, finalbody }: ast.Try): Point<D>[] {
    if (finalbody && this.hasDefinitionIn(finalbody)) return this.endOf(finalbody);
    const unharmed = !orelse ? this.endOf(body) : canComplete(this.facts, body) ? this.endOf(orelse) : [];
    return [...unharmed, ...handlers.flatMap((handler) => this.endOf(handler.body))];
  }

  private endOf(block: ast.Block): Point<D>[] {
    return canComplete(this.facts, block) ? [this.before(block, block.end)] : [];
  }

  /** Where the way into a loop meets its back edges. */
  private headOf(loop: Loop): Point<D> {
    const entering = loop.kind === "For" ? this.within(loop) : this.before(loop.parent, loop.start);
    if (!this.hasDefinitionIn({ start: loop.start, end: loop.body.end })) return entering;
    return this.join(loop.body, () => [entering, ...this.endOf(loop.body), ...this.atJumps(loop, "continue")]);
  }

  /** A jump runs each `finally` on its way. */
  private atJumps(loop: Loop, keyword: "break" | "continue"): Point<D>[] {
    return jumpsIn(this.facts, loop, keyword).flatMap((jump) => {
      const paths = [this.at(jump)];
      for (let at = closest(jump, "Try"); at && contains(loop, at); at = closest(at.parent, "Try")) {
        if (at.finalbody && this.hasDefinitionIn(at.finalbody)) paths.push(...this.endOf(at.finalbody));
      }
      return paths;
    });
  }

  /** What the variable holds if an exception may have come at any point of `span`. */
  private interrupted(statement: ast.Try, key: object, span: Span): Point<D> {
    return this.join(key, () => [this.startOf(statement), ...this.afterEachIn(span)]);
  }

  private afterEachIn({ start, end }: Span): Point<D>[] {
    return this.definitions.slice(this.indexAt(start), this.indexAt(end)).map((definition) => this.after(definition));
  }

  private hasDefinitionIn({ start, end }: Span): boolean {
    return this.indexAt(start) < this.indexAt(end);
  }

  private indexAt(offset: number): number {
    return firstIndexWhere(this.definitions, ({ node }) => node.start >= offset);
  }

  private join(key: object, predecessors: () => Point<D>[]): Point<D> {
    return remembered(this.points, key, () => ({ predecessors }));
  }
}

/** Whether `earlier` may run before `later`. In doubt it may, as in another function or within one statement. */
export function mayPrecede(facts: FlowFacts, earlier: ast.Node, later: ast.Node): boolean {
  const [first, second] = [statementOf(earlier), statementOf(later)];
  const [scope, other] = [first, second].map((it) => closest(it?.parent, "FunctionDef", "ClassDef", "Module"));
  if (!scope || scope !== other || first === second) return true;
  const flow = new Flow(facts, scope.body, [{ node: earlier, at: earlier.start, isConditional: true }]);
  return [...flow.reaching(flow.at(later))].some((it) => it !== "entry");
}

function stepOf(node: ast.Node): Step {
  let at = node;
  for (; !isStatement(at) && at.kind !== "ExceptHandler"; at = at.parent) {
    if (!at.parent) throw new RangeError("A place lies outside every statement.");
    if (at.parent.kind === "For" && at.parent.target === at) return at.parent.body;
  }
  return at;
}
