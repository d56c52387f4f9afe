import fc from "fast-check";
import { expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { samplesOf } from "../support/fixing.js";
import { outcomesOf } from "../support/python.js";

const START = `import contextlib, sys
from unittest import mock
def fake(*args, **kw): print("fake", kw)
class Oven:
    def heat(self, max_temp=0): print("real")
    def bake(self): self.heat(**{"max-temp": 1})
oven = Oven()
`;
const CHANGES = [
  "",
  "Oven.heat = fake",
  "oven.heat = fake",
  'setattr(Oven, "heat", fake)',
  'vars(oven)["heat"] = fake',
  'mock.patch.object(Oven, "heat", fake).start()',
  "mock.patch.multiple(Oven, heat=fake).start()",
  "def swap(it): it.heat = fake\nswap(oven)",
  'for name in ["heat"]: setattr(Oven, name, fake)',
  "vars(oven).update(heat=fake)",
  "class Fake(Oven):\n    heat = fake\noven = Fake()",
  "class Mix:\n    def heat(self, **kw): fake(**kw)\nclass Fake(Mix, Oven): pass\noven = Fake()",
  "class Other:\n    def heat(self, **kw): pass",
];
const CALLS = ["oven.bake()", 'oven.heat(**{"max-temp": 1})'];
const AROUND = [
  "CALL",
  'try: CALL\nexcept TypeError: print("old")',
  'try: CALL\nexcept (KeyError, TypeError): print("old")',
  "with contextlib.suppress(TypeError): CALL",
  'def probe(): CALL\ntry: probe()\nexcept TypeError: print("old")',
  "try: CALL\nfinally: print()",
];

test("failing-call changes only a program that raises", async () => {
  const program = fc
    .tuple(fc.constantFrom(...CHANGES), fc.constantFrom(...CALLS), fc.constantFrom(...AROUND))
    .map(([change, call, around]) => `${START}${change}\n${around.replace("CALL", call)}\n`);
  const samples = [...new Set(samplesOf(program))];
  const results = [];
  for (const sample of samples) results.push((await fixSource(sample)).text);
  const [before, after] = [outcomesOf(samples), outcomesOf(results)];
  const mended = samples.filter((sample, at) => {
    if (before[at] !== "raises TypeError") expect(after[at], sample).toBe(before[at]);
    return after[at] !== before[at];
  });
  expect(mended.length).toBeGreaterThan(0);
});
