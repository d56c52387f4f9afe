// Times kwfix beside its peers, with a warm file cache.
//   npm run bench -- [CORPUS] [--project FOLDER] [--baseline FOLDER] [--runs 5] [--only project,corpus,...]
// The baseline is the folder of another built kwfix, which then runs beside this one.
import { existsSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { debianCorpus } from "../support/corpus.js";
import { idiomProject } from "../support/project.js";
import { inTemporaryFolder, KWFIX } from "../support/run.js";
import { batch } from "./batch.js";
import { versionOf } from "./measure.js";
import { largeFiles } from "./large-files.js";
import { manyRenames, renameBesidePyright, reservedNames } from "./renames.js";
import { heap, scaling } from "./scaling.js";
import { server, serverInWorkspace } from "./server.js";
import { allRules, corpus, fixes, hyphenated, library, memory, project, sites, start } from "./workloads.js";

const sections = {
  project,
  corpus,
  "all-rules": allRules,
  hyphenated,
  start,
  library,
  fixes,
  memory,
  sites,
  "large-files": largeFiles,
  heap,
  scaling,
  batch,
  "reserved-names": reservedNames,
  "many-renames": manyRenames,
  pyright: renameBesidePyright,
  server,
  "server-workspace": serverInWorkspace,
};
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "5" },
    only: { type: "string", default: Object.keys(sections).join() },
    project: { type: "string" },
    baseline: { type: "string" },
  },
});
const names = values.only.split(",");
const runs = Number(values.runs);
if (!names.every((name) => Object.hasOwn(sections, name)) || !Number.isInteger(runs) || runs < 1) {
  fail(`--only takes ${Object.keys(sections).join(", ")}, and --runs a count.`);
}
for (const folder of [values.project, positionals[0]]) {
  if (folder !== undefined && !existsSync(folder)) fail(`${folder}: no such folder`);
}
if (values.baseline !== undefined && !existsSync(join(values.baseline, "dist"))) {
  fail(`--baseline: ${values.baseline} holds no built kwfix`);
}

const commandOf = (bin) => [process.execPath, bin, "--isolated"];
const builds = {
  kwfix: commandOf(KWFIX),
  ...(values.baseline && { baseline: commandOf(resolve(values.baseline, "bin", "kwfix.js")) }),
};
const getCorpus = () => positionals[0] ?? debianCorpus();
const getProject = () => values.project ?? idiomProject();

// The packages of this machine's Python must not change the work.
process.env.VIRTUAL_ENV = "/no-environment";

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const peer of ["ruff", "pyupgrade", "ast-grep", "pyright"])
  console.log(`${peer}: ${versionOf(peer) ?? "missing from PATH"}`);
console.log(`Medians of ${runs} runs, taken in turns.`);
for (const name of names) {
  console.log(`\n## ${name}`);
  await inTemporaryFolder((folder) => sections[name]({ folder, runs, builds, getCorpus, getProject }));
}

function fail(message) {
  console.error(message);
  process.exit(2);
}
