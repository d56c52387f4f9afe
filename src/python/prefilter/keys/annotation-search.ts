// Whether an annotation says that a part of a value is no string.
import { wordSet } from "../../../util/collections.js";
import {
  atLevel,
  following,
  insideOf,
  isComma,
  rangesBetween,
  type Token,
  type TokenRange,
} from "../../lexical/token.js";
import { checkTypeName } from "./indirect-search.js";
import { needsCutSteps, type Path, type Search } from "./question.js";

const NON_STRING_TYPES = wordSet("bool bytes complex float frozenset FrozenSet int range tuple Tuple");
const STRING_TYPES: ReadonlySet<string> = new Set(["str"]);
const MAPPING_TYPES = wordSet("dict Dict defaultdict DefaultDict OrderedDict Counter Mapping MutableMapping");

/** One of the types of a union. */
interface Member {
  readonly name: Token;
  readonly parameters: readonly TokenRange[];
}

export function checkAnnotation(search: Search, annotation: TokenRange, path: Path): boolean {
  if (needsCutSteps(path)) return true;
  const { isThorough = false } = search.goal;
  const members = membersOf(annotation);
  if (isThorough && members.some(({ name, parameters }) => mayBeRenamed(search, name, path, parameters))) return true;
  const has = (names: ReadonlySet<string>): boolean => members.some(({ name }) => names.has(name.text));
  if (path[0] === "sequence") return members.some(({ name }) => !MAPPING_TYPES.has(name.text) && name.text !== "None");
  // `int | str` is a string on some paths.
  if (path.length === 0) return has(NON_STRING_TYPES) && (isThorough || !has(STRING_TYPES));
  return members.some(({ name, parameters }) => {
    const inner = MAPPING_TYPES.has(name.text) ? parameters.slice(0, 1) : path[0] === "key" ? [] : parameters;
    return inner.some((parameter) => checkAnnotation(search, parameter, path.slice(1)));
  });
}

/** Only a type with parameters says anything of a value's parts. */
function mayBeRenamed(search: Search, name: Token, path: Path, parameters: readonly TokenRange[]): boolean {
  const hasParameters = parameters.length > 0 || (name.kind === "string" && name.text.includes("["));
  return (path.length === 0 || hasParameters) && checkTypeName(search, name);
}

function membersOf(annotation: TokenRange): Member[] {
  const members: Member[] = [];
  const pending = [annotation];
  for (const union of pending) {
    for (const { first, last } of rangesBetween(union, ({ text }) => text === "|")) {
      const end = atLevel(first, last).at(-1) ?? last;
      const parameters = end.partner === end ? [] : itemsIn(end);
      let name = end.text === "[" ? end.previous : end;
      while (name.text === ")") name = name.previous;
      if (["(", "Optional", "Union"].includes(name.text)) for (const member of parameters) pending.push(member);
      else members.push({ name, parameters });
    }
  }
  return members;
}

function itemsIn(open: Token): TokenRange[] {
  // `dict[(int, str)]`
  let bracket = open;
  while (bracket.next.text === "(" && following(bracket.next) === bracket.partner) bracket = bracket.next;
  return rangesBetween(insideOf(bracket), isComma);
}
