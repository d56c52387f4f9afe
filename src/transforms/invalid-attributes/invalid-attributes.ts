import type { Token } from "../../python/lexical/token.js";
import {
  assumed,
  attributeSpellings,
  canMove,
  type Guess,
  isMeantAsAttribute,
  type Spelling,
} from "../../python/proofs/index.js";
import type { PythonFile } from "../../python/semantics/index.js";
import { PYTHON_2_NAMES, RESERVED_WORDS } from "../../python/language/words.js";
import type { Attribute, Expression, Node } from "../../python/syntax/nodes.js";
import { storeInto } from "../../python/syntax/tree.js";
import { replace, type Rewrite } from "../editing/edit.js";
import { type Access, asDeletion, asLookup, asStore, importsOperator } from "./accessors.js";
import { defineRule, type Diagnostic, fix, NO_QUOTE_LEFT, quoted, report } from "../rule.js";

const MAX_LINKS = 100;

export const invalidAttributes = defineRule({
  name: "invalid-attributes",
  isDefault: true,
  summary: "Repair attributes that do not compile because their name is no identifier.",
  explanation:
    "Any string is a legal attribute name, but only an identifier can follow a dot. A reserved word becomes " +
    "from_ where the object is known to have that. Otherwise it, or a name in backticks, becomes getattr, setattr " +
    "or delattr. That is safe where the object is seen to have or to take that very name.",
  example: { before: "print(args.from)", after: 'print(getattr(args, "from"))' },

  mayApply: (facts) => facts.hasOddAttribute,
  check(python, { skipsAlternatives }) {
    const { tokens, reservedNames } = python.syntax;
    return [...tokens.legacy, ...reservedNames]
      .filter((token) => isOddName(python, token))
      .flatMap((token) => checkName(python, token).slice(0, skipsAlternatives ? 1 : undefined));
  },
});

function isOddName({ syntax, version }: PythonFile, token: Token): boolean {
  const followsDot = token.previous.text === ".";
  // In Python 2, backticks around an expression are its repr.
  if (token.kind === "backticks") return !syntax.isInBadName(token) && (followsDot || !version.readsAsPython2);
  if (!followsDot || token.kind !== "name" || !RESERVED_WORDS.has(token.text)) return false;
  return !syntax.isInBadName(token) && !(version.readsAsPython2 && PYTHON_2_NAMES.includes(token.text));
}

function checkName(python: PythonFile, token: Token): Diagnostic[] {
  const name = token.kind === "backticks" ? token.text.slice(1, -1) : token.text;
  const node = python.syntax.nodeOf(token);
  const attribute = node?.kind === "Attribute" ? node : undefined;
  const problem = {
    site: attribute ?? token,
    focus: token,
    message: `${quoted(name)} cannot be written as a name here`,
    isSyntaxError: true,
  };
  const literal = python.layout.stringAt(token, name);
  if (literal === undefined) return [report(problem, NO_QUOTE_LEFT)];
  if (!attribute) {
    if (python.syntax.statementAt(token)?.kind.startsWith("Import")) {
      return [report(problem, "use importlib.import_module and getattr")];
    }
    const advice =
      token.previous.text === "." ? `use getattr(..., ${literal})` : `rename it, or use globals()[${literal}]`;
    return [report(problem, advice)];
  }
  const store = storeInto(attribute);
  const createsIt = store !== undefined && store.kind !== "Delete" && store.kind !== "AugAssign";
  const isAttribute = isMeantAsAttribute(python, token);
  const fixWith = ({ name: meant, needs }: Spelling): Diagnostic => {
    if (meant !== name) return fix(problem, `Write ${quoted(meant)}`, [replace(token, meant)], [isAttribute, ...needs]);
    if (needs[0].kind === "refuted") return report(problem, needs[0].advice);
    const access = { attribute, token, literal };
    const [builtin, rewrite] = accessorFor(python, access, store);
    // An assignment evaluates its value first, and setattr its object.
    const isAssigned = store?.kind === "Assign" || store?.kind === "AugAssign";
    const order = isAssigned ? [canMove(python, attribute.value, store.value)] : [];
    const oddities = odditiesOf(python, attribute, store);
    return fix(problem, `Use ${quoted(builtin)}`, rewrite, [isAttribute, ...needs, ...order, ...oddities]);
  };
  const [best, ...others] = attributeSpellings(python, attribute, name, createsIt);
  return [fixWith(best), ...others.map((it) => ({ ...fixWith(it), isAlternative: true }))];
}

function accessorFor(python: PythonFile, access: Access, store: Node | undefined): [builtin: string, Rewrite] {
  if (!store) return ["getattr", asLookup(python, access)];
  if (store.kind === "Delete") return ["delattr", asDeletion(python, access, store)];
  return ["setattr", asStore(python, access, store)];
}

/** For a fix that works, but that nobody would write. */
function odditiesOf(python: PythonFile, attribute: Attribute, store: Node | undefined): Guess[] {
  if (store?.kind === "AugAssign" && !importsOperator(python, attribute)) {
    return [assumed("no-side-effects", 'the fix calls `__import__("operator")`, so import operator first')];
  }
  // A library with `query.from("t").in(ids)` would have called them `from_` and `in_`.
  const links = isCalled(attribute) ? linksOf(attribute) : [];
  if (links.length >= MAX_LINKS) return [assumed("no-slip", "the chain of calls is longer than kwfix follows")];
  const isFluent = links.some((it) => it !== attribute && it.kind === "Attribute" && isOddCall(python, it));
  return isFluent ? [assumed("no-slip", "the chain of calls would become nested getattr calls")] : [];
}

function isCalled(attribute: Attribute): boolean {
  return attribute.parent.kind === "Call";
}

function isOddCall(python: PythonFile, attribute: Attribute): boolean {
  return isCalled(attribute) && isOddName(python, attribute.attrToken);
}

/** The attributes and calls of the chain `a.b().c().d` that has this one, as far as `MAX_LINKS` each way. */
function linksOf(attribute: Attribute): Node[] {
  const links: Node[] = [];
  for (let at: Expression = attribute, steps = 0; steps < MAX_LINKS; steps++) {
    if (at.kind !== "Attribute" && at.kind !== "Call") break;
    links.push((at = at.kind === "Call" ? at.func : at.value));
  }
  for (let at = attribute.parent, steps = 0; steps < MAX_LINKS; steps++) {
    if (at.kind !== "Attribute" && at.kind !== "Call") break;
    links.push(at);
    at = at.parent;
  }
  return links;
}
