import { isMapping } from "../../python/lexical/item-lists.js";
import { memberIn, mroOf, operandsOf, type PythonFile } from "../../python/semantics/index.js";
import { between, type Span } from "../../python/text/span.js";
import type { BinOp, BoolOp, CallSite, Expression, Node } from "../../python/syntax/nodes.js";
import { withParentheses } from "../../python/syntax/tree.js";
import { remembered } from "../../util/collections.js";
import { type Edit, remove } from "../editing/edit.js";
import { removeItems } from "../editing/removal.js";

const ATOMS: readonly Node["kind"][] = ["Name", "Attribute", "Subscript", "Call", "Dict", "DictComp"];

/** Removes the entries with these keys, and each argument, `**` entry and operand of which nothing is then left. */
export function removeEntries(python: PythonFile, call: CallSite, keys: ReadonlySet<Node>): Edit[] {
  const emptied = new Map<Node, boolean>();
  const isEmptied = (value: Expression): boolean =>
    remembered(emptied, value, () => {
      const parts = value.kind === "Dict" ? value.entries : unitedBy(value).map((operand) => ({ value: operand }));
      return parts.length > 0 && parts.every(goes);
    });
  const goes = ({ key, value }: { key?: Node; value: Expression }): boolean => (key ? keys.has(key) : isEmptied(value));

  const mappings = call.arguments.filter(isMapping);
  const gone = new Set(mappings.filter(goes));
  const parentheses = between(call.open, call.open.partner);
  if (call.kind === "ClassHeader" && gone.size === call.arguments.length && !python.syntax.hasComment(parentheses)) {
    return [remove({ start: python.layout.beforeSpaces(parentheses.start), end: parentheses.end })];
  }
  const edits = [removeItems(python, call.arguments, gone)];
  const pending = mappings.filter((argument) => !gone.has(argument)).map(({ value }) => value);
  for (const part of pending) {
    if (part.kind === "Dict") {
      edits.push(removeItems(python, part.entries, new Set(part.entries.filter(goes))));
      for (const entry of part.entries) if (entry.stars && !goes(entry)) pending.push(entry.value);
    } else if (part.kind === "BoolOp" || (part.kind === "BinOp" && part.op === "|")) {
      const { kept, removals } = withoutEmptied(python, part, isEmptied);
      edits.push(removals);
      for (const operand of kept) pending.push(operand);
    } else pending.push(...(operandsOf(part) ?? []));
  }
  return edits.flat();
}

/** The operands of `a | b | c`. */
function unitedBy(union: Expression): Expression[] {
  const operands: Expression[] = [];
  let left = union;
  for (; left.kind === "BinOp" && left.op === "|" && (left === union || !left.parentheses); left = left.left) {
    operands.push(left.right);
  }
  return left === union ? [] : [left, ...operands.reverse()];
}

/** An empty dict adds nothing to `|`, and is passed over by `or` unless it comes last. */
function withoutEmptied(
  python: PythonFile,
  operation: BinOp | BoolOp,
  isEmptied: (operand: Expression) => boolean,
): { kept: readonly Expression[]; removals: Edit[] } {
  const isUnion = operation.kind === "BinOp";
  const operands = isUnion ? unitedBy(operation) : (operandsOf(operation) ?? []);
  const needed = operands.filter((operand) => !isEmptied(operand) || (!isUnion && operand === operands.at(-1)));
  const [first] = needed;
  if (!first || needed.length === operands.length || python.syntax.hasComment(withParentheses(operation))) {
    return { kept: operands, removals: [] };
  }
  if (isUnion && needed.some((operand) => hasOwnUnion(python, operand))) return { kept: operands, removals: [] };

  const whole = needed.length === 1 && ATOMS.includes(first.kind) ? bare(python, operation) : operation;
  let end = whole.start;
  const kept = new Set(needed);
  const removals = operands.flatMap((operand) => {
    const span = withParentheses(operand);
    const previous = end;
    end = span.end;
    if (operand === first) return remove({ start: whole.start, end: span.start });
    return kept.has(operand) || operand.start < first.start ? [] : remove({ start: previous, end });
  });
  return {
    kept: needed,
    removals: [...removals, remove({ start: end, end: whole.end })].filter((it) => it.end > it.start),
  };
}

/** With its parentheses, if they follow `**`, where one operand does not need them. */
function bare({ syntax }: PythonFile, operation: Expression): Span {
  const span = withParentheses(operation);
  return syntax.firstToken(span).previous.text === "**" ? span : operation;
}

function hasOwnUnion(python: PythonFile, operand: Expression): boolean {
  return python
    .valuesOf(operand)
    .some((value) => value.kind === "instance" && ["__or__", "__ror__"].some((it) => memberIn(mroOf(value.of), it)));
}
