// Lays out a new list of keywords or dict entries within the line limit, in the file's own style.
import { columnAfter, lineLimitOf } from "../../python/text/columns.js";
import type { PythonFile } from "../../python/semantics/index.js";
import { between, type Span } from "../../python/text/span.js";
import type { Argument, Node } from "../../python/syntax/nodes.js";
import { closest } from "../../python/syntax/tree.js";
import { once } from "../../util/collections.js";
import { type Edit, replace } from "../editing/edit.js";

const LINE_BREAK = /\r\n|[\r\n]/;

/** Where a list may go. */
interface Slot {
  /** What the list replaces. */
  readonly span: Span;
  /** What stands around the items: `{` and `}` for a dict, and nothing for keywords. */
  readonly open: string;
  readonly close: string;
  /** Where the lines after the first start. */
  readonly column: number;
  /** An argument that the list is in. Those after it move to the next line. */
  readonly breakAfter?: Argument;
}

/** A slot, and the text for it. */
interface Draft extends Slot {
  readonly text: string;
}

export class ListLayout {
  private readonly limit: () => number;
  private readonly isBlockStyle: () => boolean;

  constructor(
    private readonly python: PythonFile,
    lineLength: number | undefined,
  ) {
    this.limit = once(() => lineLimitOf(python.syntax.source, lineLength));
    // In a tie, a project that sets a line length is taken to use black or ruff.
    this.isBlockStyle = once(() => leadOfBlocks(python) >= (lineLength === undefined ? 1 : 0));
  }

  /** Puts `items` in the place of one argument. */
  asArguments(argument: Argument, items: readonly string[]): Edit[] {
    const { layout } = this.python;
    const { open, arguments: all } = argument.parent;
    const slot = { span: argument, open: "", close: "", column: layout.columnAt(open.next.start) };
    if (all.every(({ start, comma }) => layout.startsLine(start) && comma)) {
      return [replace(argument, items.join(`,${this.lineBreak(argument, slot.column)}`))];
    }
    const isAlone = all.length === 1 && layout.isOnOneLine(between(open, open.partner));
    const inside = { ...slot, span: { start: open.end, end: open.partner.start } };
    if (isAlone && this.isBlockStyle()) return this.firstToFit([inline(slot, items), this.block(inside, items)]);
    const breakAfter = this.crowdedArgumentAround(argument.parent);
    const wrapped = { ...slot, breakAfter };
    const hanging = isAlone ? [this.hanging({ ...inside, breakAfter }, items)] : [];
    return this.firstToFit([inline(slot, items), inline(wrapped, items), this.aligned(wrapped, items), ...hanging]);
  }

  /** Puts a dict display in the place of `mapping`. If it moves to the next line, it stands below `leader`. */
  asDict(mapping: Node, items: readonly string[], leader: Span): Edit[] {
    const { layout, syntax } = this.python;
    const slot = { span: mapping, open: "{", close: "}", column: layout.columnAt(mapping.start) + 1 };
    if (this.isBlockStyle()) return this.firstToFit([inline(slot, items), this.block(slot, items)]);
    const breakAfter = this.crowdedArgumentAround(mapping);
    const here = { ...slot, breakAfter };
    if (layout.startsLine(mapping.start)) {
      return this.firstToFit([inline(slot, items), inline(here, items), this.aligned(here, items)]);
    }
    const column = layout.columnAt(leader.start);
    const span = { start: layout.beforeSpaces(mapping.start), end: mapping.end };
    const below = { span, open: `${this.lineBreak(span, column)}{`, close: "}", column: column + 1, breakAfter };
    // Only inside brackets can a line break before the dict, and a `%` gets no line of its own.
    const { parent, previous } = syntax.firstToken(mapping);
    const moved =
      parent && !layout.startsLine(previous.start) ? [inline(below, items), this.aligned(below, items)] : [];
    return this.firstToFit([
      inline(slot, items),
      inline(here, items),
      ...moved,
      this.aligned(here, items),
      this.hanging(here, items),
    ]);
  }

