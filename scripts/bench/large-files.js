// Files whose size lies in data and outputs, and not in code.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { withPeakMemory } from "./measure.js";

const RENAME = ["--rename", "async=later"];
const USE = "from pools.async import run\nrun(async=True)\n";
const PACKAGE = {
  "pyproject.toml": '[project]\nname = "pools"\n',
  "main.py": USE,
  "pools/__init__.py": "",
  "pools/async/__init__.py": "def run(async):\n    return async\n",
};

/** Each has one cell, with 5 MB of images. */
function notebooks(count, source) {
  const image = { output_type: "display_data", metadata: {}, data: { "image/png": "A".repeat(50_000) } };
  const cell = { cell_type: "code", metadata: {}, execution_count: 1, source, outputs: Array(100).fill(image) };
  const text = JSON.stringify({ nbformat: 4, nbformat_minor: 4, metadata: {}, cells: [cell] }, null, 1);
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`notebook${index}.ipynb`, text]));
}

export function largeFiles({ folder, builds }) {
  const cases = [
    ["move 100 MB of data", RENAME, { ...PACKAGE, "pools/async/rows.bin": Buffer.alloc(100e6) }],
    ["rename in 45 notebooks", RENAME, { ...PACKAGE, ...notebooks(45, USE) }],
    ["check 100 notebooks", ["--check"], notebooks(100, 'a = 1\n"{a}".format(**locals())\n')],
  ];
  const project = join(folder, "project");
  for (const [title, flags, files] of cases) {
    for (const [name, [, ...command]] of Object.entries(builds)) {
      rmSync(project, { recursive: true, force: true });
      for (const [path, content] of Object.entries(files)) {
        mkdirSync(dirname(join(project, path)), { recursive: true });
        writeFileSync(join(project, path), content);
      }
      const args = [...command, ...flags, "--output-format", "json", "project"];
      const { seconds, peakMiB, stdout } = withPeakMemory(args, folder, [0, 1, 2]);
      const { fixed, errors } = JSON.parse(stdout).summary;
      const figures = `${seconds.toFixed(2).padStart(6)} s   ${peakMiB.toFixed(0).padStart(4)} MiB`;
      console.log(`${title.padEnd(24)} ${name.padEnd(9)} ${figures}   ${fixed} fixes, ${errors} errors (one run)`);
    }
  }
}
