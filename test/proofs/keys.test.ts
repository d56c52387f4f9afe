import fc from "fast-check";
import { expect, test } from "vitest";
import { fixChecked, samplesOf } from "../support/fixing.js";
import { outcomesOf } from "../support/python.js";

const oneOf = (list) => fc.constantFrom(...list.trim().split("\n"));
const lines = (text) => text.replaceAll(" ;; ", "\n");

/** Each safe fix must print what `meant` prints. Some samples must get one, and some must not. */
async function expectSafeFixesToBeRight(arbitrary, options = {}) {
  const samples = samplesOf(arbitrary);
  const changed = [];
  for (const sample of samples) {
    const { text } = await fixChecked(sample.source, options);
    if (text !== sample.source) changed.push({ ...sample, text });
  }
  const [actual, meant] = ["text", "meant"].map((field) => outcomesOf(changed.map((it) => it[field])));
  for (const [at, { source, text }] of changed.entries()) expect(actual[at], `${source}\n${text}`).toBe(meant[at]);
  expect(changed.length / samples.length).toBeGreaterThan(0.1);
  expect(changed.length / samples.length).toBeLessThan(0.9);
}

const CALLEES = `
def send(name=0, **rest): print(name)
def send(name=0, **rest): print(name, rest.get("size"))
def send(name=0, **rest): print(name, rest)
def send(**rest): print(sum(rest.values()))
def send(**rest): print(len(rest))
def send(**rest): print(rest.get(2023))
def send(**rest): print(locals())
def send(**rest): print([key for key in {**rest}])
def inner(**more): print(more) ;; def send(name=0, **rest): inner(**rest)
def inner(more): print(more.get("size")) ;; def send(**rest): inner(rest)
class send: ;;   def __init__(self, **rest): self.rest = rest; print(self.rest)
def send(name, size): print(name, size)`;

// The program that was meant gets a table's keys past the check of `**`, and a stray is no part of it.
const THROUGH = "def through(mapping): return {Key(k) if type(k) is int else k: v for k, v in mapping.items()}";
const KEY = `class Key(str):
    def __new__(cls, key): self = str.__new__(cls, key); self.key = key; return self
    def __hash__(self): return hash(self.key)
    def __eq__(self, other): return self.key == other
`;

test("a removed key was a stray, or a table that the callee does not look at", async () => {
  const program = fc
    .record({
      callee: oneOf(CALLEES),
      good: oneOf(`"name": 1, "size": 2\n"size": 2`),
      bad: fc.constantFrom("2023: 10, 2024: 12", "None: 5", "None: print('effect')", "2023: 10, None: 5"),
      site: oneOf(`
send(**{KEYS})
options = {KEYS} ;; send(**options)
try: send(**{KEYS}) ;; except TypeError: print("probed")
def attempt(): send(**{KEYS}) ;; try: attempt() ;; except TypeError: print("probed")`),
    })
    .map(({ callee, good, bad, site }) => {
      const source = lines(`${callee}\n${site.replace("KEYS", `${good}, ${bad}`)}\n`);
      const isWanted = callee.includes("**") && bad.includes(callee.includes("2023") ? "2023" : "2024");
      const kept = isWanted ? `${good}, **through({${bad.replace(", None: 5", "")}})` : good;
      const effect = bad.includes("print") ? "print('effect')" : "";
      const meant = `${KEY}${THROUGH}\n${effect}\n${lines(`${callee}\n${site.replace("KEYS", kept)}\n`)}`;
      // A probe must stay as it is.
      return { source, meant: site.includes("probed") ? source : meant };
    })
    .filter(({ source }) => !source.includes("def send(name, size)") || source.includes('"name"'));
  await expectSafeFixesToBeRight(program);
});

test("a merge that works gives the same dict", async () => {
  const program = fc
    .record({
      first: oneOf(`
a = {"x": 1}
a = given
a = dict(given)
a = [("x", 1)]
a = pairs
a = collections.Counter(x=1)
a = Logged(x=1)
a = {"x": 1}; shared.append(a)
a = b = {"x": 1}; shared.append(b)`),
      between: oneOf(`pass\nalias = a\nshared.append(a)\ndef more(): a["z"] = 3; return other`),
      merge: oneOf(`
result = dict(a, **other)
result = dict(a, **more())
result = dict(a, **load())
result = dict(a, x=2, **other)
result = dict(**a, **other)
result = dict(a, **a.pop("x") and other)
result = a.update(**other)
result = a.update(**load())
result = a.update(y=1, **{"b-c": 2})
result = dict(y=1, **{"b-c": 2, "y": 3})`),
    })
    .map(({ first, between, merge }) => {
      const source = `
import collections, json
shared = []
class Logged(dict):
    def update(self, **values): print(values)
def load():
    for it in shared: it["late"] = 1
    return json.loads('{"x": 2}')
def run(given: dict, pairs, other):
    def more(): return other
    shared.append(given)
    ${first}
    ${between}
    ${merge}
    print(result, a)
run({"x": 1}, [("x", 1)], json.loads('{"x": 5}'))
`;
      return { source, meant: source };
    });
  await expectSafeFixesToBeRight(program, { rules: ["dict-merge", "dict-literal"] });
});