  /** The last is taken if none fits. In the field of an f-string there is only the first, which has one line. */
  private firstToFit(drafts: readonly [Draft, ...Draft[]]): Edit[] {
    const [first] = drafts;
    const { layout } = this.python;
    const { span, text, breakAfter } = layout.isInField(first.span)
      ? first
      : (drafts.find((it) => this.fits(it)) ?? drafts.at(-1) ?? first);
    const { comma, parent } = breakAfter ?? {};
    if (!comma || !parent) return [replace(span, text)];
    const lineBreak = this.lineBreak(comma, layout.columnAt(parent.open.next.start));
    return [replace(span, text), replace({ start: comma.end, end: comma.next.start }, lineBreak)];
  }

  /** The argument that ends on the line of `node`, if another follows it there. */
  private crowdedArgumentAround(node: Node): Argument | undefined {
    const argument = closest(node, "Argument");
    const next = argument?.comma?.next;
    const isCrowded = next && next !== argument.parent.open.partner;
    return isCrowded && this.python.layout.isOnOneLine({ start: node.end, end: next.start }) ? argument : undefined;
  }

  /** Each line below the first item. A dict gets an entry a line, and keywords fill each line. */
  private aligned(slot: Slot, items: readonly string[]): Draft {
    let text = slot.open + (items[0] ?? "");
    for (const [index, item] of items.entries()) {
      if (index === 0) continue;
      const line = (this.python.layout.textBefore(slot.span.start) + text).split(LINE_BREAK).at(-1);
      const after = index === items.length - 1 ? this.textAfter(slot) : ",";
      const breaks = slot.close !== "" || columnAfter(`${line}, ${item}${after}`) > this.limit();
      text += `,${breaks ? this.lineBreak(slot.span, slot.column) : " "}${item}`;
    }
    return { ...slot, text: text + slot.close };
  }

  /** The items on the lines below, set in one step, with the closing bracket after the last. */
  private hanging(slot: Slot, items: readonly string[]): Draft {
    const indent = this.innerIndent(slot.span);
    const open = slot.open + this.python.layout.lineEndAt(slot.span.start) + indent;
    return this.aligned({ ...slot, open, column: columnAfter(indent) }, items);
  }

  /** As black and ruff write it: an item a line, each with a comma. */
  private block(slot: Slot, items: readonly string[]): Draft {
    const { layout } = this.python;
    const { span, open, close } = slot;
    const lineEnd = layout.lineEndAt(span.start);
    const lines = items.map((item) => `${lineEnd}${this.innerIndent(span)}${item},`);
    return { ...slot, text: open + lines.join("") + lineEnd + layout.indentAt(span.start) + close };
  }

  /** A line to which the list adds nothing may be too long. */
  private fits(draft: Draft): boolean {
    const lines = (this.python.layout.textBefore(draft.span.start) + draft.text + this.textAfter(draft)).split(
      LINE_BREAK,
    );
    return lines.slice(draft.text.search(LINE_BREAK) === 0 ? 1 : 0).every((line) => columnAfter(line) <= this.limit());
  }

  /** Without a comment, which is no reason to wrap. */
  private textAfter({ span, breakAfter }: Slot): string {
    const { syntax } = this.python;
    const rest = { start: span.end, end: breakAfter?.comma?.end ?? syntax.lines.endAround(span.end) };
    return syntax.source.slice(rest.start, syntax.commentsIn(rest)[0]?.start ?? rest.end).trimEnd();
  }

  /** It keeps the tabs of the line at `place`, and goes on with spaces. */
  private lineBreak(place: Span, column: number): string {
    const { layout } = this.python;
    let indent = layout.indentAt(place.start);
    while (columnAfter(indent) > column) indent = indent.slice(0, -1);
    return layout.lineEndAt(place.start) + indent + " ".repeat(column - columnAfter(indent));
  }

  private innerIndent(place: Span): string {
    const indent = this.python.layout.indentAt(place.start);
    return indent + (indent.endsWith("\t") ? "\t" : "    ");
  }
}

/** How many more of the parentheses that span lines are closed on a line of their own than after the last argument. */
function leadOfBlocks({ layout, syntax }: PythonFile): number {
  const wrapped = syntax.tokens.all
    .filter(({ text }) => text === "(")
    .filter((it) => !layout.isOnOneLine(between(it, it.partner)));
  return wrapped.reduce((lead, { partner }) => lead + (layout.startsLine(partner.start) ? 1 : -1), 0);
}

function inline(slot: Slot, items: readonly string[]): Draft {
  return { ...slot, text: slot.open + items.join(", ") + slot.close };
}
