// The text of a `str`, as far as it is known.
import { byEachWord } from "../../../util/collections.js";
import { isBytes, NAMED_CHARACTER, partsOf, textOfFString, valueOf } from "../../lexical/string-literals.js";
import type { Token } from "../../lexical/token.js";
import { stringValue } from "../../syntax/literals.js";
import type * as ast from "../../syntax/nodes.js";
import { hasPositionalField, withoutFormatFields, withoutPercentFields } from "../../syntax/templates.js";
import { unknownResult } from "./library.js";
import type { PythonFile } from "./python-file.js";
import { ANY_STR, externalInstance, GAP, isStr, scalar, type StrValue, type Value, type Values } from "./values.js";
import { elementsOf, sequenceOf } from "./sequences.js";
import { mergeTexts } from "./union.js";

const GAPS = new RegExp(`${GAP}{2,}`, "g");
const MAX_COMBINATIONS = 16;
const MAX_JOINED_LENGTH = 2000;

/** What each method that returns a `str` does to the text. */
const TEXT_METHODS = byEachWord<(text: string) => string>({
  "center expandtabs ljust lstrip removeprefix removesuffix rjust rstrip strip zfill": (text) => GAP + text + GAP,
  "capitalize casefold lower swapcase title upper": withoutNames,
  "format format_map": (text) => withoutFormatFields(text, GAP),
  "replace translate": () => GAP,
});
const SPLITTING_METHODS: readonly string[] = ["split", "rsplit", "splitlines"];
const STRIPPING_METHODS: readonly string[] = ["strip", "lstrip", "rstrip"];

function stripped(text: string, method: string, cut: string): string {
  let [start, end] = [0, text.length];
  while (method !== "rstrip" && start < end && cut.includes(text.charAt(start))) start++;
  while (method !== "lstrip" && start < end && cut.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Whether it is known in full, with no white space but spaces and line feeds. */
function isPlain(text: string): boolean {
  return !text.includes(GAP) && !/(?![ \n])[\s\p{Cc}]/u.test(text);
}

/** `textwrap.dedent` */
export function dedented(value: StrValue): StrValue {
  if (!value.texts.every(isPlain)) return padded(value);
  return strOf(value.texts.map(withoutMargin));
}

function withoutMargin(text: string): string {
  const lines = text.split("\n").map((line) => (line.trim() === "" ? "" : line));
  const margin = lines.reduce((least, line) => (line ? Math.min(least, line.search(/[^ ]/)) : least), Infinity);
  return lines.map((line) => line.slice(margin)).join("\n");
}

/** For a method that may change or cut the named fields. A positional field may stay. */
function withoutNames(text: string): string {
  return hasPositionalField(text) ? `${GAP}{}${GAP}` : GAP;
}

export function literalValue(python: PythonFile, { pieces }: ast.Str): Value {
  const prefixes = pieces.map((piece) => partsOf(piece).prefix).join("");
  if (prefixes.includes("t")) return externalInstance("string.templatelib.Template");
  if (pieces.some(isBytes) && !python.version.readsAsPython2) {
    return { kind: "scalar", type: "bytes", literal: `b"${valueOf(pieces)}"` };
  }
  const textOf = (piece: Token): string =>
    piece.kind === "string" ? valueOf([piece]) : textOfFString(python.syntax.source, piece, GAP);
  return strOf([pieces.map(textOf).join("").replaceAll(NAMED_CHARACTER, GAP)]);
}

function strOf(texts: readonly string[]): StrValue {
  return mergeTexts(
    { kind: "str", texts: [] },
    texts.map((text) => text.replace(GAPS, GAP)),
  );
}

/** Where there are too many combinations, each side is kept by itself, so that no field of a template is lost. */
export function concatenated({ texts: left }: StrValue, { texts: right }: StrValue): StrValue {
  const isSmall = (texts: readonly string[]): boolean => texts.every(({ length }) => length <= MAX_JOINED_LENGTH);
  if (left.length * right.length <= MAX_COMBINATIONS && isSmall(left) && isSmall(right)) {
    return strOf(left.flatMap((first) => right.map((second) => first + second)));
  }
  const apart = strOf([...left.map((text) => text + GAP), ...right.map((text) => GAP + text)]);
  // In `"{" + name + "}"` a field is split among the pieces.
  const opensField = left.some((text) => text.lastIndexOf("{") > text.lastIndexOf("}"));
  return opensField ? { ...apart, isOverBudget: true } : apart;
}

/** For `text * n` and `gettext(text)`: the fields stay, and what is around them is not known. */
export function padded({ texts }: StrValue): StrValue {
  return strOf(texts.map((text) => GAP + text + GAP));
}

export function afterPercent({ texts }: StrValue): StrValue {
  return strOf(texts.map((text) => withoutPercentFields(text, GAP)));
}

export function resultOfStrMethod(python: PythonFile, receiver: StrValue, method: string, call: ast.Call): Values {
  const [argument] = call.arguments;
  const cut = argument ? stringValue(python.syntax, argument.value) : " \n";
  if (STRIPPING_METHODS.includes(method) && cut !== undefined && receiver.texts.every(isPlain)) {
    return [strOf(receiver.texts.map((text) => stripped(text, method, cut)))];
  }
  // `strip("{}")` and `removeprefix("{a}")` can take a field away.
  const cuts = STRIPPING_METHODS.includes(method) || method.startsWith("remove");
  const mayCutField = cuts && (cut === undefined || /[{}%]/.test(cut));
  const change = TEXT_METHODS.get(method);
  if (change) return [strOf(receiver.texts.map(mayCutField ? withoutNames : change))];
  if (method === "encode" && !python.version.mustRunOn27) return [scalar("bytes")];
  if (SPLITTING_METHODS.includes(method)) return [sequenceOf("list", call, () => [ANY_STR])];
  if (method !== "join") return [unknownResult(call)];
  const isDisplay = argument?.value.kind === "List" || argument?.value.kind === "Tuple";
  const joined = isDisplay ? elementsOf(python.valuesOf(argument.value), call) : [];
  return [padded(strOf([GAP, ...[receiver, ...joined.filter(isStr)].flatMap(({ texts }) => texts)]))];
}
