import fc from "fast-check";
import { expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { samplesOf } from "../support/fixing.js";
import { outcomesOf } from "../support/python.js";

const body = (lines) => lines.map((line) => `    ${line.replaceAll("\n", "\n    ")}\n`).join("");

const WITH_KEYWORDS = [
  "return x",
  "return (x)",
  "return[x]",
  "return -x",
  "yield x",
  "y = yield",
  "y = (yield)",
  "yield[x]",
  "raise (x)",
  "raise x",
  "assert x",
  "assert (x), y",
  "del x",
  "del[x]",
  "y = not x",
  "y = not[x]",
  "y = await x",
  "y = await (x)",
  "y = x or (lambda: x)",
  "y = lambda x: x",
  "import os",
  "global z",
  "y = None",
  "for y in x: pass",
];

test("no safe fix makes a slip next to a keyword compile", async () => {
  const slipped = fc
    .tuple(fc.array(fc.constantFrom(...WITH_KEYWORDS), { minLength: 1, maxLength: 4 }), fc.nat(), fc.nat())
    .map(([lines, place, kind]) => {
      const source = body(lines);
      const words = [...source.matchAll(/return|yield|raise|assert|del|not|await|lambda|import|global|None|for/g)];
      const { index, 0: word } = words[place % words.length];
      const end = index + word.length;
      return `async def f(x, y):\n${source.slice(0, end)}${[" =", ":", " = y;", ", y ="][kind % 4]}${source.slice(end)}`;
    });
  const changed = [];
  for (const source of new Set(samplesOf(slipped))) {
    const { text } = await fixSource(source);
    if (text !== source) changed.push(text);
  }
  expect(changed.filter((_, at) => outcomesOf([changed[at]])[0] === "")).toEqual([]);
});

const USES = [
  "print($)",
  "print($ + 1, -$)",
  "print([1, 2, 3, 4][$:3])",
  "print([1, 2, 3, 4][$ * x:3])",
  "print({$: 1})",
  "y = $\nprint(y)",
  "print(($))",
  "y = $ - 1\nprint(y)",
  "$ + print(1).__sizeof__()",
  "print(f'{$}', '{$}'.format(**locals()))",
  "print(locals()['$'])",
  "print(eval('locals()[\"$\"]', None))",
  "print(sys._getframe().f_locals['$'])",
  "print(sorted(dir()))",
  "peek = locals\nprint(peek()['$'])",
];

test("a local that is safely renamed is renamed in all its uses", async () => {
  const program = fc.tuple(
    fc.constantFrom("lambda", "yield", "not", "await", "return", "assert", "class", "async", "in", "None"),
    fc.array(fc.constantFrom(...USES), { minLength: 1, maxLength: 3 }),
  );
  const renamed = [];
  for (const [word, uses] of samplesOf(program)) {
    const sample = `import sys\ndef f(x):\n${body(["$ = 2", ...uses])}f(1)\n`;
    const source = sample.replaceAll("$", word);
    const { text } = await fixSource(source, { rules: ["reserved-names"] });
    if (text !== source) renamed.push({ text, meant: sample.replaceAll("$", `${word}_`) });
  }
  expect(renamed.length).toBeGreaterThan(50);
  const meant = outcomesOf(renamed.map((it) => it.meant));
  outcomesOf(renamed.map((it) => it.text)).forEach((outcome, at) => expect(outcome, renamed[at].text).toBe(meant[at]));
});
