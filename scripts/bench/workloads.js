import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { pythonFilesIn } from "../support/corpus.js";
import { KWFIX, median, run } from "../support/run.js";
import { compare, withPeakMemory } from "./measure.js";

const kwfix = (...args) => [process.execPath, KWFIX, "--isolated", ...args];
const SITE = '\n\ndef greet_0(name):\n    return "Hello {name}".format(**locals())\n';
const RUFF = "ruff check --isolated --no-cache --select UP032,PIE804,C408".split(" ");
const HYPHENATE = "import hyphenate, pathlib; hyphenate.hyphenate_all(pathlib.Path('sqlalchemy'))";
const FIX_EACH = `
import { readFileSync } from "node:fs";
const [, entry, ...paths] = process.argv;
const { fixSource } = await import(entry);
for (const path of paths) await fixSource(readFileSync(path, "utf8"), { targetVersion: "py36" });
`;
const FILES_WITH_FIXES = 2000;

/** The baseline's command with these arguments, if there is a baseline. */
const baselineWith = ({ baseline }, ...args) => baseline && { baseline: [...baseline, ...args] };

/** A real project that uses the idiom. pyupgrade can only rewrite in place, so it gets a fresh copy each time. */
export function project({ folder, getProject, runs, builds }) {
  const cwd = resolve(getProject());
  // The version that pyupgrade is given. Without one, signs of Python 2 in a project hold some fixes back.
  const targeted = (...args) => kwfix("--target-version", "py36", ...args);
  describeRun(targeted("--check", "."), cwd);
  const copies = pythonFilesIn(cwd).map((path, index) => [join(folder, `module${index}.py`), readFileSync(path)]);
  const prepare = (name) => name === "pyupgrade" && copies.forEach(([path, bytes]) => writeFileSync(path, bytes));
  compare(
    {
      kwfix: targeted("--diff", "."),
      "kwfix --jobs 1": targeted("--diff", "--jobs", "1", "."),
      ...baselineWith(builds, "--target-version", "py36", "--diff", "."),
      pyupgrade: ["pyupgrade", "--py36-plus", ...copies.map(([path]) => path)],
      ruff: [...RUFF, "--diff", "."],
    },
    { runs: 2 * runs, cwd, prepare },
  );
}

/** Real code, with little to fix. */
export function corpus({ getCorpus, runs, builds }) {
  describeRun(kwfix("--check", "."), getCorpus());
  compare(
    {
      kwfix: kwfix("--check", "."),
      "kwfix --jobs 1": kwfix("--check", "--jobs", "1", "."),
      ...baselineWith(builds, "--check", "."),
      "ast-grep": ["ast-grep", "run", "--lang", "python", "--pattern", "$T.format(**locals())", "."],
      ruff: [...RUFF, "--statistics", "."],
    },
    { runs, cwd: getCorpus() },
  );
}

/** The same code with the opt-in rules too, which have far more of it parsed. */
export function allRules({ getCorpus, runs, builds }) {
  const [cwd, args] = [getCorpus(), ["--check", "--select", "ALL", "."]];
  describeRun(kwfix(...args), cwd);
  compare(
    { kwfix: kwfix(...args), ...baselineWith(builds, ...args), ruff: [...RUFF, "--statistics", "."] },
    { runs, cwd, isWarm: true },
  );
}

/** The corpus's SQLAlchemy with a hyphen for each underscore in a keyword, so that thousands of callees are looked up. */
export function hyphenated({ folder, getCorpus, runs, builds }) {
  const original = join(getCorpus(), "python3-sqlalchemy/usr/lib/python3/dist-packages/sqlalchemy");
  if (!existsSync(original)) return console.log(`left out, since there is no ${original}`);
  cpSync(original, join(folder, "sqlalchemy"), { recursive: true });
  run("python3", ["-B", "-c", HYPHENATE], { cwd: folder, env: { PYTHONPATH: join(import.meta.dirname, "..") } });
  const args = ["--diff", "--quiet", "sqlalchemy"];
  describeRun(kwfix("--check", "sqlalchemy"), folder);
  compare({ kwfix: kwfix(...args), ...baselineWith(builds, ...args) }, { runs, cwd: folder, isWarm: true });
  for (const [name, [, ...command]] of Object.entries(builds)) {
    console.log(
      `${name.padEnd(24)} ${withPeakMemory([...command, ...args], folder).peakMiB.toFixed(0)} MiB at peak (one run)`,
    );
  }
}

