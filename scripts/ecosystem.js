// Rewrites a copy of real code with every rule, and asks CPython about the result.
//   npm run ecosystem -- [FOLDER] [--python python3] [--parse-all]
import { cpSync } from "node:fs";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { RULES } from "../dist/index.js";
import { debianCorpus } from "./support/corpus.js";
import { inTemporaryFolder, KWFIX, run } from "./support/run.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { python: { type: "string", default: "python3" }, "parse-all": { type: "boolean" } },
});
const EVERY_RULE = ["--select", RULES.map(({ name }) => name).join(","), "--unsafe-fixes"];
const PRINT_COMPILING = `
import json, sys
def compiles(path):
    try:
        with open(path, "rb") as file:
            return bool(compile(file.read(), path, "exec", dont_inherit=True))
    except (SyntaxError, ValueError):
        return False
print(json.dumps([path for path in json.load(sys.stdin) if compiles(path)]))`;

function verdict(claim, faults) {
  console.log(`${faults.length === 0 ? "ok    " : "FAILED"} ${claim}`);
  for (const fault of faults) console.log(`         ${fault}`);
  if (faults.length > 0) process.exitCode = 1;
}

await inTemporaryFolder((cwd) => {
  cpSync(positionals[0] ?? debianCorpus(), cwd, { recursive: true, verbatimSymlinks: true });
  const kwfix = (args, env) => {
    const command = [KWFIX, ".", "--isolated", "--output-format", "json", ...args];
    return JSON.parse(run(process.execPath, command, { cwd, env, statuses: [0, 1, 2] }).stdout);
  };
  const compiling = (paths) => {
    const input = JSON.stringify([...new Set(paths)]);
    return JSON.parse(run(values.python, ["-I", "-W", "ignore", "-c", PRINT_COMPILING], { cwd, input }).stdout);
  };
  const pathsOf = (entries) => entries.map(({ path }) => path).filter((path) => !path.endsWith(".ipynb"));
  const differences = (a, b) =>
    isDeepStrictEqual(a.findings, b.findings) ? [] : [JSON.stringify([a.summary, b.summary])];

  const checkPreview = (name, rules) => {
    const preview = kwfix(["--check", ...rules]);
    console.log(`${name}: ${JSON.stringify(preview.summary)}`);
    const others = ["1", "3"].map((jobs) => kwfix(["--check", ...rules, "--jobs", jobs]));
    verdict(
      "the findings are the same for any --jobs",
      others.flatMap((other) => differences(preview, other)),
    );
    const full = values["parse-all"] ? kwfix(["--check", ...rules], { KWFIX_NO_PREFILTER: "1" }) : preview;
    if (full !== preview) verdict("the findings are the same without the prefilter", differences(preview, full));
    const refused = [...full.errors, ...full.findings.filter(({ rule }) => rule.startsWith("invalid-"))];
    verdict("no error or syntax finding is in a file that CPython compiles", compiling(pathsOf(refused)));
    return preview;
  };

  checkPreview("default rules", []);
  const { findings } = checkPreview("every rule", EVERY_RULE);
  const sound = compiling(pathsOf(findings.filter(({ applied }) => applied)));
  const { summary } = kwfix(EVERY_RULE);
  const stillSound = new Set(compiling(sound));
  verdict(
    `of ${summary.changed} changed files, the ${sound.length} that compiled still do`,
    sound.filter((path) => !stillSound.has(path)),
  );
  verdict("a second run changes nothing", pathsOf(kwfix(EVERY_RULE).findings.filter(({ applied }) => applied)));
});
