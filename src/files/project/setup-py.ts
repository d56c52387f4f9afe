import { itemsOf } from "../../python/lexical/item-lists.js";
import { valueOf } from "../../python/lexical/string-literals.js";
import { following, type Token } from "../../python/lexical/token.js";
import { tokenize } from "../../python/lexical/tokenizer.js";
import { type Metadata, PYTHON_CLASSIFIER, signInClassifiers } from "./metadata.js";

/** Reads what is written out in the script, and never runs it. Throws a `SourceFault`. */
export function readSetupPy(source: string): Metadata {
  const { all } = tokenize(source);
  const valuesOf = (key: string): Token[] => all.flatMap((token) => valueGivenTo(key, token) ?? []);
  const specifiers = valuesOf("python_requires").map((value) => literalAt(definitionOf(value, all)));
  // A script that chooses between specifiers admits the versions of each.
  const isKnown = specifiers.length > 0 && specifiers.every((specifier) => specifier !== undefined);
  return {
    definesPackage: all.some(
      ({ text, previous, next }) => text === "setup" && next.text === "(" && previous.text !== "def",
    ),
    requirements: isKnown ? [{ key: "python_requires", specifier: specifiers.join("||") }] : [],
    hidesRequirement: specifiers.length > 0 && !isKnown,
    packageDirs: valuesOf("package_dir").flatMap((value) => stringPairsAt(definitionOf(value, all))),
    sign: signInClassifiers(all.filter(({ kind }) => kind === "string").flatMap(classifiersIn)),
  };
}

/** The entries of the dict literal that starts at `open`, where both the key and the value are written out. */
export function stringPairsAt(open: Token): [key: string, value: string][] {
  return (open.text === "{" ? itemsOf(open) : []).flatMap(({ first }): [string, string][] => {
    const value = first.kind === "string" && first.next.text === ":" ? literalAt(first.next.next) : undefined;
    return value === undefined ? [] : [[valueOf([first]), value]];
  });
}

/** The first token of the value in `key=v`, `"key": v` and `["key"] = v`. */
function valueGivenTo(key: string, token: Token): Token | undefined {
  const { kind, text, next } = token;
  if (!text.includes(key)) return undefined;
  if (kind !== "string") return text === key && next.text === "=" ? next.next : undefined;
  if (valueOf([token]) !== key) return undefined;
  if (next.text === ":") return next.next;
  return next.text === "]" && next.next.text === "=" ? next.next.next : undefined;
}

/** For a variable that is assigned once, the first token of its value. Any other expression stands for itself. */
function definitionOf(first: Token, all: readonly Token[]): Token {
  if (first.kind !== "name") return first;
  const stores = all.filter(({ text, next, parent }) => text === first.text && !parent && /^\+?=$/.test(next.text));
  const [store] = stores;
  return store && stores.length === 1 && endsValue(first.next) ? store.next.next : first;
}

/** Adjacent strings, in parentheses or not, or `", ".join([...])` of such. */
export function literalAt(first: Token): string | undefined {
  if (first.text === "(") return endsValue(following(first)) ? literalAt(first.next) : undefined;
  const pieces: Token[] = [];
  let after = first;
  for (; after.kind === "string"; after = after.next) pieces.push(after);
  if (pieces.length === 0) return undefined;
  if (endsValue(after)) return valueOf(pieces);
  const open = after.next.next;
  const isJoin = after.text === "." && after.next.text === "join" && endsValue(following(open));
  if (!isJoin || !["[", "("].includes(open.next.text) || following(open.next) !== open.partner) return undefined;
  const parts = itemsOf(open.next).map((item) => literalAt(item.first));
  return parts.includes(undefined) ? undefined : parts.join(valueOf(pieces));
}

function endsValue({ kind, text }: Token): boolean {
  return kind === "newline" || [",", ")", "]", "}", ";"].includes(text);
}

/** Also fills in `["Programming Language :: Python :: %s" % v for v in "2.7 3.6".split()]`. */
function classifiersIn(string: Token): string[] {
  if (!string.text.includes(PYTHON_CLASSIFIER)) return [];
  const text = valueOf([string]);
  if (!["", "%s", "{}", "{0}"].includes(text.slice(PYTHON_CLASSIFIER.length).trim())) return [text];
  const list = string.parent?.text === "(" ? (string.parent.parent ?? string.parent) : string.parent;
  const versions: string[] = [];
  for (let token = string.next; list && token !== list.partner; token = token.next) {
    if (token.kind === "string") versions.push(...valueOf([token]).split(/\s+/));
  }
  return versions.map((version) => `${PYTHON_CLASSIFIER} ${version}`);
}
