// The variables of a comprehension are its own, so a `k` in one says nothing of the `k` in another.
import { directlyInside, endsOperand, following, isKeyword, type Token } from "../../lexical/token.js";
import { remembered } from "../../../util/collections.js";

const clauses = new WeakMap<Token, readonly Token[]>();

/** The bracket of the comprehension in whose `for` this name is a target. */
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

/** The `for` and `if` keywords from a bracket's first `for` on. They are kept, since each name in a long literal asks. */
function clausesIn(open: Token): readonly Token[] {
  return remembered(clauses, open, () => {
    const keywords = directlyInside(open).filter((token) => isKeyword(token, "for") || isKeyword(token, "if"));
    const first = keywords.findIndex((token) => isKeyword(token, "for"));
    return first < 0 ? [] : keywords.slice(first);
  });
}
