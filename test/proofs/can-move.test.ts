import fc from "fast-check";
import { expect, test } from "vitest";
import { canMove } from "../../src/python/proofs/index.js";
import { fixChecked, samplesOf } from "../support/fixing.js";
import { modelOf, revealsIn } from "../support/model.js";
import { outcomesOf } from "../support/python.js";

const indented = (code) => code.replaceAll(/^/gm, "    ");

const STYLES = {
  format: {
    texts: [
      "{a}",
      "{b} {{x}}",
      "{items}",
      "{items[0]}",
      "{job.name}",
      "{late}",
      "{{y}}",
      "-",
      "{t}",
      "{a!r:>4}",
      "{tally}",
    ],
    fill: (template) => `${template}.format(**locals())`,
    refill: "t = t.format_map(locals())",
  },
  percent: {
    texts: ["%(a)s", "%(b)r {x}", "%(items)s", "%(late)s", "100%%", "-", "%(t)s", "%(b)d", "%(tally)s"],
    fill: (template) => `${template} % locals()`,
    refill: "t %= locals()",
  },
};

/** A function that builds a template in `t` and `u`, among statements that may change its fields or read it. */
function programs({ texts, fill, refill }) {
  const literal = fc.constantFrom(...texts).map((text) => `"${text}"`);
  const value = fc.oneof(
    { weight: 6, arbitrary: literal },
    fc.tuple(literal, literal).map(([a, b]) => `(${a} if flag else ${b})`),
    literal.map((it) => `u + ${it}`),
    literal.map((it) => `${it} + extra`),
    literal.map((it) => `" ".join([${it}, u])`),
  );
  const simple = fc.oneof(
    { weight: 5, arbitrary: fc.tuple(fc.constantFrom("t =", "t +=", "t +=", "u ="), value).map((it) => it.join(" ")) },
    {
      weight: 3,
      arbitrary: fc.constantFrom(
        ...["a += 'x'", "b = b + 1", "late = 3", "items.append(b)", "items += [7]", "items[0] += 1", "grow()"],
        ...["job = None", "print(t)", "u = t", "t = None", "print((lambda: u)())", "pass", refill],
        ...["print(b, file=log)", "a2 = ','.join(rows)", "a2 = 'x' in rows", "a2, *_ = rows", "a2 = [*rows]"],
        ...["a2 = tally[b]", "a2 = meter.next", "a2 = len(items)", "a2 = a.upper()", "a2 = bool(meter)"],
        `print(${fill("t")})`,
        `print(${fill(`"${texts.find((it) => /\bt\b/.test(it))}"`)})`,
      ),
    },
  );
  const { block } = fc.letrec((tie) => ({
    block: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((lines) => lines.join("\n")),
    statement: fc.oneof(
      { maxDepth: 2 },
      { weight: 4, arbitrary: simple },
      fc
        .tuple(
          fc.constantFrom(
            (a) => `if flag:\n${a}`,
            (a) => `if job:\n${a}`,
            (a, b) => `if flag:\n${a}\nelse:\n${b}`,
            (a) => `for b in (4, 5):\n${a}`,
            (a) => `for _each in (4, 5):\n${a}`,
            (a, b) => `try:\n${a}\nexcept AttributeError:\n${b}`,
            (a) => `with growing(items):\n${a}`,
          ),
          tie("block"),
          tie("block"),
        )
        .map(([wrap, a, b]) => wrap(indented(a), indented(b))),
    ),
  }));
  const last = fc.constantFrom(
    `print(${fill("t")})`,
    `print(${fill("t")})`,
    `print(${fill("(t + u)")})`,
    `if job:\n    print(${fill("t")})`,
    `print(${fill("t")} if items.pop() else "")`,
    `for _each in (4, 5):\n    print(${fill("t")})\n    grow()`,
  );
  return fc.tuple(literal, block, last).map(
    ([first, body, end]) => `
class Meter:
    def __init__(self, items):
        self.items = items
    @property
    def next(self):
        self.items.append("next")
    def __bool__(self):
        return not self.items.append("tested")

def render(flag, job, items, grow, extra, log, rows, tally):
    meter = Meter(items)
    a, b, u = "a", 1, "u"
    t = ${first}
${indented(body)}
${indented(end)}
run(render)
`,
  );
}

const PRELUDE = `
import collections, contextlib, types

@contextlib.contextmanager
def growing(items):
    items.append("in")
    yield
    items.append("out")

def run(render):
    for flag, job in [(True, types.SimpleNamespace(name="j")), (False, None), (True, None)]:
        items = [1]
        log = types.SimpleNamespace(write=items.append)
        rows = (str(items.append(row)) for row in "ab")
        try:
            render(flag, job, items, lambda: items.append(2), "{b}%(b)s" if job else "e", log, rows, collections.defaultdict(int))
        except Exception:
            print("raises")
`;

test.each([
  ["format", ["f-string"], 0.1],
  ["percent", ["f-string"], 0.1],
  ["format", ["f-string", "explicit-fields"], 0.5],
  ["percent", ["f-string", "explicit-fields"], 0.5],
])("safe fixes keep what a %s template in a variable prints: %j", async (style, rules, leastShare) => {
  const sources = samplesOf(programs(STYLES[style])).filter((_, index) => index % 2 === rules.length % 2);
  const fixed = [];
  for (const source of sources) fixed.push((await fixChecked(source, { rules })).text);
  // A template that is filled twice may get a bare `%a`, which prints a function's address.
  const [before, after] = [sources, fixed].map((it) =>
    outcomesOf(it, PRELUDE).map((out) => out.replaceAll(/0x\w+/g, "")),
  );
  for (const [index, source] of sources.entries()) expect(after[index], source + fixed[index]).toBe(before[index]);
  expect(fixed.filter((text) => !text.includes("locals()")).length).toBeGreaterThan(leastShare * sources.length);
});

test("two expressions that can swap give the same values in either order", async () => {
  const operand = fc.constantFrom(
    ...["1", "'a'", "n", "kept", "box", "box.size", "box.sizes[0]", "n + 1", "-2 * 3", "(kept, [n])", "lambda: n"],
    ...[
      "bump()",
      "grow()",
      "(kept := 5)",
      "[kept for kept in (7, 8)]",
      "f'{box.size}'",
      "{'k': grow()}",
      "len(box.sizes)",
    ],
  );
  const around = fc.constantFrom("pass", "kept = 2", "bump()", "other = box");
  const program = ([a, b, before], swapped) => `
import types
def main():
    n, kept, box = 0, 1, types.SimpleNamespace(size=0, sizes=[0])
    def bump():
        nonlocal n
        n += 1
    def grow():
        box.size += 1
        box.sizes.insert(0, box.size)
    ${before}
    pair = ${swapped ? `reveal((${b}), (${a}))[::-1]` : `reveal((${a}), (${b}))`}
    print([it() if callable(it) else it for it in pair])
main()
`;
  const movable = [];
  for (const sample of samplesOf(fc.tuple(operand, operand, around))) {
    const python = await modelOf(program(sample, false));
    const [first, second] = revealsIn(python)[0].arguments;
    if (canMove(python, first.value, second.value).kind === "proved") movable.push(sample);
  }
  const [before, after] = [false, true].map((swapped) =>
    outcomesOf(
      movable.map((it) => program(it, swapped)),
      "def reveal(*pair): return pair",
    ),
  );
  for (const [index, sample] of movable.entries()) expect(after[index], sample.join(" | ")).toBe(before[index]);
  expect(movable.length).toBeGreaterThan(100);
});
