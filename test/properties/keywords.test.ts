import fc from "fast-check";
import { test } from "vitest";
import { expectIntendedOutcomes } from "./intended.js";
import { gap, lineEnd, listOf } from "./layouts.js";

const word = fc.constantFrom("a", "data", "for", "in", "lambda", "None", "x1", "é", "if", "not", "r", "b", "f");
const tail = fc.oneof(word, fc.constantFrom("8", "01", "2fa", "1e3"));
const bare = (key) => ({ key, written: key });

const name = fc.oneof(
  fc
    .tuple(word, fc.constantFrom("-", "-", ".", ":"), word)
    .filter(([head, sign]) => head !== "lambda" || sign !== ":")
    .map((parts) => bare(parts.join(""))),
  fc.tuple(word, fc.array(tail, { minLength: 1, maxLength: 3 })).map(([head, rest]) => bare([head, ...rest].join("-"))),
  fc
    .constantFrom("class", "async", "await", "from", "True", "__debug__", "@id", "$inc", "2fa", "ok", "size", "type")
    .map(bare),
  fc
    .constantFrom("two words", "it's", "a=b", "#(", "plain")
    .chain((key) => fc.constantFrom(`"${key}"`, `\`${key}\``).map((written) => ({ key, written }))),
);
const value = (index) =>
  fc.constantFrom(
    `note(${index})`,
    `note(${index}) if 1 else 0`,
    `note("""a\n  b""")`,
    `[\n  note(${index}),  # in\n]`,
    `(lambda p, q=2: q)(${index})`,
  );

/** Each argument as it is written, and as valid Python that means the same. */
function argument(item, index) {
  if (item === "*") return fc.constant({ written: `*[note(${index})]`, meant: `*[note(${index})]` });
  return fc.tuple(value(index), gap, fc.constantFrom("", " ")).map(([text, after, before]) => ({
    written: `${item.written}${before}=${after}${text}`,
    meant: `**{${JSON.stringify(item.key)}: ${text}}`,
  }));
}

const program = fc
  .record({
    callee: fc.constantFrom("show", "show", "dict", "table.update"),
    items: fc.uniqueArray(fc.oneof({ arbitrary: name, weight: 6 }, fc.constant("*")), {
      minLength: 1,
      maxLength: 5,
      selector: (item) => item.key,
    }),
    rest: fc.constantFrom([], [], ['**{"z-z": note(9)}'], ["**({} or {})"]),
    end: lineEnd,
  })
  .filter(({ callee, items }) => callee === "show" || !items.includes("*"))
  .chain(({ callee, items, rest, end }) =>
    fc.tuple(...items.map(argument)).chain((args) => {
      const meant = args.map((it) => it.meant).sort((a, b) => Number(a.startsWith("**")) - Number(b.startsWith("**")));
      const around = (call) => `table = {}\nresult = ${callee}${call}\nprint(result, table)\n`;
      return listOf([...args.map((it) => it.written), ...rest], "(", ")").map((call) => ({
        source: around(call).replaceAll("\n", end),
        meant: around(`(${[...meant, ...rest].join(", ")})`),
      }));
    }),
  );

test("the callee gets the intended keys and values, evaluated in the intended order", async () => {
  await expectIntendedOutcomes(program, { unsafeFixes: true });
});
