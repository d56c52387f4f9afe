import fc from "fast-check";

const SNIPPETS = [
  ...`'"#\\()[]{}:=,.*\n\r\t\f é😀`,
  ...['"""', "'''", "\\\n", "\r\n", "{{", "}}", "\\N{BULLET}", "!r", "**", ":=", "lambda ", "-", "`", " if 1 else "],
  ...['f"', "rf'", 'b"', 'f"{x:{y}}"', `f'{"#"}'`, '"\\""', "r'\\''", '# "\n', 'f"{x=}"', "f'''{\n(x)}'''", 't"{x}"'],
  ...["(a-b=1)", ".from", "(**{1: 2})", ".format(**locals())", "(**kwargs)", "; kwargs[0] = 1", '(a=1, **{"a": 2})'],
];
const MAX_LENGTH = 4000;

/** Some top-level statements of a file: short enough to compile often after a mutation. */
function excerptOf(source, position) {
  const nextStatement = (from) => {
    const starts = ["\n\ndef ", "\n\nclass "].map((mark) => source.indexOf(mark, from)).filter((at) => at >= 0);
    return Math.min(source.length, ...starts);
  };
  if (source.length <= MAX_LENGTH) return source;
  const start = nextStatement(position % source.length) % source.length;
  return source.slice(start, nextStatement(start + MAX_LENGTH));
}

/** `read` gives the text of one of `paths`. The same seed gives the same mutants. */
export function mutantsOf(paths, read, seed, count) {
  const position = fc.noBias(fc.nat());
  const change = fc.record({
    at: position,
    cut: fc.constantFrom(0, 0, 0, 1, 1, 5),
    text: fc.constantFrom("", ...SNIPPETS),
  });
  const recipe = fc.record({
    file: position,
    from: position,
    changes: fc.array(change, { minLength: 1, maxLength: 3 }),
  });
  return fc.sample(recipe, { seed, numRuns: count }).map(({ file, from, changes }) =>
    changes
      .reduce(
        (source, { at, cut, text }) => {
          const offset = at % (source.length + 1);
          return source.slice(0, offset) + text + source.slice(offset + cut);
        },
        excerptOf(read(paths[file % paths.length]), from),
      )
      .toWellFormed(),
  );
}
