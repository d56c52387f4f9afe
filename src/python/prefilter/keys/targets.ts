// What a statement gives a name, read from its tokens.
import { remembered } from "../../../util/collections.js";
import {
  atLevel,
  directlyInside,
  endsOperand,
  following,
  isKeyword,
  startsStatement,
  type Token,
  type TokenRange,
} from "../../lexical/token.js";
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

/** The bracket of the comprehension in whose `for` this name is a target. Its `k` says nothing of any other `k`. */
export function comprehensionBinding(name: Token): Token | undefined {
  for (let target = name; target.parent; target = target.parent) {
    if (target.previous.text === "." || [".", "[", "("].includes(following(target).text)) return undefined;
    let before = target.previous;
    while (before !== target.parent && before.kind !== "keyword") before = before.partner.previous;
    if (before !== target.parent) return isKeyword(before, "for") ? target.parent : undefined;
    if (endsOperand(before.previous)) return undefined;
  }
  return undefined;
}

/** Where the nearest comprehension around this use binds its name. Empty if none does. */
export function comprehensionTargetsOf(use: Token): Token[] {
  for (let open = use.parent; open; open = open.parent) {
    const [loop, next = open.partner] = clausesIn(open);
    // The first iterable is evaluated outside.
    if (!loop || (use.start > loop.start && use.start < next.start)) continue;
    const targets: Token[] = [];
    for (let token = loop; token !== open.partner; token = token.next) {
      if (token.text === use.text && token.kind === "name" && comprehensionBinding(token) === open) targets.push(token);
    }
    if (targets.length > 0) return targets;
  }
  return [];
}

const clauses = new WeakMap<Token, readonly Token[]>();

/** The `for` and `if` keywords from a bracket's first `for` on. They are kept, since each name in a long literal asks. */
function clausesIn(open: Token): readonly Token[] {
  return remembered(clauses, open, () => {
    const keywords = directlyInside(open).filter((token) => isKeyword(token, "for") || isKeyword(token, "if"));
    const first = keywords.findIndex((token) => isKeyword(token, "for"));
    return first < 0 ? [] : keywords.slice(first);
  });
}
