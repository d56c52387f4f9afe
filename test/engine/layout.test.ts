import { describe, expect, test } from "vitest";
import { DEFAULT_RULES, fixSource } from "../../src/index.js";
import { Project } from "../support/command.js";
import { fixChecked } from "../support/fixing.js";

/** A diff whose lines start with a space, `-` or `+`, as the source before and after. */
function sides(diff: string) {
  const lines = diff.split("\n").slice(1, -1);
  const without = (mark) => lines.flatMap((line) => (line.startsWith(mark) ? [] : `${line.slice(1)}\n`)).join("");
  return { before: without("+"), after: without("-") };
}

const ALIGNED = `
-print("{a}".format(**locals()), "{a}".format(**locals()), g(1,
-                                                            2))
+print("{a}".format_map(locals()), "{a}".format_map(locals()), g(1,
+                                                                2))
`;

const DIFFS = {
  "several fixes on a line add up": ALIGNED,
  "what hangs from an aligned line moves with it, and a string does not": `
-x = dict(a-b=1,
-         c=[
-             1,  # one
-             # two
-             """x
+x = {"a-b": 1,
+     "c": [
+         1,  # one
+         # two
+         """x
              y""", f"""{g(1,
                           2)}""",
-         ])
+     ]}
`,
  "a `*args` that moves takes its comments along, and leaves no line behind": `
 show(
-    a-b=1,
     *g(
         1,  # one
     ),
+    **{"a-b": 1},
     c=2,
 )
`,
  "a hanging indent stays": `
-print("{a}".format(**locals()), g(
+print("{a}".format_map(locals()), g(
     1,
 ), h(2,
     3))
`,
  "a hanging indent that is measured from an argument follows it": `
-print("{a}".format(**locals()), g(
-                                    1,
-                                ))
+print("{a}".format_map(locals()), g(
+                                      1,
+                                  ))
`,
  "a line follows the value, comment or bracket that it stands under": `
-show(a-b="x"
-         "y",  # one
-               # two
-     c=1
+show(**{"a-b": "x"
+               "y"},  # one
+                      # two
+     c=1
     )
`,
  "a line after a backslash follows its operand": `
-x = "{a}".format(**locals()) + b \\
-                             + c
+x = "{a}".format_map(locals()) + b \\
+                               + c
`,
  "tabs stay tabs, and spaces align": `
 if a:
-\tshow(a-b=1,
-\t     c-d=2)
+\tshow(**{"a-b": 1,
+\t        "c-d": 2})
 \tshow(
-\t\ta-b=[
-\t\t\t1,
-\t\t],
+\t\t**{
+\t\t\t"a-b": [
+\t\t\t\t1,
+\t\t\t],
+\t\t},
 \t)
`,
  "an indent of as many tabs as fit stays one": `
-result = show(a-b=1,
-\t      c-d=2)
+result = show(**{"a-b": 1,
+\t\t "c-d": 2})
`,
  "wide characters count as the author counted them": `
-show("日本", a-b=g(1,
-                   2))
-show("日本😀", a-b=g(1,
-                  2))
+show("日本", **{"a-b": g(1,
+                         2)})
+show("日本😀", **{"a-b": g(1,
+                        2)})
`,
  "a literal of several lines starts one, and the arguments after it stay": `
-result = show(1, a-b=2,
-    c-d=3,
+result = show(1,
+    **{"a-b": 2,
+       "c-d": 3},
     e=4)
`,
  "fixes inside each other are indented once each": `
 show(
-    a-b=show(
-        c-d=1,  # one
-        e-f=2,
-    ),
+    **{
+        "a-b": show(
+            **{
+                "c-d": 1,  # one
+                "e-f": 2,
+            },
+        ),
+    },
 )
`,
  "update gets a literal in black's style": `
 d = {}
 d.update(
-    a=1,
-    **{
+    {
+        "a": 1,
         "b-c": 2,
     },
 )
`,
  "a hanging literal takes in its neighbours": `
-show(a-b=1, **{
+show(**{
+    "a-b": 1,
     "c": 2,
-}, d-e=3)
+    "d-e": 3,
+})
`,
  "a literal that may repeat a key is not shared": `
-show(a-b=1, **{key: 2})
-show(a-b=1, **{**more})
+show(**{"a-b": 1}, **{key: 2})
+show(**{"a-b": 1}, **{**more})
`,
  "a removal leaves no blank line beside a bracket": `
 show(**{
-    1: 2,
-
     "a": 1,
-
-    3: 4,
 })
`,
  "a removal leaves no empty brackets or operand": `
-class A(**{1: 2}): pass
-show(**({1: 2} | a | {3: 4}), **{5: 6} | {7: 8})
-show(**(a | {1: 2} | b))
-show(**(a or {
-    1: 2,
-}))
+class A: pass
+show(**a)
+show(**(a | b))
+show(**(a or {}))
`,
  "an operand stays for a class with its own union": `
 class A(dict):
     def __ror__(self, other): return other
-show(**{1: 2} | A())
+show(**{} | A())
`,
  "only what may be a list of pairs is copied with dict": `
 def f(a, b: dict):
-    return dict(a, **{1: 2}), dict(b, **{1: 2}), dict({0: 1}, **{1: 2}), dict({} if a else b, **{1: 2})
+    return {**dict(a), 1: 2}, {**b, 1: 2}, {0: 1, 1: 2}, {**({} if a else b), 1: 2}
`,
  "parentheses that were there for the call go with it": `
 def f(a):
-    b = ("{a}").format(**locals())
-    return("%(a)r") % locals(), ("{a}"
-                                 "b").format(**locals())
+    b = f"{a}"
+    return f"{a!r}", (f"{a}"
+                      "b")
`,
  "what was wrapped by choice is not joined": `
 print(
-    show(**{"a": 1, 2: 3})
+    show(**{"a": 1})
 )
`,
};

