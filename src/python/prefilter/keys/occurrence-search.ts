// What one occurrence of a name gives it: a key, a value or a type.
import { GROUPING_METHODS } from "../../language/builtins.js";
import { itemsOf } from "../../lexical/item-lists.js";
import {
  endsOperand,
  following,
  insideOf,
  isAssignmentSign,
  isKeyword,
  isWord,
  type Token,
} from "../../lexical/token.js";
import { checkAnnotation } from "./annotation-search.js";
import { checkSources } from "./call-search.js";
import { checkKey } from "./expression-search.js";
import type { Path, Search } from "./question.js";
import { annotationOf, sourceOfTarget } from "./target-search.js";

const AFTER_LISTED_TARGET: readonly string[] = [":", ",", ")", "]", "in"];

export function checkOccurrence(search: Search, name: Token, path: Path): boolean {
  const after = pastParentheses(name);
  // A store changes the keys, and not what kind of value it is.
  if ((after.text === "[" || after.text === ".") && (path[0] === "callee" || path[0] === "sequence")) return false;
  if (after.text === "[") {
    const { text } = following(after);
    const isAnnotated = text === ":" && !isWord(name.previous);
    const isListed =
      AFTER_LISTED_TARGET.includes(text) && (isAnnotated || sourceOfTarget(name) !== undefined || followsAs(name));
    const isStore = isListed || isAssignmentSign(following(after));
    const isGrouping = text === "." && GROUPING_METHODS.includes(following(after).next.text);
    const mayAdd = isStore || (isGrouping && search.source.mentions("defaultdict"));
    // A key that is looked up is probably there.
    return (mayAdd || search.goal.wantsText !== undefined) && checkKey(search, insideOf(after), path);
  }
  if (after.text === ".") {
    const open = pastParentheses(after.next);
    if (open.text !== "(") return false;
    return after.next.text === "update" ? checkSources(search, open, path) : checkKey(search, itemsOf(open)[0], path);
  }
  const annotation = annotationOf(name);
  if (annotation && !search.goal.wantsText && checkAnnotation(search, annotation, path)) return true;
  const source = sourceOfTarget(name);
  if (source) search.enqueue(source.range, [...source.path, ...path]);
  return false;
}

/** As in `with a as name[key]:` or `with a as (b, name[key]):`. */
function followsAs(name: Token): boolean {
  for (let at: Token | undefined = name; at; at = at.parent) if (isKeyword(at.previous, "as")) return true;
  return false;
}

/** The next token, past any `)` that only groups. */
function pastParentheses({ next }: Token): Token {
  let after = next;
  while (after.text === ")" && !endsOperand(after.partner.previous)) after = after.next;
  return after;
}
