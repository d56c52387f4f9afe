import fc from "fast-check";

/** What may stand between two tokens inside brackets. */
export const gap = fc.constantFrom(
  "",
  "",
  " ",
  " ",
  "\n    ",
  "\n",
  "  # a, b=(\n    ",
  "\n    # 'c.\n    ",
  " \\\n  ",
);

export const lineEnd = fc.constantFrom("\n", "\n", "\r\n", "\r");

/** Lays items out between brackets, with random space, comments and trailing comma. */
export function listOf(items: string[], open: string, close: string) {
  const loose = fc.array(gap, { minLength: 2 * items.length + 1, maxLength: 2 * items.length + 1 });
  const oneEach = fc.constantFrom("\n    ", "  # note\n    ").map((end) => [...items.flatMap(() => [end, ""]), "\n"]);
  return fc.tuple(fc.oneof(loose, oneEach), fc.boolean()).map(([gaps, hasTrailingComma]) => {
    const comma = (index) => (index < items.length - 1 || hasTrailingComma ? "," : "");
    const body = items.map((item, index) => gaps[2 * index] + item + gaps[2 * index + 1] + comma(index));
    return open + body.join("") + gaps.at(-1) + close;
  });
}

/** `note` shows the order of evaluation, and `show` what a callee gets. */
export const PRELUDE = `
import collections
def note(value):
    print("evaluated", value)
    return value
def show(*args, **kwargs):
    return args, list(kwargs.items())
`;
