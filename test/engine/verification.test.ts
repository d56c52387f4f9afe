import { afterEach, describe, expect, test, vi } from "vitest";
import { fixSource } from "../../src/index.js";
import { formatMap } from "../../src/transforms/format-map.js";

const SOURCE = 'if x:\n    y = ("{a}".format(**locals()),  # why\n         2)\nz = 3\n';

/** Gives the rule a fault: its one fix, for the call of `format`, replaces `before` with `after`. */
function sabotage(before, after) {
  const spanOf = (text) => ({ start: SOURCE.indexOf(text), end: SOURCE.indexOf(text) + text.length });
  const site = spanOf('"{a}".format(**locals())');
  const fix = { guesses: [], edits: [{ ...spanOf(before), parts: [after] }] };
  return vi
    .spyOn(formatMap, "check")
    .mockImplementation(({ syntax }) => (syntax.source === SOURCE ? [{ site, focus: site, message: "", fix }] : []));
}

afterEach(() => vi.restoreAllMocks());

// A comment may have to be added after any fix, so with `addIgnore` none is final.
describe.each([false, true])("with addIgnore %s", (addIgnore) => {
  test("a harmless edit passes", async () => {
    const check = sabotage("2)", "3)");
    expect((await fixSource(SOURCE, { addIgnore })).text).toBe(SOURCE.replace("2)", "3)"));
    expect(check).toHaveBeenCalledTimes(addIgnore ? 2 : 1);
  });

  test.each([
    ["a comment is removed", "  # why", "", "a comment would be lost"],
    ["a comment is changed", "# why", "# how", "a comment would be lost"],
    ["code becomes a comment", "z = 3", "# z = 3", "a comment would be lost"],
    ["a bracket stays open", "2)", "2", "never closed"],
    ["a string stays open", "z = 3", 'z = """3', "unterminated"],
    ["an expression is broken", "2)", "2 3)", "invalid syntax"],
    ["a keyword is given twice", "**locals()", "a=1, a=2", "given twice"],
    ["a block loses its indentation", "    y", "y", "expected an indented block"],
    ["a header loses its colon", "x:", "x", "expected ':'"],
    ["a statement becomes a header", "z = 3", "if z:", "expected an indented block"],
    ["a statement becomes a clause", "z = 3", "finally: pass", "continues no statement"],
    ["a statement is indented", "z = 3", " z = 3", "indentation"],
    ["the next line loses its meaning", "2)\n", "2) \\\n", "invalid syntax"],
  ])("the source is left if %s", async (_, before, after, cause) => {
    sabotage(before, after);
    const { text, edits, error } = await fixSource(SOURCE, { addIgnore });
    expect({ text, edits }).toEqual({ text: SOURCE, edits: [] });
    expect(error?.message).toContain("did not pass verification");
    expect(error?.message).toContain(cause);
  });
});

test.each([
  ["@mark(a-b=1)\ndef f(): pass\n", '@mark(**{"a-b": 1})\ndef f(): pass\n'],
  ["if x: pass\nelif f(a-b=1):\n    pass\n", 'if x: pass\nelif f(**{"a-b": 1}):\n    pass\n'],
])("a final fix in %j needs no second pass", async (source, fixed) => {
  const check = vi.spyOn(formatMap, "check");
  expect((await fixSource(source, { prefilter: false })).text).toBe(fixed);
  expect(check).toHaveBeenCalledOnce();
});