describe.each(["\n", "\r\n"])("with the line end %j", (end) => {
  test.each(Object.entries(DIFFS))("%s", async (_, diff) => {
    const { before, after } = sides(diff);
    const { text } = await fixChecked(before.replaceAll("\n", end), { rules: [...DEFAULT_RULES, "f-string"] });
    expect(text).toBe(after.replaceAll("\n", end));
  });
});

test("before Python 3.5 a literal is shared too, and no comma follows it", async () => {
  const { text } = await fixChecked('show(a-b=1, **{"c": 2})\nshow(\n    a-b=1,\n    c=2,\n)\n', {
    targetVersion: "py27",
  });
  expect(text).toBe('show(**{"a-b": 1, "c": 2})\nshow(\n    **{\n        "a-b": 1,\n        "c": 2,\n    }\n)\n');
});

describe("one fix of several", () => {
  const { before } = sides(ALIGNED);
  const withFirst = `${before.replace("format(**", "format_map(").replace("2))", "  2))")}`;
  const applied = (edits) =>
    edits.reduceRight((text, it) => text.slice(0, it.start) + it.text + text.slice(it.end), before);

  test("is proposed and accepted with its own indentation", async () => {
    const proposed = [];
    const { text } = await fixSource(before, { accept: ({ edits }) => proposed.push(edits) === 1 });
    expect([applied(proposed[0]), text]).toEqual([withFirst, withFirst]);
  });

  test("is reported with its own indentation", async () => {
    const { findings } = await fixSource(before);
    expect(applied(findings[0].edits)).toBe(withFirst);
  });
});

test("the lines of a notebook's cell are aligned", () => {
  const { before, after } = sides(ALIGNED);
  const notebook = (code) =>
    JSON.stringify({
      cells: [{ cell_type: "code", metadata: {}, source: `%time a = 1\n${code}`.split(/(?<=\n)/) }],
      metadata: {},
      nbformat: 4,
    });
  const project = new Project({ "a.ipynb": notebook(before) });
  project.run(["a.ipynb"]);
  expect(project.read("a.ipynb")).toBe(notebook(after));
});

test.each([
  ["no setting", {}, 79, 80],
  ["no setting, and a long line", { "a/main.py": `# ${"x".repeat(80)}\n` }, 88, 89],
  ["black's default", { "pyproject.toml": "[tool.black]\n" }, 88, 89],
  ["black's setting", { "pyproject.toml": "[tool.black]\nline-length = 100\n" }, 100, 101],
  ["a number in quotes", { "pyproject.toml": '[tool.black]\nline_length = "100"\n' }, 100, 101],
  ["the nearest setting", { "pyproject.toml": "[tool.black]\n", "a/ruff.toml": "line-length = 60\n" }, 60, 61],
  ["broken settings", { "ruff.toml": "line-length = = 60\n" }, 79, 80],
])("wrapped code is joined up to the line length, with %s", (_, files, fits, tooLong) => {
  const head = files["a/main.py"] ?? "";
  const text = (length) => `"${"x".repeat(length - 24)}"`;
  const joined = (length) => `a_function_of_length(${text(length)})\n`;
  const wrapped = (length, rest = "") => `a_function_of_length(\n    ${text(length)}${rest}\n)\n`;
  const rest = ", **{10: 2}";
  const project = new Project({ ...files, "a/main.py": head + wrapped(fits, rest) + wrapped(tooLong, rest) });
  project.run(["a"]);
  expect(project.read("a/main.py")).toBe(head + joined(fits) + wrapped(tooLong));
});
