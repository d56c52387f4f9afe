import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pythonFilesIn } from "../support/corpus.js";
import { KWFIX, median } from "../support/run.js";
import { compare, withPeakMemory } from "./measure.js";

const kwfix = (...args) => [process.execPath, KWFIX, "--isolated", ...args];
const SITE = '\n\ndef greet_0(name):\n    return "Hello {name}".format(**locals())\n';
const FILES_WITH_FIXES = 2000;

/** Real code, with little to fix. */
export function corpus({ getCorpus, runs }) {
  const ruff = ["ruff", ..."check --isolated --no-cache --select UP032,PIE804,C408 --statistics .".split(" ")];
  compare(
    {
      kwfix: kwfix("--check", "."),
      "kwfix --jobs 1": kwfix("--check", "--jobs", "1", "."),
      "ast-grep": ["ast-grep", "run", "--lang", "python", "--pattern", "$T.format(**locals())", "."],
      ruff,
    },
    { runs, cwd: getCorpus() },
  );
}

/** One small file with a fix. */
export function start({ folder, runs }) {
  writeFileSync(join(folder, "small.py"), SITE);
  const commands = { "kwfix --diff": kwfix("--diff", "small.py"), "node -e 0": [process.execPath, "-e", "0"] };
  compare(commands, { runs: 4 * runs, cwd: folder });
}

/** Files from all over the corpus, each given a call that kwfix and pyupgrade both rewrite in place. */
export function fixes({ folder, getCorpus, runs }) {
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
    },
    { runs, cwd: folder, prepare },
  );
}

/** The corpus, and ten copies of it. */
export function memory({ folder, getCorpus, runs }) {
  const original = resolve(getCorpus());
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
export function sites({ folder }) {
  const line = (index) => `show(a-b=${index}, c="{a}".format(**locals()), **{1: 2}, d=dict(**{"e-f": args.from}))\n`;
  for (const count of [200, 2000, 20000]) {
    writeFileSync(join(folder, "many.py"), Array.from({ length: count }, (_, index) => line(index)).join(""));
    const { seconds, peakMiB } = withPeakMemory(kwfix("--quiet", "many.py").slice(1), folder);
    console.log(
      `${String(5 * count).padStart(6)} fixes   ${seconds.toFixed(2).padStart(6)} s   ${peakMiB.toFixed(0)} MiB (one run)`,
    );
  }
}
