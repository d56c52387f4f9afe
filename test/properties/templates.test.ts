import fc from "fast-check";
import { expect, test } from "vitest";
import { fixChecked, samplesOf } from "../support/fixing.js";
import { outcomesOf } from "../support/python.js";

const text = fc.constantFrom(
  "a",
  " ",
  "é",
  "\\n",
  "\\\\",
  "\\d",
  "\\",
  "\\N{BULLET}",
  "\\x7b\\x7b",
  "{{",
  "}}",
  "%%",
  "#",
  ":",
  "\\\n",
);
const joined = (...parts) => fc.tuple(...parts).map((values) => values.join(""));

const formatField = fc.oneof(
  joined(
    fc.constantFrom(
      "{word",
      "{count",
      "{ratio.real",
      "{table[key]",
      "{table[0]",
      "{table[-1]",
      "{table[a b]",
      "{table[01]",
      "{odd",
      "{table[:]",
    ),
    fc.constantFrom("", "", "!r", "!s", "!a"),
    fc.constantFrom(
      "",
      "",
      ":",
      ":>5",
      ":{count}",
      ":*^{count}",
      ":{fill}<{count}",
      ":#<4",
      ":!>3",
      ":\\t>4",
      ":{count:d}",
    ),
    fc.constant("}"),
  ),
  fc.constantFrom("{count:=5}", "{count:#x}", "{ratio:.{count}f}", "{missing}", "{ word}", "{word=}", "{}", "{"),
);
const percentField = fc.oneof(
  joined(
    fc.constantFrom("%(word)", "%(count)", "%(ratio)", "%(odd)", "%(below)"),
    fc.constantFrom("", "", "-", "0", "+", " ", "#", "-0", "+0", "#0"),
    fc.constantFrom("", "", "7", "12"),
    fc.constantFrom("", "", ".2", "."),
    fc.constantFrom(..."sssrraddixXofegG"),
  ),
  fc.constantFrom("{", "}", "{word}"),
);

function literal(field) {
  const piece = fc
    .tuple(
      fc.constantFrom("", "", "r", "u", "R"),
      fc.constantFrom('"', "'", '"""'),
      fc.array(fc.oneof(text, field), { maxLength: 3 }),
    )
    .filter(
      ([, , parts]) =>
        parts.at(-1) !== "\\" && !parts.some((part, at) => part === "\\" && /^[\\aé]/.test(parts[at + 1])),
    )
    .map(([prefix, quote, parts]) => prefix + quote + parts.join("") + quote);
  return fc.array(piece, { minLength: 1, maxLength: 2 }).map((pieces) => pieces.join(" "));
}

const expression = fc.oneof(
  joined(literal(formatField), fc.constantFrom(".format(**locals())", ".format_map(locals())")),
  joined(literal(percentField), fc.constant(" % locals()")),
);

const PRELUDE = `
class Odd:
    __str__ = lambda self: "str"
    __repr__ = lambda self: "répr"
    __format__ = lambda self, spec: "format" + spec
    __float__ = lambda self: 1.5
`;
const around = (value) => `
def render(odd):
    word, count, below, ratio, fill = "wörd", 6, -42, 2.75, "_"
    table = {"key": 1, 0: 2, "-1": 3, "a b": 4, 1: 5, ":": 6}
    return ${value}
print(ascii(render(Odd())))
`;

test("an f-string gives the text, or the exception, that its template gave", async () => {
  const sources = samplesOf(expression).map(around);
  const fixed = [];
  for (const source of sources) fixed.push((await fixChecked(source, { rules: ["f-string"] })).text);
  const before = outcomesOf(sources, PRELUDE);
  const after = outcomesOf(fixed, PRELUDE);
  for (const [index, source] of sources.entries()) expect(after[index], source + fixed[index]).toBe(before[index]);
  expect(fixed.filter((text) => !text.includes("locals()")).length).toBeGreaterThan(sources.length / 4);
});
