import { compact } from "../../util/collections.js";
import { SourceFault } from "../text/faults.js";
import { firstIndexWhere } from "../text/span.js";
import type { Builder } from "./builder.js";
import { lowerCompoundStatement } from "./lower-compound.js";
import { lowerSimpleStatement } from "./lower-simple.js";
import type { Block, Statement } from "./nodes.js";
import type { Segment } from "./outline.js";

interface Lowered {
  readonly statement: Statement;
  /** The blocks of its clauses, in order. */
  readonly blocks: readonly LazyBlock[];
}

/** A block that lowers each statement when it is first asked for. */
export class LazyBlock implements Block {
  readonly kind = "Block";
  /** Set by the builder. */
  declare readonly parent: Block["parent"];
  private readonly lowered: (Lowered | undefined)[];

  constructor(
    private readonly nodes: Builder,
    private readonly heads: readonly Segment[],
    readonly start: number,
    readonly end: number,
  ) {
    this.lowered = new Array<Lowered | undefined>(heads.length);
  }

  get length(): number {
    return this.heads.length;
  }

  get last(): Statement | undefined {
    return this.at(this.length - 1)?.statement;
  }

  get statements(): Statement[] {
    return this.heads.flatMap((_, index) => this.at(index)?.statement ?? []);
  }

  statementAt(offset: number): Statement | undefined {
    return this.at(this.indexAt(offset))?.statement;
  }

  /** The innermost statement at `offset`, here or in a block below. */
  innermostAt(offset: number): Statement | undefined {
    const { statement, blocks = [] } = this.at(this.indexAt(offset)) ?? {};
    const inner = blocks[firstIndexWhere(blocks, ({ end }) => end > offset)];
    return inner && inner.start <= offset ? inner.innermostAt(offset) : statement;
  }

  private indexAt(offset: number): number {
    return firstIndexWhere(this.heads, ({ first }) => first.start > offset) - 1;
  }

  private at(index: number): Lowered | undefined {
    const head = this.heads[index];
    return head && (this.lowered[index] ??= this.lower(head));
  }

  private lower(head: Segment): Lowered {
    const { nodes } = this;
    const blocks: LazyBlock[] = [];
    const blockOf = ({ body = [], end }: Segment): Block => {
      const block = new LazyBlock(nodes, body, body[0]?.first.start ?? end, end);
      blocks.push(block);
      return nodes.add<Block>(block);
    };
    try {
      const isSimple = head.keyword === "";
      const statement = isSimple ? lowerSimpleStatement(nodes, head) : lowerCompoundStatement(nodes, head, blockOf);
      nodes.finish(statement, this);
      return { statement, blocks: compact(blocks) };
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      throw new SourceFault("an expression is nested too deeply", head.first.start);
    }
  }
}
