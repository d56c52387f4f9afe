// Small programs, each of which only one guard of the planner keeps from a wrong rename.
import { expect, test } from "vitest";
import { fixSource } from "../../src/index.js";

// `$` is a place that must follow the rename, and `timeout` one that must stay.
const HEAD = `import functools
from unittest import mock
def send(text, $=1):
    return text, $
class Client:
    def post(self, text, $=1):
        return text, $
`;
const renames = {
  "send:timeout": "deadline",
  "Client.post:timeout": "deadline",
  "Base.__init_subclass__:timeout": "deadline",
};
const spelled = (code: string, name: string) => `${HEAD}${code}\n`.replaceAll("$", name);

test.each([
  ["the keyword of a class", "class Base:\n    def __init_subclass__(cls, $): ...\nclass Job(Base, $=1): ...", []],
  ["a mock with a spec", "m = mock.create_autospec(send)\nm.assert_called_with(1, $=2)", []],
  ["a patch that is started", "m = mock.patch.object(Client, 'post').start()\nm.assert_called_with(1, $=2)", []],
  ["a record that is compared", "m = mock.Mock(spec=send)\nassert m.call_args == mock.call(1, $=2)", []],
  ["a record that is unpacked", "m = mock.Mock(spec=send)\nargs, kw = m.call_args\nkw['$']", []],
  [
    "a key that a test guards",
    "def f(**kw):\n    if 'timeout' in kw:\n        kw.pop('timeout')\n    send(**kw)\nf(timeout=1)",
    [],
  ],
  ["a method of a mock's record", "mock.call.post(1, $=2)", ["exact-callee"]],
  ["a partial of an unknown object", "def f(it):\n    functools.partial(it.post, $=2)", ["exact-callee"]],
  ["a fake that is assigned", "def fake(text, $): ...\nmock_send.side_effect = fake", ["exact-callee"]],
  ["a function that is registered", "@send.register\ndef _(text: int, $=1): ...", ["exact-callee"]],
  [
    "a function that drops its keywords",
    "def drop(**kw): ...\ndef f(**kw):\n    drop(**kw), send(**kw)\nf($=1)",
    ["no-reflection"],
  ],
  ["a thread of an unknown object", "def f(it, row):\n    Thread(target=it.post, kwargs=row)", ["no-reflection"]],
  ["a call that expects a TypeError", "try:\n    send(1, $=2)\nexcept TypeError:\n    pass", ["no-expected-error"]],
  [
    "a test of a version in a variable",
    "OLD = lib.__version__ < '2'\nif OLD:\n    send(1, $=2)",
    ["no-expected-error"],
  ],
  [
    "a chain that is too long to follow",
    `${Array.from({ length: 250 }, (_, n) => `def f${n}(**kw): f${n + 1}(**kw)\n`).join("")}f250 = send\nf0(timeout=1)`,
    ["exact-callee"],
  ],
  [
    "a function that goes too far to follow",
    `f0 = send\n${Array.from({ length: 600 }, (_, n) => `f${n + 1} = [f${n}]\n`).join("")}`,
    ["no-reflection"],
  ],
])("%s", async (_, code, assume) => {
  const source = spelled(code, "timeout");
  const { findings } = await fixSource(source, { renames });
  expect([...new Set(findings.flatMap(({ assumptions }) => assumptions))]).toEqual(assume);
  expect((await fixSource(source, { renames, assume })).text).toBe(spelled(code, "deadline"));
});

test.each([
  ["a key that is read on the way", "def f(**kw):\n    kw.get('deadline')\n    send(**kw)\nf($=1)", "is in use"],
  ["a default on the way", "def f(**kw):\n    send(**dict({'deadline': 1}, **kw))\nf($=1)", "is in use"],
  [
    "a template that reads the variable",
    "class A(Client):\n    def post(self, $):\n        return (text + '{$}').format(**locals())",
    "also read by its name",
  ],
])("%s leaves no fix", async (_, code, message) => {
  const { findings } = await fixSource(spelled(code, "timeout"), { renames, unsafeFixes: true });
  expect(findings.find(({ applied }) => !applied).message).toContain(message);
});

test("a keyword cannot get two names", async () => {
  const source = spelled("(send if a else Client().post)(1, $=2)", "timeout");
  const { text, findings } = await fixSource(source, {
    renames: { ...renames, "send:timeout": "limit" },
    unsafeFixes: true,
  });
  expect(text).toBe(source);
  expect(findings[0].message).toContain("it may also mean that of");
});

const STORE = "class Store:\n    def __init__(self):\n        self.$ = 1\n";

test.each([
  ["an object whose class lacks it", "class Row: ...\nRow().$", ["exact-callee"]],
  ["an object that makes attributes", "class Row:\n    def __getattr__(self, key): ...\ngetattr(Row(), 'async')", []],
  ["one key of its attributes", "vars(Store())['$']", []],
  ["a field of self", "    def __repr__(self):\n        return '{self.$}'.format(**locals()) + str(self)", []],
  ["an unnumbered field", "'{} {.$}'.format(1, Store())", []],
  ["a computed name that fits", "getattr(Store(), 'as' + kind)", ["no-reflection"]],
  [
    "instances that go too far to follow",
    `s0 = Store()\n${Array.from({ length: 600 }, (_, n) => `s${n + 1} = [s${n}]\n`).join("")}`,
    ["no-reflection"],
  ],
])("an attribute beside %s", async (_, code, assume) => {
  const spelled = (name: string) => `${STORE}${code}\n`.replaceAll("$", name);
  const options = { renames: { async: "later" }, rules: ["reserved-names"] };
  const { findings } = await fixSource(spelled("async"), options);
  expect([...new Set(findings.flatMap(({ assumptions }) => assumptions))]).toEqual(assume);
  expect((await fixSource(spelled("async"), { ...options, assume })).text).toBe(spelled("later"));
});

test("an override of another package's method is in doubt", async () => {
  const resolveModule = (name) =>
    name === "lib" ? { id: "lib", read: () => "class Base:\n    def run(self, async): ...\n" } : undefined;
  const source = "import lib\nclass Job(lib.Base):\n    def run(self, async): ...\n";
  const { text, findings } = await fixSource(source, { renames: { async: "later" }, resolveModule });
  expect(text).toBe(source);
  expect(findings.find(({ isDoubt }) => isDoubt).message).toContain("it overrides `Base.run`");
});
