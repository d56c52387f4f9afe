// Whether a part of an expression's value may be what a search looks for, as far as its tokens show.
import { BUILTIN_NAMES } from "../../language/builtins.js";
import { endOfAtom, isBytes, isStringStart, valueOf } from "../../lexical/string-literals.js";
import {
  atLevel,
  isColon,
  isComma,
  isKeyword,
  rangesBetween,
  type Token,
  type TokenRange,
} from "../../lexical/token.js";
import { checkCall } from "./call-search.js";
import {
  checkAttribute,
  checkCallee,
  checkIndirectCall,
  enqueueItemOf,
  isClass,
  mayBeStarred,
} from "./indirect-search.js";
import { type Path, type Search, type TextTest, throughElement } from "./question.js";

/** Either side of these may give the value. */
const JOINERS: ReadonlySet<string> = new Set(["|", "or", "and", "else", ":="]);
const SIGNS: readonly string[] = ["-", "+", "~"];
const TRAILERS: readonly string[] = [".", "(", "["];

export function checkExpression(search: Search, range: TokenRange, path: Path): boolean {
  const { wantsText } = search.goal;
  if (wantsText && path.length === 0) return checkText(search, range, wantsText);
  const tokens = atLevel(range.first, range.last);
  if (tokens.some(isComma)) {
    if (path.length === 0 || path[0] === "sequence") return true;
    enqueueItems(search, range, path);
    return false;
  }
  // Of `a + b` the left side decides, and the test of `a if b else c` gives nothing.
  let isWanted = true;
  let isInTest = false;
  for (const token of tokens) {
    if (isKeyword(token, "if") || isKeyword(token, "else")) isInTest = isKeyword(token, "if");
    if (JOINERS.has(token.text)) isWanted = !isInTest;
    else if (isWanted && !SIGNS.includes(token.text)) {
      isWanted = false;
      if (checkOperand(search, token, range.last, path)) return true;
    }
  }
  return false;
}

/** Any text can come from `prefix + "name"` and the like, so only a literal or a name is looked into. */
function checkText(search: Search, { first, last }: TokenRange, wantsText: TextTest): boolean {
  // The evaluator does not know what an attribute holds.
  if (first !== last)
    return !atLevel(first, last).every(({ kind, text }) => kind === "name" || text === ".") && wantsText(undefined);
  return first.kind === "string" ? wantsText(valueOf([first])) : first.kind === "name" && search.follow(first, []);
}

/** `path` leads from a mapping, through this key. */
export function checkKey(search: Search, key: TokenRange | undefined, path: Path): boolean {
  if (path.length === 0 || !key) return false;
  search.enqueue(key, path.slice(1));
  return isWrittenNone(key);
}

/** `None` counts as a key only where it is written as one. In a variable it is a placeholder. */
export function isWrittenNone(key: TokenRange): boolean {
  let { first } = key;
  while (first.text === "(") first = first.next;
  return first.text === "None";
}

function checkOperand(search: Search, head: Token, limit: Token, path: Path): boolean {
  if (isKeyword(head, "lambda") && path[0] === "callee") return true;
  if (head.kind === "keyword") return path.length === 0 && !["None", "await", "yield"].includes(head.text);
  const atomEnd = endOfAtom(head);
  let last = atomEnd;
  while (last.start < limit.start && TRAILERS.includes(last.next.text)) {
    last = last.next.text === "." ? last.next.next : last.next.partner;
  }
  if (last.start < limit.start && last.next.text === "+" && isStringStart(last.next.next)) return false;
  if (path[0] === "callee") return checkCallee(search, { first: head, last });
  if (last.text === "environb") return path.length === 1;
  if (last === atomEnd) return checkAtom(search, head, path);
  const { isThorough = false } = search.goal;
  const open = last.partner;
  if (last.text === ")")
    return checkCall(search, head, open, path) || (isThorough && checkIndirectCall(search, head, open, path));
  if (last.text === "]" && isThorough) enqueueItemOf(search, head, open, path);
  return (
    last.text !== "]" &&
    path.length === 0 &&
    (mayBeBuiltinOrMember(search, last) || (isThorough && checkAttribute(search, last)))
  );
}

/** For the last name of `builtins.int` or `Axis.X`. */
function mayBeBuiltinOrMember(search: Search, attribute: Token): boolean {
  if (BUILTIN_NAMES.has(attribute.text) && search.source.mentions("builtins")) return true;
  const owner = attribute.previous.previous;
  return search.source.mentions("enum") && (owner.text === ")" || isClass(search, owner));
}

/** A builtin such as `int`, or the tuple of `*args`. */
function mayBeOddName(search: Search, name: string): boolean {
  return BUILTIN_NAMES.has(name) || (search.goal.isThorough === true && mayBeStarred(search, name));
}

function checkAtom(search: Search, atom: Token, path: Path): boolean {
  const { kind, text, partner } = atom;
  const wantsSequence = path[0] === "sequence";
  if (kind === "name" && wantsSequence && mayBeStarred(search, text)) return true;
  if (kind === "name") return (path.length === 0 && mayBeOddName(search, text)) || search.follow(atom, path);
  if (isStringStart(atom)) return path.length === 0 && kind === "string" && isBytes(atom);
  if (partner === atom) return path.length === 0;
  if (atom.next === partner) return wantsSequence ? text !== "{" : path.length === 0 && text === "(";
  const loop = atLevel(atom.next, partner.previous).find(
    (token) => isKeyword(token, "for") || isKeyword(token, "async"),
  );
  const inside = { first: atom.next, last: (loop ?? partner).previous };
  const onlyGroups = text === "(" && !loop;
  if (onlyGroups) search.enqueue(inside, path);
  if (onlyGroups || path.length === 0) return false;
  if (wantsSequence) return text !== "{" || !(atom.next.text === "**" || atLevel(atom.next, partner).some(isColon));
  if (text === "{") return rangesBetween(inside, isComma).some((entry) => checkEntry(search, entry, path));
  enqueueItems(search, inside, loop && path[0] !== "key" ? throughElement(path) : path);
  return false;
}

/** Of a dict or a set. */
function checkEntry(search: Search, entry: TokenRange, path: Path): boolean {
  const { first, last } = entry;
  if (first.text !== "**" && first.text !== "*") return checkKey(search, rangesBetween(entry, isColon)[0], path);
  search.enqueue({ first: first.next, last }, throughElement(path));
  return false;
}

function enqueueItems(search: Search, list: TokenRange, path: Path): void {
  if (path[0] === "key") return;
  const items = rangesBetween(list, isComma);
  const [step] = path;
  const indexed = typeof step === "number" && !items.some(({ first }) => first.text === "*") ? items[step] : undefined;
  for (const { first, last } of indexed ? [indexed] : items) {
    if (first.text === "*") search.enqueue({ first: first.next, last }, throughElement(path));
    else search.enqueue({ first, last }, path.slice(1));
  }
}
