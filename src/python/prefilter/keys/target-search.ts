// What a statement gives a name, read from its tokens.
import { atLevel, endsOperand, following, isKeyword, type Token, type TokenRange } from "../../lexical/token.js";
import type { Path, Step } from "./question.js";

export interface Source {
  readonly range: TokenRange;
  readonly path: Path;
}

const BEFORE_TARGETS: readonly string[] = ["for", "=", ":", ";", "\n"];
const AFTER_TARGETS: readonly string[] = ["in", "=", ":", ":=", "|=", ";", "\n"];

/** The code whose value the name gets, if the name is a target. */
export function sourceOfTarget(name: Token): Source | undefined {
  if (name.next.text === ":=") return { range: valueAfter(name.next, [",", ":", "for"]), path: [] };
  const annotation = annotationOf(name);
  const equals = annotation?.last.next;
  if (equals)
    return equals.text === "=" ? { range: valueAfter(equals, name.parent ? [","] : []), path: [] } : undefined;
  let path: Path = [];
  for (let target = name; ;) {
    const { before, after, index } = listAround(target);
    if (index !== undefined) path = [index, ...path];
    if (after.text === "in")
      return before.text === "for" ? { range: valueAfter(after, ["for", ":"]), path: ["element", ...path] } : undefined;
    if (before !== target.parent || after !== before.partner)
      return target.parent ? undefined : assignedAfter(after, path);
    if (endsOperand(before.previous)) return undefined;
    target = before;
  }
}

/** The `T` of a parameter or a statement `name: T`. */
export function annotationOf(name: Token): TokenRange | undefined {
  let target = name;
  while (target.previous.text === "(" && following(target).text === ")") target = target.previous;
  const { previous, parent } = target;
  const after = following(target);
  const startsItem = parent
    ? parent.text === "(" && (previous === parent || previous.text === ",")
    : startsStatement(target);
  return after.text === ":" && startsItem ? valueAfter(after, parent ? ["=", ","] : ["="]) : undefined;
}

function startsStatement({ previous }: Token): boolean {
  return previous.kind === "newline" || previous.text === ";" || previous.text === ":";
}

/** The comma-separated list that `target` is in, and the step to its place there. */
function listAround(target: Token): { before: Token; after: Token; index: Step | undefined } {
  let [before, after] = [target.previous, following(target)];
  let [commasBefore, commas, hasStar] = [0, 0, false];
  for (; before !== target.parent && !BEFORE_TARGETS.includes(before.text); before = before.partner.previous) {
    if (before.text === ",") commasBefore++;
    hasStar ||= before.text === "*";
  }
  for (; after !== target.parent?.partner && !AFTER_TARGETS.includes(after.text); after = following(after)) {
    if (after.text === ",") commas++;
    hasStar ||= after.text === "*";
  }
  const isList = commasBefore + commas > 0 || (before.text === "[" && after === before.partner);
  return { before, after, index: !isList ? undefined : hasStar ? "element" : commasBefore };
}

function assignedAfter(sign: Token, path: Path): Source | undefined {
  if (sign.text !== "=" && sign.text !== "|=") return undefined;
  const { last } = valueAfter(sign, []);
  const tokens = atLevel(sign, last);
  const lambda = tokens.find((token) => isKeyword(token, "lambda"))?.start ?? Infinity;
  const equals = tokens.findLast(({ text, start }) => (text === "=" || text === "|=") && start < lambda);
  return equals && { range: { first: equals.next, last }, path };
}

export function valueAfter(sign: Token, stops: readonly string[]): TokenRange {
  let end = sign.next;
  const isStop = ({ text, kind }: Token): boolean => kind === "newline" || text === ";" || stops.includes(text);
  while (end !== sign.parent?.partner && !isStop(end)) end = following(end);
  return { first: sign.next, last: end.previous };
}
