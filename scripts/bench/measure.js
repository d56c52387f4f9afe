import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median, run } from "../support/run.js";

/** `undefined` if the program is not on PATH. */
export function versionOf(program) {
  const { error, status, stdout } = spawnSync(program, ["--version"], { encoding: "utf8" });
  if (error) return undefined;
  return status === 0 ? stdout.trim() : "found (it does not tell its version)";
}

/**
 * Runs the commands in turns, after one round that warms the file cache, and prints each median and its ratio to the
 * last. A command is a program and its arguments. One that is missing is left out.
 */
export function compare(commands, { runs, cwd, prepare }) {
  const present = Object.entries(commands).filter(([, [program]]) => versionOf(program));
  const rounds = Array.from({ length: runs + 1 }, () =>
    present.map(([, [program, ...args]]) => {
      prepare?.();
      return run(program, args, { cwd, statuses: [0, 1] }).seconds;
    }),
  );
  const medians = present.map((_, index) => median(rounds.slice(1).map((round) => round[index])));
  for (const [index, [name]] of present.entries()) {
    const ratio = (medians[index] / medians.at(-1)).toFixed(2);
    console.log(`${name.padEnd(24)} ${medians[index].toFixed(3).padStart(8)} s   ${ratio} × ${present.at(-1)[0]}`);
  }
}

// Loaded into the measured process. Its worker threads share its resident set.
const REPORT_PEAK = `process.on("exit", () => require("fs").writeFileSync(__filename + ".kib", String(process.resourceUsage().maxRSS)));`;

/** Runs Node with these arguments in `folder`, and adds its peak memory to the result. */
export function withPeakMemory(args, folder, statuses = [0, 1]) {
  const probe = join(folder, "peak.cjs");
  writeFileSync(probe, REPORT_PEAK);
  const result = run(process.execPath, ["--require", probe, ...args], { cwd: folder, statuses });
  return { ...result, peakMiB: Number(readFileSync(`${probe}.kib`)) / 1024 };
}
