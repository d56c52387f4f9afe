// What f-string and explicit-fields both must know before they take `locals()` away from a template.
import {
  fieldsOf,
  gettextNameOf,
  handlerOf,
  literalsBehind,
  type LocalsTemplate,
  mayBeReplaced,
  NamespaceContents,
  type NamespaceUses,
  namespaceUses,
  piecesOf,
  textsIn,
  type PythonFile,
  type TemplateFields,
} from "../python/semantics/index.js";
import type { Span } from "../python/span.js";
import type { Expression, Name, Node } from "../python/syntax/nodes.js";
import { isBareKeyword } from "../python/words.js";
import { type Diagnostic, type Problem, quoted, report } from "./rule.js";

/** An `obstacle` rules a fix out, and a `doubt` makes it unsafe. */
export interface Verdict {
  readonly obstacle?: string;
  readonly doubt?: string;
}

const MAX_DOUBTS_SAID = 3;

/** The first obstacle, and the first few doubts. */
export function combined(verdicts: readonly Verdict[]): Verdict {
  const doubts = [...new Set(verdicts.flatMap(({ doubt }) => doubt ?? []))].slice(0, MAX_DOUBTS_SAID);
  return { obstacle: verdicts.find((it) => it.obstacle)?.obstacle, doubt: doubts.join("; ") || undefined };
}

export function problemAt(site: Span, message = ""): Problem {
  return { site, message, withoutFix: "this template is filled from locals()" };
}

/** The templates of one file that read `locals()`. */
export class LocalsTemplates {
  readonly uses: NamespaceUses;
  private readonly contents: NamespaceContents;
  private readonly fields = new Map<LocalsTemplate, TemplateFields>();

  constructor(readonly python: PythonFile) {
    this.uses = namespaceUses(python);
    this.contents = new NamespaceContents(python, this.uses);
  }

  fieldsOf(filling: LocalsTemplate): TemplateFields {
    const fields =
      this.fields.get(filling) ?? this.python.acrossModules((view) => fieldsOf(view, filling.template, filling.style));
    this.fields.set(filling, fields);
    return fields;
  }

  /** A finding for each template that no fix can read. */
  reportOthers(): Diagnostic[] {
    const advice = "kwfix reads the fields only where locals() is the one mapping of format or %, so name them by hand";
    return this.uses.otherTemplates.map((site) => report(problemAt(site), advice));
  }

  /** Whether the fields that are known are all that the template needs of `locals()`. */
  judgeTemplate(filling: LocalsTemplate): Verdict {
    const { scopes, syntax } = this.python;
    const { unknown, isOpaque, isWellFormed } = this.fieldsOf(filling);
    const piece = unknown && quoted(syntax.textOf(unknown));
    if (filling.isStored) return { obstacle: "it gets a copy that was made earlier, so name the variables there" };
    if (isOpaque) return { obstacle: `its fields are not known, since the text of ${piece} is not` };
    if (!isWellFormed) {
      const fault = filling.style === "format" ? "a brace that is part of no field" : "a % that starts no named field";
      return { obstacle: `its text, or a piece of it, has ${fault}` };
    }
    const clash = this.clashingKeyword(filling);
    if (clash) return { obstacle: `${quoted(clash)} is both a keyword and a variable, which raises TypeError` };
    const leaked = leakedByComprehension(this.python, filling);
    if (leaked) return { doubt: `in Python 2 a list comprehension also sets ${quoted(leaked.id)}` };
    if (piece) return { doubt: `${piece} is taken to add no field` };
    const guess = this.python.acrossModules((view) => guessAboutText(view, filling));
    if (guess) return { doubt: guess };
    const isExposed = this.uses.exposed.has(scopes.scopeOf(filling.namespace));
    return isExposed ? { doubt: "exec or other code may write into this scope's locals()" } : {};
  }

  /** Whether `name`, written at `place`, gives what the template finds under that key. */
  judgeField({ namespace, site }: LocalsTemplate, name: string, place: Node): Verdict {
    const { python } = this;
    const field = `the field ${quoted(name)}`;
    if (!isBareKeyword(name)) return { obstacle: `${field} cannot be written as a name` };
    if (!this.contents.variableUnder(name, namespace)) return { obstacle: `${field} is no variable of this scope` };
    const { bindings, mayBeUnbound, mayComeFromOutside } = python.definitionsOfName(name, place);
    if (bindings.length === 0) return { obstacle: `${field} has no value here` };
    if ((mayBeUnbound || mayComeFromOutside) && handlerOf(python, site, "KeyError")?.isSpecific) {
      return { obstacle: `${field} may have no value, and a handler expects the KeyError` };
    }
    return mayBeUnbound ? { doubt: `${field} may have no value, which would now raise NameError` } : {};
  }

  /** The `out` of `format(out=1, **locals())`, if there is a variable `out` too. */
  private clashingKeyword({ namespace, extras }: LocalsTemplate): string | undefined {
    const { parent } = namespace;
    // Only in `dict(locals(), out=1)` does a keyword replace a variable.
    const replacing = parent.kind === "Argument" && !parent.stars ? parent.parent : undefined;
    return extras.find(({ keyword, parent: call }) => {
      if (keyword === undefined || call === replacing || !this.contents.variableUnder(keyword, namespace)) return false;
      return this.python.definitionsOfName(keyword, namespace).bindings.length > 0;
    })?.keyword;
  }
}

/** The `t` of a template, if the same scope has `[... for t in ...]` and Python 2 runs it. */
function leakedByComprehension(python: PythonFile, { template }: LocalsTemplate): Name | undefined {
  const { scopes, syntax } = python;
  const isSetByOne = (use: Name): boolean =>
    syntax.nodesOf(use.id, scopes.scopeOf(use)).some((it) => scopes.variableOf(it)?.scope.kind === "ListComp");
  return python.version.mustRunOn27 ? literalsBehind(python, template).uses.find(isSetByOne) : undefined;
}

/** Why the text at run time may have other fields than those that are known. */
function guessAboutText(python: PythonFile, { template }: LocalsTemplate): string | undefined {
  const attribute = piecesOf(python, template).find(
    ({ node }) => node.kind === "Attribute" && mayBeReplaced(python, node),
  );
  if (attribute)
    return `${quoted(python.syntax.textOf(attribute.node))} is taken to keep its text, though other code may set it`;
  // In `_("greeting") % locals()` the one word may be an id, whose translation has the fields.
  const isId = (piece: Expression): boolean =>
    piece.kind === "Call" &&
    gettextNameOf(python, piece) !== undefined &&
    textsIn(python, piece).every((it) => /^[\w.-]+$/.test(it));
  return literalsBehind(python, template).others.some(isId) ? "its translation is taken to have no field" : undefined;
}
