import { realpathSync } from "node:fs";
import { Discovery } from "../discovery/discover.js";
import type { WorkerPool } from "./pool.js";
import { settingsOf, type Overrides } from "../config/options.js";
import { textIn } from "../project/find-module.js";
import { asResult, emptyTotals, hasSomethingToReport, type RunResult } from "./results.js";
import { renameJobs } from "./rename-jobs.js";
import { targetsOf } from "./targets.js";
import { startRun } from "./workspace.js";

/** Examines bytes as if a file of this name, named on the command line, held them. */
export async function runContent(
  root: string,
  name: string,
  bytes: Buffer,
  overrides: Overrides,
  pool: WorkerPool,
): Promise<RunResult> {
  const realRoot = realpathSync.native(root);
  const discovery = new Discovery(realRoot, overrides);
  const file = discovery.virtualFile(name);
  if (!file) {
    const files = [...discovery.failures.values()].map(asResult);
    return { files, totals: emptyTotals(), rules: settingsOf({}, overrides).rules };
  }

  const { path, realPath, fileSettings } = file;
  const run = startRun(realRoot, overrides);
  const { outcome, totals } = await pool.examine({ run, realPath, fileSettings, size: bytes.length, content: bytes });
  const words = outcome.wordsToRename;
  const [job] = renameJobs({ run }, words ? [{ ...file, size: bytes.length, content: bytes, words }] : [], new Set());
  const files = job ? await pool.rename(job) : hasSomethingToReport(outcome) ? [{ path, realPath, ...outcome }] : [];
  return {
    files,
    totals,
    rules: fileSettings.settings.rules ?? [],
    targets: () => targetsOf([file], realRoot, () => textIn(bytes)),
  };
}
