import { describe, expect, test } from "vitest";
import { fixChecked } from "../support/fixing.js";

const PY27 = { targetVersion: "py27" };
const IN_F_STRING = (code) => `f"{f'{${code}}'}"`;
const inFunction = (...lines) => ["def f(a, b):", ...lines].join("\n    ");

/** For each rule: code that a fix would break or change, why there is none, and the options. */
const REFUSALS = {
  "invalid-keywords": [
    ["heat(max-temp=max-temp)", "would raise, so give it a variable"],
    ["f(a-b=1, **x, **y)", "takes one `**` argument", PY27],
    ["dict = None\nf(a-b=1, **x)", "merge it into the `**` argument by hand", PY27],
    ["f(=)", "write a name and a value"],
    ["f(size: int = 1)", "takes no annotation"],
    [IN_F_STRING("g(a-b=1)"), "no string for it is legal"],
  ],
  "invalid-attributes": [
    ["row.from /= 2", "use getattr and setattr by hand", PY27],
    ["__import__ = None\nrow.from += 2", "use getattr and setattr by hand"],
  ],
  "non-string-keys": [
    ["dict(*rows, **{1: 2})", "the other arguments are not known"],
    ["dict(a-b=1, **{1: 2})", "the call has an invalid keyword"],
    ["import collections\ncollections.OrderedDict(rows, **{1: 2})", "cannot merge mappings before Python 3.5", PY27],
    ['type = None\nm = {1: 2, "a": 3}\nf(**m)', "a builtin that the filter needs is rebound", PY27],
    ['dict = None\ndef g(): return {1: 2, "a": 3}\nm = {1: 2, "a": 3}\nf(**(m.copy()))', "dict is rebound here", PY27],
    ["str = None\nm = {1: 2}\nf(**m)", "a builtin that would convert it is rebound"],
    ['import enum\nclass E(enum.Enum):\n    A = 1\nm = {E.A: 1, "b": 2}\nf(**m)', "pass the .name or the .value"],
    ["str = None\nm = {1: 2}\nf(**m, **{2: 3})", "would still raise for another key"],
  ],
  "dict-merge": [["dict(a, **b)", "a literal cannot merge mappings here", PY27]],
  "f-string": [
    [inFunction('"{a}".format(**locals())'), "would be a docstring"],
    [inFunction('return str.format("{a}", **locals())'), "an argument of str.format"],
    [inFunction('t = "{a}"', "t = t.format(**locals()); return t"), "its statement would have to go"],
    [inFunction('return "{a}{c}".format(c=b(), **locals())'), "no plain name"],
    [inFunction('return "{c}{c}".format(c=b.next, **locals())'), "would be read twice"],
    [inFunction(`return (${Array(201).fill('"{a}"').join(" + ")}).format(**locals())`), "more than 200 pieces"],
    [inFunction('return ("{a}" + "{b}".strip()).format(**locals())'), "only a plain literal"],
    [`T = "{a}"\n${inFunction("return T.format(**locals())")}`, "written in another scope"],
  ],
  "explicit-fields": [[inFunction('log.info("100%%", locals())'), "logging undoes %%"]],
  "failing-call": [
    ["class A:\n    def put(self, a): ...\n    def run(self, a): self.put(**locals())", "gets its own already"],
    [`def put(a, b): ...\n${inFunction("put(1, **locals())")}`, "given by position"],
    [`def heat(max_temp): ...\n${IN_F_STRING('heat(**{"max-temp": 1, **k})')}`, "no string for it is legal"],
  ],
};

describe.each(Object.entries(REFUSALS))("%s", (rule, cases) => {
  test.each(cases.map(([source, cause, options]) => ({ source, cause, options })))(
    "has no fix, and says: $cause",
    async ({ source, cause, options }) => {
      const { text, findings } = await fixChecked(source, { rules: [rule], unsafeFixes: true, ...options });
      expect(text).toBe(source);
      expect(findings).toContainEqual(
        expect.objectContaining({ fix: "none", message: expect.stringContaining(cause) }),
      );
    },
  );
});