function describeRun([node, ...args], cwd) {
  const { stdout } = run(node, [...args, "--output-format", "json"], { cwd, statuses: [0, 1] });
  const { summary, statistics } = JSON.parse(stdout);
  const share = ((100 * statistics.parsedBytes) / statistics.bytes).toFixed(1);
  console.log(
    `${summary.files} files, ${(statistics.bytes / 1e6).toFixed(1)} MB; ${statistics.parsedFiles} files and ${share}% of the bytes parsed; ${summary.fixed} fixes`,
  );
}

/** One small file with a fix. */
export function start({ folder, runs, builds }) {
  writeFileSync(join(folder, "small.py"), SITE);
  const commands = {
    kwfix: kwfix("--diff", "small.py"),
    ...baselineWith(builds, "--diff", "small.py"),
    "node -e 0": [process.execPath, "-e", "0"],
  };
  compare(commands, { runs: 4 * runs, cwd: folder });
}

/** A program that gives each file of the project to `fixSource`. */
export function library({ getProject, runs, builds }) {
  const cwd = resolve(getProject());
  const commands = Object.entries(builds).map(([name, [node, bin]]) => {
    const entry = pathToFileURL(join(bin, "..", "..", "dist", "index.js")).href;
    return [name, [node, "--input-type=module", "-e", FIX_EACH, entry, ...pythonFilesIn(cwd)]];
  });
  compare(Object.fromEntries(commands), { runs, cwd });
}

/** Files from all over the corpus, each given a call that kwfix and pyupgrade both rewrite in place. */
export function fixes({ folder, getCorpus, runs, builds }) {
  const all = pythonFilesIn(getCorpus());
  const step = Math.ceil(all.length / FILES_WITH_FIXES);
  const sources = all
    .filter((_, index) => index % step === 0)
    .map((path) => Buffer.concat([readFileSync(path), Buffer.from(SITE)]));
  const names = sources.map((_, index) => `module${index}.py`);
  const prepare = () => names.forEach((name, index) => writeFileSync(join(folder, name), sources[index]));
  console.log(`${names.length} files, ${(Buffer.concat(sources).length / 1e6).toFixed(1)} MB`);
  compare(
    {
      pyupgrade: ["pyupgrade", "--py36-plus", ...names],
      "kwfix --jobs 1": kwfix("--jobs", "1", ...names),
      "kwfix --jobs 2": kwfix("--jobs", "2", ...names),
      ...baselineWith(builds, "--jobs", "2", ...names),
    },
    { runs, cwd: folder, prepare },
  );
}

/** The corpus, and ten copies of it. */
export function memory({ folder, getCorpus, runs }) {
  const original = realpathSync(getCorpus());
  const copies = Array.from({ length: 10 }, (_, index) => `copy${index}`);
  for (const copy of copies) {
    if (statSync(original).dev === statSync(folder).dev) execFileSync("cp", ["-al", original, join(folder, copy)]);
    else cpSync(original, join(folder, copy), { recursive: true });
  }
  for (const paths of [copies.slice(0, 1), copies]) {
    const peaks = Array.from(
      { length: runs },
      () => withPeakMemory(kwfix("--check", ...paths).slice(1), folder).peakMiB,
    );
    console.log(`${String(paths.length).padStart(2)} × the corpus   ${median(peaks).toFixed(0)} MiB at peak`);
  }
}

/** One file with more and more fixes of each default rule. */
export function sites({ folder, builds }) {
  const line = (index) => `show(a-b=${index}, c="{a}".format(**locals()), **{1: 2}, d=dict(**{"e-f": args.from}))\n`;
  for (const count of [200, 2000, 20000]) {
    for (const [name, [, ...command]] of Object.entries(builds)) {
      writeFileSync(join(folder, "many.py"), Array.from({ length: count }, (_, index) => line(index)).join(""));
      const { seconds, peakMiB } = withPeakMemory([...command, "--quiet", "many.py"], folder);
      const figures = `${seconds.toFixed(2).padStart(6)} s   ${peakMiB.toFixed(0)} MiB (one run)`;
      console.log(`${String(5 * count).padStart(6)} fixes   ${name.padEnd(9)} ${figures}`);
    }
  }
}
