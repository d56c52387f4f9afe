import type { Parser, Tree } from "web-tree-sitter";
import { SourceFault } from "../text/faults.js";

/** A named node of tree-sitter's tree for a shape, copied out of WebAssembly. Offsets count in the shape. */
export interface GrammarTree {
  readonly type: string;
  readonly start: number;
  readonly end: number;
  readonly children: GrammarTree[];
}

// A longer shape seldom comes twice.
const MAX_REMEMBERED_LENGTH = 400;
const MAX_REMEMBERED_SHAPES = 20_000;

/** Asks tree-sitter about shapes, and remembers its answers from one source to the next. */
export class Shapes {
  private readonly trees = new Map<string, GrammarTree>();

  constructor(private readonly parser: Parser) {}

  /** The tree of the expression that a shape is. `undefined` if it is none. */
  expressionOf(shape: string): GrammarTree | undefined {
    const known = this.trees.get(shape);
    if (known) return known;
    const tree = this.parser.parse(shape);
    if (!tree) throw new SourceFault("the parser gave up");
    const expression = tree.rootNode.hasError ? undefined : plainTreeOf(tree).children[0]?.children[0];
    // It lives outside the garbage collector's reach.
    tree.delete();
    if (this.trees.size >= MAX_REMEMBERED_SHAPES) this.trees.clear();
    if (expression && shape.length <= MAX_REMEMBERED_LENGTH) this.trees.set(shape, expression);
    return expression;
  }
}

function plainTreeOf(tree: Tree): GrammarTree {
  const cursor = tree.walk();
  const root: GrammarTree = { type: "module", start: 0, end: 0, children: [] };
  const path = [root];
  for (let hasNode = cursor.gotoFirstChild(); hasNode;) {
    if (cursor.nodeIsNamed) {
      const node = { type: cursor.nodeType, start: cursor.startIndex, end: cursor.endIndex, children: [] };
      path.at(-1)?.children.push(node);
      if (node.type !== "identifier" && cursor.gotoFirstChild()) {
        path.push(node);
        continue;
      }
    }
    while (!(hasNode = cursor.gotoNextSibling()) && cursor.gotoParent()) path.pop();
  }
  cursor.delete();
  return root;
}
