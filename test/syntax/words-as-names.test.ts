import { expect, test } from "vitest";
import { CONSTANT_WORDS, RESERVED_WORDS } from "../../src/python/language/words.js";
import { modelOf, syntaxOf } from "../support/model.js";
import { outcomesOf } from "../support/python.js";

// `$` marks each reserved word that is a name.
const SOURCES = [
  'def send(text, $async=False):\n  return "a" if $async else "b"',
  "def f(self, $async, *$await, **$nonlocal): return $async, $await, $nonlocal",
  "def f($from: int, $class: str = 'a', *, $in=None) -> None: return $from + $class[0] if $in in x else $in.a",
  "f = lambda $async, $class=1, *$from: ($async, $class, $from)",
  "$lambda = 0.5\ng = lambda v: v * $lambda\nh = lambda: $lambda\nk = lambda *a: $lambda * a\nif x < $lambda: f($lambda)",
  "$lambda, mu = 1, 2\nx = {$lambda ** 2: [$lambda], 1: $lambda}\nfor a in $lambda:\n  $lambda += 1",
  "x = $async if $async is None else y",
  "for $async in x: pass\ny = [$async for $async in x if $async for z in $async]",
  "for i, ($from, $in) in x: f($from, $in)",
  "with a as $async, b as $class: $class.close()\ntry: pass\nexcept E as $except: raise $except",
  "def f():\n  global $async, $lambda\n  $async = $lambda = 1\n  def g():\n    nonlocal q\n  q = 1",
  "def f($async):\n  def g():\n    nonlocal $async\n    del $async",
  "$await = f\n$await(x)\ndef g(): return $await[0], $await - 1\nasync def h():\n  if a:\n    await(x)\n  await y",
  "def $await(x): pass\nasync def $async():\n  async with a: pass\n  async for b in c: [d async for d in e]",
  "class $async: pass\nclass $class($async): pass\n@$async\ndef $del(x): pass\n@$del(1)\ndef $import(): $import()",
  "class E(Enum):\n  $None = 0\n  $True = 1\n  $False, $pass = 2, 3\nx: None = None\ny = E.$None is None or True",
  "class Mail:\n  $from: str\n  $lambda: float = 0.5\n  $if: int = 1\n  $pass: bool",
  "from jobs import $async, $class as c, b as $from\nfrom a import (b, $global)\n$global['a'] = $from.b",
  "from pools.$async import Pool\nimport a.$async, $lambda.b\nfrom .$async import x\nfrom . import $in",
  "from $lambda import handler\nfrom $async.a import b\nfrom $global.a import c\nfrom ... import $is",
  "$lambda = $async = 1\nx = f'{$lambda:>{$async}} {$lambda!r} {(lambda: 1)()}'",
  "def f($yield):\n  g($yield, 2 * $yield)\n  yield $yield\n  yield from a\n  yield\n  return $yield",
  "def f(self, $yield):\n  self.$yield = $yield\n  $yield[0] = 1\ndef g():\n  x = yield\n  y = yield (1, 2)",
  "if a: $pass = 1; $is = 2\nelse: pass\nx = $pass is not $is",
  "if ($as := 1): print($as, not $as)",
  "f($class=1, $lambda=2, $None=3).$from",
  "x = lambda: None, None\nwith a as b, None: pass\nif a: b: None = None\nfor a, in b: pass",
];

test.each(SOURCES)("%j", async (marked) => {
  const syntax = await syntaxOf(marked.replaceAll("$", ""));
  const expected = [...marked.matchAll(/\$/g)].map(({ index }, count) => index - count);
  expect(syntax.reservedNames.map(({ start }) => start)).toEqual(expected);
  expect(syntax.isPython2Only).toBe(false);

  // The tree is that of the same source with ordinary names.
  const plain = await syntaxOf(marked.replaceAll(/\$(\w)/g, "Q"));
  const kindsOf = (it) => it.tokens.all.map((token) => [it.nodeOf(token)?.kind, it.nodeOf(token)?.parent.kind]);
  expect(kindsOf(syntax)).toEqual(kindsOf(plain));
});

test("CPython compiles each source once the marked words are renamed", () => {
  const programs = SOURCES.map((it) => `compile(${JSON.stringify(it.replaceAll(/\$(\w+)/g, "$1_"))}, "", "exec")`);
  expect(outcomesOf(programs)).toEqual(SOURCES.map(() => ""));
});

const NOT_CONSTANTS = [...RESERVED_WORDS].filter((word) => !CONSTANT_WORDS.has(word));

test.each(NOT_CONSTANTS)("a parameter named %s is a variable", async (word) => {
  const { syntax, scopes } = await modelOf(`def f(a, ${word}=1):\n  return g(${word})`);
  const [parameter, use] = syntax.reservedNames.map((token) => syntax.nodeOf(token));
  const variable = scopes.variableOf(use);
  expect(variable.bindings.map(({ name }) => name)).toEqual([parameter]);
  expect(scopes.usesOf(variable)).toEqual([use]);
});

test.each([
  "x = if",
  "print(for)",
  "x = 4 * lambda",
  "f(class=1)\nprint(class)",
  "a.from = 1\nprint(from)",
  "from import x",
  "from a import",
  "import as np",
  "for in x: pass",
  "def (a): pass",
  "class: pass",
  "if: pass",
  "class = 1\nclass",
  "if = 1\nif x",
  "x = 1 if else 2",
])("%j stays a syntax error", async (source) => {
  await expect(syntaxOf(source)).rejects.toThrow("syntax error");
});

test("a part of an invalid keyword is no name", async () => {
  expect((await syntaxOf("f(data-class=1, a.from=2, async-mode=3)")).reservedNames).toEqual([]);
});
