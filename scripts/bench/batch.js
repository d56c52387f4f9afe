// Times `kwfix batch --diff` over many small repositories, beside a shell loop that starts kwfix in each.
//   node scripts/bench/batch.js [REPOSITORIES]
import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const KWFIX = fileURLToPath(new URL("../../bin/kwfix.js", import.meta.url));
const FILES_PER_REPOSITORY = 10;
const FUNCTIONS_PER_FILE = 20;
const BATCH_RUNS = 3;
const MEMORY_SCALES = [0.25, 1, 5];
const SHELL_LOOP = 'while read -r repo; do (cd "$repo" && "$0" "$1" --diff .) || exit; done < "$2"';
// Loaded into the measured process. Its worker threads share its resident set.
const REPORT_PEAK = `process.on("exit", () => require("fs").writeFileSync("peak", String(process.resourceUsage().maxRSS)));`;

/** Needs a built command. Throws unless both ways print the same diffs. */
export function benchmarkBatch({ repositories = 200 } = {}) {
  const folder = mkdtempSync(join(tmpdir(), "kwfix-bench-"));
  try {
    const counts = MEMORY_SCALES.map((scale) => Math.ceil(scale * repositories));
    const names = makeRepositories(folder, Math.max(...counts));
    const listOf = (count) => {
      writeFileSync(join(folder, "list"), `${names.slice(0, count).join("\n")}\n`);
      return "list";
    };
    writeFileSync(join(folder, "peak.cjs"), REPORT_PEAK);
    const batch = (count) => {
      const args = ["--require", "./peak.cjs", KWFIX, "batch", "--diff", "--from", listOf(count)];
      return { ...timed(process.execPath, args, folder), peakMiB: Number(readFileSync(join(folder, "peak"))) / 1024 };
    };

    const runs = Array.from({ length: BATCH_RUNS }, () => batch(repositories)).sort((a, b) => a.seconds - b.seconds);
    const median = runs[Math.floor(BATCH_RUNS / 2)];
    const loop = timed("sh", ["-c", SHELL_LOOP, process.execPath, KWFIX, listOf(repositories)], folder);
    const diffs = median.stdout.split("\n").filter((line) => !line.startsWith("# "));
    if (loop.stdout === "" || diffs.join("\n") !== loop.stdout) throw new Error("batch and the loop disagree");
    return {
      repositories,
      batchSeconds: median.seconds,
      loopSeconds: loop.seconds,
      speedup: loop.seconds / median.seconds,
      memory: counts.map((count) => ({ repositories: count, peakMiB: batch(count).peakMiB })),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function formatBatchBenchmark({ repositories, batchSeconds, loopSeconds, speedup, memory }) {
  return [
    `${repositories} repositories of ${FILES_PER_REPOSITORY} files, each with one file to fix`,
    `kwfix batch --diff  ${batchSeconds.toFixed(2)} s (median of ${BATCH_RUNS})`,
    `shell loop          ${loopSeconds.toFixed(2)} s (one run), ${speedup.toFixed(1)} times as long`,
    ...memory.map((row) => `peak memory         ${row.peakMiB.toFixed(0)} MiB for ${row.repositories} repositories`),
  ].join("\n");
}

function timed(program, args, cwd) {
  // Extra certificates slow every start of Node, which would flatter the batch.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, env, encoding: "utf8", maxBuffer: Infinity });
  if (status !== 0) throw new Error(`${program} exited with ${status}:\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stdout };
}

function makeRepositories(folder, count) {
  const template = join(folder, "template");
  mkdirSync(join(template, "app"), { recursive: true });
  for (let index = 0; index < FILES_PER_REPOSITORY; index++) {
    writeFileSync(join(template, "app", `module${index}.py`), moduleSource(index === 0));
  }
  const env = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
  const git = (...args) => execFileSync("git", args, { cwd: template, env, stdio: "pipe" });
  git("init", "--template=");
  git("add", ".");
  git("-c", "user.name=bench", "-c", "user.email=bench@example.com", "commit", "--message=Start");

  const names = Array.from({ length: count }, (_, index) => `service-${index}`);
  for (const name of names) cpSync(template, join(folder, name), { recursive: true });
  return names;
}

function moduleSource(hasFinding) {
  const functions = Array.from(
    { length: FUNCTIONS_PER_FILE },
    (_, index) => `def handle_${index}(request, **options):\n    return send(request, retries=${index}, **options)\n`,
  );
  const finding = 'def link(name):\n    return tag("a", **{"href": name, 1: 2}), "{name}".format(**locals())\n';
  return [...functions, ...(hasFinding ? [finding] : [])].join("\n\n");
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const repositories = Number(process.argv[2] ?? 200);
  if (!Number.isInteger(repositories) || repositories < 1) throw new Error("usage: batch.js [REPOSITORIES]");
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
  console.log(formatBatchBenchmark(benchmarkBatch({ repositories })));
}
