// Times kwfix beside its peers, with a warm file cache.
//   npm run bench -- [CORPUS] [--runs 5] [--only corpus,start,fixes,memory,sites,batch]
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { debianCorpus } from "../support/corpus.js";
import { inTemporaryFolder } from "../support/run.js";
import { batch } from "./batch.js";
import { versionOf } from "./measure.js";
import * as workloads from "./workloads.js";

const sections = { ...workloads, batch };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    runs: { type: "string", default: "5" },
    only: { type: "string", default: "corpus,start,fixes,memory,sites,batch" },
  },
});
const names = values.only.split(",");
const runs = Number(values.runs);
if (!names.every((name) => Object.hasOwn(sections, name)) || !Number.isInteger(runs) || runs < 1) {
  console.error(`--only takes ${Object.keys(sections).join(", ")}, and --runs a count.`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const peer of ["ruff", "pyupgrade", "ast-grep"]) console.log(`${peer}: ${versionOf(peer) ?? "missing from PATH"}`);
console.log(`Medians of ${runs} runs, taken in turns.`);
for (const name of names) {
  console.log(`\n## ${name}`);
  await inTemporaryFolder((folder) =>
    sections[name]({ folder, runs, getCorpus: () => positionals[0] ?? debianCorpus() }),
  );
}
