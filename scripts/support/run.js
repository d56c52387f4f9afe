import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const KWFIX = fileURLToPath(new URL("../../bin/kwfix.js", import.meta.url));

/** Runs a program to its end, and throws unless its status is one of `statuses`. */
export function run(program, args, { statuses = [0], env, ...options } = {}) {
  // Extra certificates triple the time that Node takes to start.
  const environment = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env };
  const start = performance.now();
  const result = spawnSync(program, args, { env: environment, encoding: "utf8", maxBuffer: Infinity, ...options });
  const seconds = (performance.now() - start) / 1000;
  if (result.error) throw result.error;
  if (!statuses.includes(result.status)) throw new Error(`${program} exited with ${result.status}:\n${result.stderr}`);
  return { seconds, stdout: result.stdout };
}

export async function inTemporaryFolder(work) {
  const folder = mkdtempSync(join(tmpdir(), "kwfix-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}
