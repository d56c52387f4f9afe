import fc from "fast-check";
import { expect, test } from "vitest";
import { calleesOf, flowOf, sourcesOf } from "../../src/python/semantics/index.js";
import { samplesOf } from "../support/fixing.js";
import { modelOf } from "../support/model.js";
import { outcomesOf } from "../support/python.js";

const PRELUDE = `
import collections, copy, json
from collections import ChainMap, OrderedDict
KEY = "probe"
SHARED = {}
def peek(options): print(options.get("probe"))
def peek_second(first, options): print(options.get(KEY))
def peek_other(options): print(options.get("other"))
def same(options): return options
def fill(target, source): target.update(source)
def named(base=0, probe=0, **rest): print(probe)
def ignoring(**rest): pass
def variadic(*values): print(values)
class Box:
    def __init__(self, options): self.options = options
    def show(self): print(self.options.get("probe"))
    def update(self, options): print(options.get("probe"))
`;

/** In each statement, `A` and `B` stand for variables. */
const MOVES = `A = B;A = B.copy();A = dict(B);A = {**B, "x": 1};A = B | {};A = {} | B;A |= B;A.update(B);A.update(**B)
A = B or {};A = B if B else A;A = {} and B;A = OrderedDict(B);A = copy.deepcopy(B);A = ChainMap({}, B);A = same(B)
fill(A, B);A = c = B;(A := B);A, _ = B, 0;A = {k: v for k, v in B.items()};A = [B][0];A = (lambda: B)();A = dict(x=B)["x"]
A = {};A: dict = dict(y=1, **B);SHARED.update(B);A = SHARED;A = Box(B).options;A = dict(B.items());(A or c).update(B)`;
const READS = `print(A.get("probe"));print(A.get(KEY));print("probe" in A);print("probe" in A.keys());print(A.get("other"))
print(A.pop("probe", 0));print(A.setdefault("probe", 0));print(A.get("pro" + name));print([A.get(k) for k in ("x", "probe")])
print(sorted(A));print(list(A.values()));print([k for k in A if k == "probe"]);print(json.dumps(dict(A)));print(A == {"base": 1})
peek(A);peek(options=A);peek_second(0, A);peek_second(*[0], A);peek_other(A);named(**A);ignoring(**A);variadic(dict(A))
Box(A).show();Box({}).update(A);print("{base}".format(**{"base": 0, **A}));print("%(probe)s" % collections.defaultdict(int, A))
print({k: k for k in A}.get("probe"));print((lambda: A.get("probe"))());print(f"{dict(A)}");print(getattr(A, "get")("probe"))`;

const variable = fc.constantFrom("a", "b", "c");
const statementOf = (list) =>
  fc
    .tuple(fc.constantFrom(...list.split(/[;\n]/)), variable, variable)
    .map(([text, a, b]) => text.replaceAll(/\bA\b/g, a).replaceAll(/\bB\b/g, b));
const placed = (statement) =>
  fc
    .tuple(fc.constantFrom("", "", "if name: ", "for _ in range(2): "), statement)
    .map(([header, text]) => `    ${header}${text}\n`);
const body = fc
  .tuple(fc.array(placed(statementOf(MOVES)), { maxLength: 4 }), placed(statementOf(READS)))
  .map(([moves, read]) => `    b, c = {}, {}\n${moves.join("")}${read}`);

test("a keyword whose spelling matters to a callee is among its keys, or they were not followed to the end", async () => {
  const programs = samplesOf(body).map((it) => `${PRELUDE}def callee(name, **a):\n${it}`);
  const misspelt = outcomesOf(programs.map((it) => `${it}callee("be", base=1, prube=2)`));
  const given = outcomesOf(programs.map((it) => `${it}callee("be", base=1, probe=2)`));
  let followed = 0;
  for (const [index, program] of programs.entries()) {
    const python = (await modelOf(`${program}callee("be", base=1)\n`)).withImports;
    const [{ keywords, keys, escape }] = calleesOf(
      python,
      python.syntax.nodesOf("callee").at(-1).parent,
      false,
    ).signatures;
    const isUnread = escape === undefined && !keys.has("probe") && !keywords.has("probe");
    if (isUnread) expect(given[index], program.slice(PRELUDE.length)).toBe(misspelt[index]);
    followed += Number(isUnread);
  }
  expect(followed).toBeGreaterThan(programs.length / 5);
  expect(given.filter((it, at) => it !== misspelt[at]).length).toBeGreaterThan(programs.length / 10);
});

test("a flow that enters too many helpers is not followed to the end", async () => {
  const helpers = Array.from({ length: 300 }, (_, at) => `def step${at}(m): step${at + 1}(m)\n`).join("");
  const python = await modelOf(`${helpers}def step300(m): pass\nstep0({"a": 1})\n`);
  const flow = flowOf(python, python.syntax.nodesOf("step0").at(-1).parent.arguments[0].value);
  expect(flow).toMatchObject({ isOverBudget: true, escapes: [{ reason: "passed through too many functions" }] });
});

test("the sources of a mapping are found through copies and merges", async () => {
  const python = await modelOf(`
def send(body, **more):
    options = dict({"a": 1}, **more) if more else json.loads(body)
    options.update(b=2)
    reveal(options.copy())
`);
  const sources = sourcesOf(python, python.syntax.nodesOf("reveal")[0].parent.arguments[0].value);
  expect(sources.map(({ kind, node }) => `${kind} ${python.syntax.textOf(node)}`).sort()).toEqual([
    "outside json.loads(body)",
    "parameter **more",
    'written dict({"a": 1}, **more)',
    "written options.update(b=2)",
    'written {"a": 1}',
  ]);
});

test.each([
  ["def helper(m, **rest): m.get('a')", []],
  ["def helper(m=None, /, **rest): rest['m'].get('a')", ["passed to code that kwfix has not seen"]],
])("a keyword reaches only a parameter that it can name: %j", async (helper, reasons) => {
  const python = await modelOf(`${helper}\ndef save(**options): helper(m=options)\n`);
  const { escapes } = flowOf(python, python.syntax.nodesOf("options")[0].parent);
  expect(escapes.map(({ reason }) => reason)).toEqual(reasons);
});
