import type { Token } from "../../python/lexical/token.js";
import { type Presence, presenceOf } from "../../python/semantics/queries/attribute-presence.js";
import { isSetByName } from "../../python/semantics/evaluator/stores.js";
import type { PythonFile } from "../../python/semantics/evaluator/python-file.js";
import { conventionalName, isBareName, PYTHON_2_NAMES, RESERVED_WORDS } from "../../python/words.js";
import type { Attribute, Expression, Node } from "../../python/syntax/nodes.js";
import { storeInto } from "../../python/syntax/tree.js";
import { replace } from "../editing/edit.js";
import { asDeletion, asLookup, asStore, importsOperator } from "./accessors.js";
import { type Diagnostic, fix, fixOrReport, NO_QUOTE_LEFT, quoted, report, defineRule } from "../rule.js";

const MAX_LINKS = 100;

export const invalidAttributes = defineRule({
  name: "invalid-attributes",
  isDefault: true,
  summary: "Repair attributes that do not compile because their name is no identifier.",
  explanation:
    "Any string is a legal attribute name, but only an identifier can follow a dot. A reserved word becomes " +
    "from_ where the object is known to have that. Otherwise it, or a name in backticks, becomes getattr, setattr " +
    "or delattr, where the order of evaluation can be kept.",
  example: { before: "print(args.from)", after: 'print(getattr(args, "from"))' },

  mayApply: (facts) => facts.hasOddAttribute,
  check(python) {
    const { words, legacy } = python.syntax.tokens;
    return [legacy, ...Array.from(RESERVED_WORDS, (word) => words.get(word) ?? [])]
      .flatMap((tokens) => tokens.filter((token) => isOddName(python, token)))
      .map((token) => checkName(python, token));
  },
});

function isOddName({ syntax, version }: PythonFile, token: Token): boolean {
  const followsDot = token.previous.text === ".";
  // In Python 2, backticks around an expression are its repr.
  if (token.kind === "backticks") return !syntax.isInBadName(token) && (followsDot || !version.readsAsPython2);
  if (!followsDot || token.kind !== "name" || !RESERVED_WORDS.has(token.text)) return false;
  return !syntax.isInBadName(token) && !(version.readsAsPython2 && PYTHON_2_NAMES.includes(token.text));
}

function checkName(python: PythonFile, token: Token): Diagnostic {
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
  if (literal === undefined) return report(problem, NO_QUOTE_LEFT);
  if (!attribute) {
    if (python.syntax.statementAt(token)?.kind.startsWith("Import"))
      return report(problem, "use importlib.import_module and getattr");
    return report(
      problem,
      token.previous.text === "." ? `use getattr(..., ${literal})` : `rename it, or use globals()[${literal}]`,
    );
  }
  const store = storeInto(attribute);
  const presence = (it: string): Presence => python.acrossModules((view) => presenceOf(view, attribute.value, it));
  const usual = conventionalName(name);
  const hasUsual = isBareName(usual) ? presence(usual) : "absent";
  if (hasUsual === "present" && (usual === name || !isSetByName(python, name))) {
    return fix(problem, `Write ${quoted(usual)}`, [replace(token, usual)]);
  }
  const createsIt = store !== undefined && store.kind !== "Delete" && store.kind !== "AugAssign";
  if (!createsIt && hasUsual === "absent" && presence(name) === "absent") {
    const names = usual === name ? `no ${quoted(name)}` : `neither ${quoted(name)} nor ${quoted(usual)}`;
    return report(problem, `the object has ${names}, so check the name`);
  }
  const access = { attribute, token, literal };
  const rewrite = !store
    ? asLookup(python, access)
    : store.kind === "Delete"
      ? asDeletion(python, access, store)
      : asStore(python, access, store);
  const builtin = !store ? "getattr" : store.kind === "Delete" ? "delattr" : "setattr";
  return fixOrReport(problem, `Use ${quoted(builtin)}`, rewrite, doubtAbout(python, attribute, store));
}

/** For a fix that works, but that nobody would write. */
function doubtAbout(python: PythonFile, attribute: Attribute, store: Node | undefined): string | undefined {
  if (store?.kind === "AugAssign" && !importsOperator(python, attribute)) {
    return 'the fix calls `__import__("operator")`, so import operator first';
  }
  const isFluent = isCalled(attribute) && linksOf(attribute).some((it) => it !== attribute && isOddCall(python, it));
  return isFluent ? "the chain of calls would become nested getattr calls" : undefined;
}

function isCalled(attribute: Attribute): boolean {
  return attribute.parent.kind === "Call";
}

function isOddCall(python: PythonFile, attribute: Attribute): boolean {
  return isCalled(attribute) && isOddName(python, attribute.attrToken);
}

/** The attributes of the chain `a.b().c().d` that has this one, as far as `MAX_LINKS` each way. */
function linksOf(attribute: Attribute): Attribute[] {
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
  return links.filter((link) => link.kind === "Attribute");
}
