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
 * Runs the commands in turns, after one round that warms the file cache unless it `isWarm`, and prints each median and its ratio to the
 * last, and to the one called baseline. A command is a program and its arguments. One that is missing is left out.
 */
export function compare(commands, { runs, cwd, prepare, isWarm = false }) {
  const present = Object.entries(commands).filter(([, [program]]) => versionOf(program));
  const rounds = Array.from({ length: isWarm ? runs : runs + 1 }, () =>
    present.map(([name, [program, ...args]]) => {
      prepare?.(name);
      return run(program, args, { cwd, statuses: [0, 1] }).seconds;
    }),
  );
  const medians = present.map((_, index) => median(rounds.slice(-runs).map((round) => round[index])));
  const names = present.map(([name]) => name);
  const references = names.filter((name) => name === "baseline" || name === names.at(-1));
  for (const [index, name] of names.entries()) {
    const ratios = references.map(
      (other) => `${(medians[index] / medians[names.indexOf(other)]).toFixed(2)} × ${other}`,
    );
    console.log(`${name.padEnd(24)} ${medians[index].toFixed(3).padStart(8)} s   ${ratios.join("   ")}`);
  }
}

// Loaded into the measured process. Its worker threads share its resident set. On Linux, the peaks of its worker
// processes are added, which live until it exits.
const REPORT_PEAK = `const fs = require("fs");
if (!process.send) process.on("exit", () => {
  const read = (path) => (fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "");
  let kib = process.resourceUsage().maxRSS;
  for (const pid of read("/proc/self/task/" + process.pid + "/children").match(/\\d+/g) ?? []) {
    kib += Number(/VmHWM:\\s*(\\d+)/.exec(read("/proc/" + pid + "/status"))?.[1] ?? 0);
  }
  const { user, system } = process.cpuUsage();
  fs.writeFileSync(__filename + ".json", JSON.stringify({ peakMiB: kib / 1024, cpuSeconds: (user + system) / 1e6 }));
});`;

/** The `flags` with which Node measures itself, and how to `read` its peak memory and CPU time once it has ended. */
export function probeIn(folder) {
  const probe = join(folder, "peak.cjs");
  writeFileSync(probe, REPORT_PEAK);
  return { flags: ["--require", probe], read: () => JSON.parse(readFileSync(`${probe}.json`, "utf8")) };
}

/** Runs Node with these arguments in `folder`, and adds what the probe measures to the result. */
export function withPeakMemory(args, folder, statuses = [0, 1]) {
  const { flags, read } = probeIn(folder);
  return { ...run(process.execPath, [...flags, ...args], { cwd: folder, statuses }), ...read() };
}
