// Inputs that once took quadratic time, and one that once took too much memory.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { median, run } from "../support/run.js";

const HEAP_MEGABYTES = 160;
const FIXES_IN_HEAP = 30_000;
const MAX_GROWTH = 12;
const TIMEOUT_SECONDS = 60;

const repeated = (count, part, separator = "") => Array.from({ length: count }, (_, n) => part(n)).join(separator);
const FIX = '"{a}".format(**locals())\n';
const classWithTemplate = (n) => `class C${n}:
    def __init__(self):
        self.t = "{a} ${n}"
    def show(self, a):
        return self.t.format(**locals())
`;
const subclass = (n) => `class C${n}(B):
    def run(self, max_n=1):
        B.run(self, max-n=1)
        self.run(x-y=1)
        self.other.run(other-n=2)
`;

const namesake = (n) => `class C${n}:
    def run(self, t: str):
        self.next.run(t)
        g(**{1: 2, "a": t.format(**locals())})
`;

/** Each has a size, and gives the files of a tree for a size. */
const SHAPES = {
  "fixes in one file": [2000, (count) => ({ "a.py": repeated(count, (n) => `x${n} = ${FIX}`) })],
  "a callee rebound": [
    1000,
    (count) => ({ "a.py": `import m\n${repeated(count, (n) => `c = m.f${n}; c(**{1: 2, "a": 1})\n`)}` }),
  ],
  "subclasses of dict": [
    500,
    (count) => ({
      "a.py": `class C0(dict): pass\n${repeated(count, (n) => `class C${n + 1}(C${n}): pass\nC${n + 1}(**{1: 2})\n`)}`,
    }),
  ],
  "an or chain": [
    1000,
    (count) => ({ "a.py": `def f(**k): pass\nf(**(${repeated(count, (n) => `{${n}: 1, "a": 2}`, " or ")}))\n` }),
  ],
  "templates in self.t": [200, (count) => ({ "a.py": repeated(count, classWithTemplate) })],
  "fixes of five kinds": [
    500,
    (count) => ({
      "a.py": repeated(count, (n) => `show(a-b=${n}, c=${FIX.trim()}, **{1: 2}, d=dict(**{"e-f": args.from}))\n`),
    }),
  ],
  "overrides of a method": [
    500,
    (count) => ({ "a.py": `class B:\n    def run(self): pass\n${repeated(count, subclass)}` }),
  ],
  "renamed variables": [
    500,
    (count) => ({
      "a.py": repeated(count, (n) => `def f${n}(async=False):\n    lambda = ${n}\n    return lambda, async\n`),
    }),
  ],
  "templates in globals": [
    200,
    (count) => ({ "a.py": repeated(count, (n) => `T${n} = "{a}"\ndef f${n}(a): return T${n}.format(**locals())\n`) }),
  ],
  "methods of one name": [500, (count) => ({ "a.py": `def g(**k): pass\n${repeated(count, namesake)}` })],
  "star-imported modules": [
    100,
    (count) => ({
      "pyproject.toml": "",
      "a.py": `from package import *\n${repeated(count, (n) => `heat${n}(max-temp=1)\n`)}`,
      "package/__init__.py": repeated(count, (n) => `from .module${n} import *\n`),
      "package/base.py": "def helper(): pass\n",
      ...Object.fromEntries(
        Array.from({ length: count }, (_, n) => [
          `package/module${n}.py`,
          `from .base import *\ndef heat${n}(max_temp): pass\n`,
        ]),
      ),
    }),
  ],
  "a long .gitignore": [
    2000,
    (count) => ({
      ".gitignore": repeated(count, (n) => [`/part${n % 20}/out${n}.py\n`, `*.ext${n}\n`, `**/cache${n}/\n`][n % 3]),
      ...Object.fromEntries(Array.from({ length: count / 4 }, (_, n) => [`part${n % 20}/module${n}.py`, "pass\n"])),
      "a.py": FIX,
    }),
  ],
};

/** Ten times the input may take twelve times the time. */
export function scaling({ folder, runs, builds }) {
  for (const [shape, [size, filesOf]] of Object.entries(SHAPES)) {
    const trees = [size, 10 * size].map((count) => writeTree(join(folder, String(count)), filesOf(count)));
    for (const [name, command] of Object.entries(builds)) {
      const [small, large] = trees.map((tree) => secondsFor(command, tree, runs));
      const growth = large / small;
      const times = [small, large].map((seconds) => (seconds < Infinity ? seconds.toFixed(2) : `>${TIMEOUT_SECONDS}`));
      const verdict = growth <= MAX_GROWTH ? `${growth.toFixed(1)} ×` : `over ${MAX_GROWTH} ×`;
      console.log(`${`${shape}, ${size}`.padEnd(28)} ${name.padEnd(9)} ${times.join(" s → ")} s   ${verdict}`);
    }
  }
}

/** One file of many fixes, in a small heap. */
export function heap({ folder, builds }) {
  writeTree(folder, { "a.py": repeated(FIXES_IN_HEAP, (n) => `x${n} = ${FIX}`) });
  const env = { NODE_OPTIONS: `--max-old-space-size=${HEAP_MEGABYTES}` };
  for (const [name, [program, ...args]] of Object.entries(builds)) {
    // A process that aborts has no status.
    const options = { cwd: folder, env, statuses: [0, 2, 134, null] };
    const { seconds, stdout } = run(program, [...args, "--diff", "--quiet", "a.py"], options);
    const fits = stdout.match(/^\+.*format_map/gm)?.length === FIXES_IN_HEAP;
    const verdict = fits
      ? `fit in ${HEAP_MEGABYTES} MB, ${seconds.toFixed(2)} s`
      : `do not fit in ${HEAP_MEGABYTES} MB`;
    console.log(`${name.padEnd(9)} ${FIXES_IN_HEAP} fixes ${verdict} (one run)`);
  }
}

function writeTree(root, files) {
  rmSync(root, { recursive: true, force: true });
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}

/** Each tree has a finding, so any other status means that the work was not done. */
function secondsFor([program, ...args], cwd, runs) {
  const options = { cwd, statuses: [1], timeout: 1000 * TIMEOUT_SECONDS, killSignal: "SIGKILL" };
  try {
    return median(Array.from({ length: runs }, () => run(program, [...args, "--check", "-q", "."], options).seconds));
  } catch (error) {
    if (error.code === "ETIMEDOUT") return Infinity;
    throw error;
  }
}
