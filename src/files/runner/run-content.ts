import { realpathSync } from "node:fs";
import type { Overrides } from "../config/options.js";
import { Discovery } from "../discovery/discover.js";
import { textIn } from "../project/find-module.js";
import type { WorkerPool } from "./pool.js";
import { renameJobs } from "./rename-jobs.js";
import { asResult, hasSomethingToReport, type RunResult } from "./results.js";
import { emptyRun } from "./run.js";
import { type Target, targetsOf } from "./targets.js";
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
  if (!file) return emptyRun([...discovery.failures.values()].map(asResult), overrides);

  const { path, realPath, fileSettings } = file;
  const run = startRun(realRoot, overrides);
  const content = { size: bytes.length, content: bytes };
  const { outcome, totals } = await pool.examine({ run, realPath, fileSettings, ...content });
  const words = outcome.wordsToRename;
  const [job] = words ? renameJobs({ run }, [{ ...file, ...content, words }], new Set()) : [];
  const files = job ? await pool.rename(job) : [{ path, realPath, ...outcome }].filter(hasSomethingToReport);
  const targets = (): Target[] => targetsOf([file], realRoot, () => textIn(bytes));
  return { files, totals, rules: fileSettings.settings.rules ?? [], targets };
}
