import fc from "fast-check";
import { expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { samplesOf } from "../support/fixing.js";
import { outcomesOf } from "../support/python.js";

// In each program `KEY` is the spelling that its reader looks for, and `WRITTEN` the keyword or attribute.
const READERS = [
  'def read(o): return o.get("KEY")',
  'NAME = "KEY"\ndef read(o): return o.get(NAME)',
  'NAMES = ["KEY"]\ndef read(o): return [o.get(name) for name in NAMES]',
  'def read(o): return [value for name, value in o.items() if name == "KEY"]',
  'def read(o): return "{KEY}".format_map(defaultdict(int, o))',
  'def read(o): return "%(KEY)s" % defaultdict(int, o)',
  'def read(o): return getattr(SimpleNamespace(**o), "KEY", None)',
  'def read(o): return json.loads(json.dumps(o)).get("KEY")',
  'def read(o): return "KEY" in set(o)',
];
const WAYS = [
  "def run(**kw): return read(kw)\n@",
  "def run(**kw): return read({**kw})\n@",
  "def keep(**kw): return kw\ndef run(**kw): return read(keep(**kw))\n@",
  "def run(**kw): return (lambda: read(kw))()\n@",
  "def run(**kw): return read(locals()['kw'])\n@",
  "def call(f, **kw): return f(**kw)\nrun = partial(call, lambda **kw: read(kw))\n@",
  "def wrap(f): return lambda **kw: read(kw)\n@wrap\ndef run(**kw): pass\n@",
  "def run(**kw): pass\nif True:\n    run = lambda **kw: read(kw)\n@",
  "seen = []\ndef run(**kw): seen.append(kw)\nrun(WRITTEN=1)\nprint(read(seen[0]))",
  "class A:\n    def __init__(self, **kw): self.kw = kw\nprint(read(A(WRITTEN=1).kw))",
  "class A:\n    def run(self, **kw): pass\n    def go(self): return self.run(WRITTEN=1)\nclass B(A):\n    def run(self, **kw): return read(kw)\nprint(B().go())",
  "class A:\n    def run(self, **kw): return read(kw)\ndef go(a): return a.run(WRITTEN=1)\nprint(go(A()))",
  "def make(): return dict(WRITTEN=1)\nprint(read(make()))",
  "def go():\n    o = {}\n    o.update(WRITTEN=1)\n    return read(o)\nprint(go())",
  "def go():\n    o = dict(WRITTEN=1)\n    yield o\nprint(read(next(go())))",
  "globals()['later'] = lambda **kw: read(kw)\nprint(later(WRITTEN=1))",
];
const KEYS = [
  ["dry-run", "dry-run"],
  ["dry-run", "dry_run"],
  ["dry-run", "dryRun"],
  ["data-dir", "data-dir"],
  ["data-dir", "data_dir"],
  ["class", "class"],
  ["class", "class_"],
];
const IMPORTS =
  "import json\nfrom collections import defaultdict\nfrom functools import partial\nfrom types import SimpleNamespace\n";

/** Each safe result must print what the program prints with the reader's own spelling. */
async function expectAsMeant(samples: { broken: string; meant: string }[]) {
  const repaired = [];
  for (const { broken, meant } of samples) {
    const { text, findings } = await fixSource(broken);
    if (findings.every(({ applied }) => applied)) repaired.push({ text, meant });
  }
  expect(repaired.length).toBeGreaterThan(samples.length / 8);
  expect(repaired.length).toBeLessThan(samples.length);
  const meant = outcomesOf(repaired.map((it) => it.meant));
  outcomesOf(repaired.map((it) => it.text)).forEach((got, at) => expect(got, repaired[at].text).toBe(meant[at]));
}

test("a safe keyword is the one that its reader looks for", async () => {
  const program = fc
    .tuple(fc.constantFrom(...READERS), fc.constantFrom(...WAYS), fc.constantFrom(...KEYS))
    .map(([reader, way, [written, key]]) => {
      const text = `${IMPORTS}${reader.replace("KEY", key)}\n${way.replace(/@$/, "print(run(WRITTEN=1))")}\n`;
      return { broken: text.replace("WRITTEN", written), meant: text.replace("WRITTEN=1", `**{"${key}": 1}`) };
    });
  await expectAsMeant(samplesOf(program));
});

// Each makes `box`, and says how the author meant to store `KEY` in it, and how that is read.
const OBJECTS = [
  ["box = SimpleNamespace()", 'setattr(box, "KEY", 1)', 'vars(box).get("KEY")'],
  ["class A: pass\nbox = A()", 'setattr(box, "KEY", 1)', 'getattr(box, "KEY", 0)'],
  ['class A:\n    __slots__ = ("KEY",)\nbox = A()', 'setattr(box, "KEY", 1)', 'getattr(box, "KEY", 0)'],
  ["from email.message import Message\nbox = Message()", 'box["KEY"] = 1', 'box["KEY"]'],
  ["class A(dict): pass\nbox = A()", 'box["KEY"] = 1', 'box.get("KEY")'],
  ["class A(dict):\n    __setattr__ = dict.__setitem__\nbox = A()", 'box["KEY"] = 1', 'box.get("KEY")'],
];
const STORES = ["STORE", "def fill(box): STORE\nfill(box)", "for box in [box]: STORE", "def fill(): STORE\nfill()"];

test("a safe attribute is the one that its reader looks for", async () => {
  const program = fc
    .tuple(fc.constantFrom(...OBJECTS), fc.constantFrom(...STORES), fc.constantFrom("from", "from_", "_from"))
    .map(([[make, store, read], place, key]) => {
      const text = (code) =>
        `${IMPORTS}${make}\n${place.replace("STORE", code)}\nprint(${read})\n`.replaceAll("KEY", key);
      return { broken: text("box.from = 1"), meant: text(store) };
    });
  await expectAsMeant(samplesOf(program));
});

test.each([
  ["parser.parse_args()", "safe"],
  ["args", "safe"],
  ["json.loads(text)", "unsafe"],
])("an option's attribute on a parameter that gets %s is %s", async (argument, fix) => {
  const source = `parser.add_argument("--from")\ndef show(options): print(options.from)\nshow(${argument})\n`;
  expect((await fixSource(source)).findings).toMatchObject([{ fix }]);
});
