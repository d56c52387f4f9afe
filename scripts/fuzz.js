// Mutates real files, and compares the prefilter and the tokenizer with CPython's tokenize on those that compile.
// Then mutates single statements, and compares the syntax check's refusals with CPython's.
//   npm run fuzz -- [FOLDER] [--seed 1] [--count 5000] [--python python3]
// The default folder is that Python's own library.
import { build } from "esbuild";
import { copyFileSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { mutantsOf } from "./fuzz/mutants.js";
import { compareRefusals } from "./fuzz/refusals.js";
import { pythonFilesIn } from "./support/corpus.js";
import { run } from "./support/run.js";
import { scannerForEsbuild } from "./scanner-plugin.js";

const text = (fallback) => ({ type: "string", default: fallback });
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seed: text("1"), count: text("5000"), python: text("python3") },
});
const local = (path) => fileURLToPath(new URL(path, import.meta.url));

const outfile = local("../node_modules/.cache/kwfix/subjects.mjs");
await build({
  entryPoints: [local("fuzz/subjects.ts")],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  packages: "external",
  plugins: [scannerForEsbuild],
});
// The bundle reads this file from beside itself.
copyFileSync(local("../src/python/stdlib/stdlib.txt"), join(dirname(outfile), "stdlib.txt"));
const { fixSource, loadGrammar, RULES, scan, Syntax, tokenize } = await import(outfile);
const EVERY_RULE = { rules: RULES.map(({ name }) => name), unsafeFixes: true };

/** In the form of judge.py. `isNested` is for what stands inside an f-string. */
function landmarks(marks, seesFields) {
  return marks
    .filter(({ text, isNested }) => !isNested || (seesFields && text !== "{"))
    .map(({ text }) => text.replaceAll(/\r\n?/g, "\n"));
}

function tokenizerMarks(source) {
  const { all, comments } = tokenize(source);
  const templates = all.filter(({ kind }) => kind === "template-start");
  const marks = [
    ...comments.map(({ start, end }) => ({ start, text: source.slice(start, end) })),
    ...all.flatMap(({ kind, text, start }) => {
      if (kind === "string") return { start, text: text.slice(text.search(/["']/)) };
      if (kind === "template-end") return { start, text: "template" };
      return kind === "operator" && "([{".includes(text) ? { start, text } : [];
    }),
  ];
  const isNested = (at) => templates.some(({ start, partner }) => start < at && at < partner.start);
  return marks.sort((a, b) => a.start - b.start).map(({ start, text }) => ({ text, isNested: isNested(start) }));
}

/** `undefined` if the scan leaves the source to the parser. */
function prefilterMarks(source) {
  const bytes = Buffer.from(source);
  const spans = [];
  const { isOpaque } = scan(bytes, (kind, start, end) => spans.push({ kind, start, end }));
  const templates = spans.filter(({ kind }) => kind === "template");
  const marks = spans.map(({ kind, start, end }) => ({
    text: kind === "template" ? kind : bytes.toString("utf8", start, end),
    isNested: templates.some((outer) => outer.start < start && start < outer.end),
  }));
  return isOpaque ? undefined : marks;
}

async function faultIn(source, expected, seesFields) {
  const screened = await fixSource(source, EVERY_RULE);
  const parsed = await fixSource(source, { ...EVERY_RULE, prefilter: false });
  if (parsed.error?.message.includes("verification")) return parsed.error.message;
  for (const { name } of parsed.findings.length > 0 ? RULES : []) {
    const [quick, full] = await Promise.all(
      [true, false].map((prefilter) => fixSource(source, { rules: [name], prefilter })),
    );
    if (!isDeepStrictEqual(quick.findings, full.findings)) return `the prefilter hides a finding of ${name}`;
  }
  if (!expected) return undefined;
  if (parsed.error) return `valid code is refused: ${parsed.error.message} (line ${parsed.error.line})`;
  // Rules lower only the statements that they ask about. This throws for one that cannot be lowered.
  const syntax = new Syntax(source, await loadGrammar());
  for (const token of syntax.tokens.all) syntax.statementAt(token);
  if (screened.findings.some(({ rule }) => rule.startsWith("invalid-"))) return "valid code has a syntax finding";
  for (const [name, marks] of Object.entries({
    tokenizer: tokenizerMarks(source),
    prefilter: prefilterMarks(source),
  })) {
    if (marks && !isDeepStrictEqual(landmarks(marks, seesFields), expected))
      return `the ${name} disagrees with CPython`;
  }
  return undefined;
}

const library = () => run(values.python, ["-c", "import sysconfig; print(sysconfig.get_path('stdlib'))"]).stdout.trim();
const paths = pythonFilesIn(positionals[0] ?? library());
const mutants = mutantsOf(paths, (path) => readFileSync(path, "utf8"), Number(values.seed), Number(values.count));
const input = JSON.stringify(mutants);
const judged = JSON.parse(run(values.python, ["-X", "utf8", "-W", "ignore", local("fuzz/judge.py")], { input }).stdout);

let faults = 0;
for (const [index, source] of mutants.entries()) {
  const fault = await faultIn(source, judged.landmarks[index], judged.seesFields).catch((error) => error.stack);
  if (fault) console.log(`mutant ${index} (fault ${++faults}): ${fault}\n${JSON.stringify(source)}`);
}
console.log(`${mutants.length} mutants, of which ${judged.landmarks.filter(Boolean).length} compile: ${faults} faults`);
const grammar = await loadGrammar();
const parse = (source) => new Syntax(source, grammar);
faults += compareRefusals(parse, values.python, Number(values.seed), 20 * Number(values.count));
process.exitCode = faults > 0 ? 1 : 0;
