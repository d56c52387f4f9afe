import { isBefore, type ProjectPython, type Release } from "../language/releases.js";

type Version = readonly number[];

interface Clause {
  readonly operator: string;
  readonly version: Version;
  /** As in `3.0.*`, the older `3.0*`, and Poetry's `3.0.x`. */
  readonly isPrefix: boolean;
}

// A suffix such as `rc1` does not change which minor versions a clause admits.
const CLAUSE =
  /\s*(===?|[~!<>]=|[<>^~=]?)\s*v?(\d+(?:\.\d+)*)((?:\.?\*|\.[xX])+)?(?:[.-]?(?:a|b|rc|dev|post)\d*)*\s*,?\s*/gy;

const LAST_MINOR = 99;
const RELEASES: readonly Release[] = [
  ...Array.from({ length: 8 }, (_, minor): Release => [2, minor]),
  ...Array.from({ length: LAST_MINOR + 1 }, (_, minor): Release => [3, minor]),
];

/**
 * The oldest and newest Python that a PEP 440 specifier or a Poetry constraint admits. A bound that it does not state
 * is absent, and both are if it cannot be read.
 */
export function readSpecifier(text: string): ProjectPython {
  const alternatives = text.split(/\|\|?/).map(clausesOf);
  if (alternatives.some((clauses) => clauses.length === 0)) return {};
  const admitted = RELEASES.filter((release) => alternatives.some((clauses) => admits(clauses, release)));
  const [first] = admitted;
  const last = admitted.at(-1);
  if (!first || !last) return {};
  // `<4` says nothing about Python 2, but `<3` does.
  const isOpenBelow = last[0] === 3 && alternatives.flat().every(({ operator }) => /^[<!]/.test(operator));
  return { oldest: isOpenBelow ? undefined : asTarget(first), newest: last[1] === LAST_MINOR ? undefined : last };
}

/** Whether `readSpecifier` understands it. An empty text and `*` admit every version. */
export function isSpecifier(text: string): boolean {
  return text.split(/\|\|?/).every((part) => ["", "*"].includes(part.trim()) || clausesOf(part).length > 0);
}

function asTarget(oldest: Release): Release {
  if (oldest[0] === 2) return [2, 7];
  // People write `>=3` for "not Python 2", and not for 3.0.
  return isBefore(oldest, [3, 2]) ? [3, 5] : oldest;
}

/** Empty if some of the text is no clause. */
function clausesOf(text: string): Clause[] {
  const matches = [...text.matchAll(CLAUSE)];
  if (matches.reduce((length, [match]) => length + match.length, 0) < text.length) return [];
  return matches.map(([, operator = "", version = "", star]) => ({
    operator,
    version: version.split(".").map(Number),
    isPrefix: star !== undefined,
  }));
}

/** Whether some patch version of the release meets every clause. */
function admits(clauses: readonly Clause[], release: Release): boolean {
  const patches = new Set([0, ...clauses.flatMap(({ version: [, , patch = 0] }) => [patch, patch + 1])]);
  return [...patches].some((patch) => clauses.every((clause) => meets([...release, patch], clause)));
}

function meets(candidate: Version, { operator, version, isPrefix }: Clause): boolean {
  const order = candidate.map((part, index) => part - (version[index] ?? 0)).find((step) => step !== 0) ?? 0;
  const shares = (count: number): boolean => version.slice(0, count).every((part, index) => part === candidate[index]);
  switch (operator) {
    case ">=":
      return order >= 0;
    case ">":
      return order > 0;
    case "<=":
      return order <= 0;
    case "<":
      return order < 0;
    case "!=":
      return isPrefix ? !shares(3) : order !== 0;
    case "~=":
      return order >= 0 && shares(Math.max(1, version.length - 1));
    case "^":
      return order >= 0 && shares(1);
    case "~":
      return order >= 0 && shares(2);
    default:
      return shares(3);
  }
}
