// What a rename costs: in a large project, in many small ones, and beside pyright's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { pythonFilesIn } from "../support/corpus.js";
import { KWFIX, median, run } from "../support/run.js";
import { makeRepositories } from "./batch.js";
import { probeIn, versionOf, withPeakMemory } from "./measure.js";
import { copyLargeProject, openEditor } from "./server.js";

const RESERVED = {
  "no reserved name": "def tag(name, style=None):\n    return repr(name), style\n",
  "a `class` parameter": 'def tag(name, class=None):\n    return repr(name), class\n\n\ntag("a", class="b")\n',
  "`self.from = a`": "class Mail:\n    def __init__(self, a):\n        self.from = a\n",
};
const COUNTS_OF_REPOSITORIES = [75, 600];
// dask made this rename itself, after the release that the corpus has.
const DASK = {
  module: "dask.dataframe.shuffle",
  function: "rearrange_by_column",
  old: "shuffle",
  new: "shuffle_method",
};

/** Nearly every file holds `class` and `from`. The server is started, and asked for its diagnostics and the edit. */
export async function reservedNames({ folder, getCorpus, runs }) {
  copyLargeProject(getCorpus(), folder);
  writeFileSync(join(folder, "pyproject.toml"), '[project]\nname = "bench"\n');
  console.log(`One file among ${pythonFilesIn(folder).length}`);
  const rows = {};
  for (let round = 0; round < runs; round++) {
    for (const [title, text] of Object.entries(RESERVED)) {
      writeFileSync(join(folder, "edited.py"), text);
      const check = withPeakMemory([KWFIX, "--check", "--output-format", "json", "."], folder);
      const isFound = JSON.parse(check.stdout).findings.some(({ path, fix }) => path === "edited.py" && fix !== "none");
      (rows[`--check, ${title}`] ??= []).push(check);
      if (isFound === (text === RESERVED["no reserved name"])) throw new Error(`wrong findings for ${title}`);
      if (!isFound) continue;
      const probe = probeIn(folder);
      const editor = await openEditor([process.execPath, ...probe.flags, KWFIX, "--server"], folder, text);
      if (!JSON.stringify(await editor.firstFix()).match(/"(class|from)_"/)) throw new Error(`no edit for ${title}`);
      await editor.quit();
      (rows[`--server, ${title}`] ??= []).push(probe.read());
    }
  }
  const cpuOf = (results) => median(results.map(({ cpuSeconds }) => cpuSeconds));
  for (const [title, results] of Object.entries(rows)) {
    const ratio = (cpuOf(results) / cpuOf(Object.values(rows)[0])).toFixed(1);
    const peak = median(results.map(({ peakMiB }) => peakMiB)).toFixed(0);
    console.log(`${title.padEnd(32)} ${cpuOf(results).toFixed(2)} s of CPU   ${ratio} × the first   ${peak} MiB`);
  }
}

/** Each repository has a rename of its own. */
export function manyRenames({ folder, runs }) {
  const source = "def send(async=False):\n    return async\n\n\nsend(async=True)\n";
  const names = makeRepositories(folder, Math.max(...COUNTS_OF_REPOSITORIES), source);
  for (const command of [[], ["batch"]]) {
    const [few, many] = COUNTS_OF_REPOSITORIES.map((count) => {
      const args = [KWFIX, ...command, "--diff", "--rename", "async=later", ...names.slice(0, count)];
      const results = Array.from({ length: runs }, () => withPeakMemory(args, folder, [0]));
      if (results[0].stdout.split("+send(later=True)").length !== count + 1) throw new Error("a rename is missing");
      return median(results.map(({ cpuSeconds }) => cpuSeconds));
    });
    const figures = `${few.toFixed(2)} and ${many.toFixed(2)} s of CPU, ${(many / few).toFixed(1)} times as much`;
    console.log(`${["kwfix", ...command].join(" ").padEnd(12)} ${COUNTS_OF_REPOSITORIES.join(" and ")}: ${figures}`);
  }
}

/** Each starts cold, and ends with the edits at hand. */
export async function renameBesidePyright({ folder, getCorpus, runs }) {
  if (!versionOf("pyright")) return console.log("left out, since pyright is not on PATH");
  const original = join(getCorpus(), "python3-dask/usr/lib/python3/dist-packages/dask");
  cpSync(original, join(folder, "dask"), { recursive: true });
  writeFileSync(join(folder, "pyproject.toml"), '[project]\nname = "dask"\n');
  const rename = `${DASK.module}.${DASK.function}:${DASK.old}=${DASK.new}`;
  console.log(`${rename} in ${pythonFilesIn(folder).length} files`);
  const kwfix = () => {
    const args = [KWFIX, "--check", "--unsafe-fixes", "--output-format", "json", "--rename", rename, "."];
    const { seconds, stdout } = run(process.execPath, args, { cwd: folder, statuses: [1] });
    const { findings } = JSON.parse(stdout);
    return { seconds, edits: findings.flatMap((it) => (it.rule === "renamed-keywords" ? it.edits : [])).length };
  };
  const rounds = [];
  for (let round = 0; round < runs; round++) rounds.push({ kwfix: kwfix(), pyright: await pyrightRename(folder) });
  const secondsOf = (name) => median(rounds.map((round) => round[name].seconds));
  for (const [name, { edits }] of Object.entries(rounds[0])) {
    const ratio = (secondsOf(name) / secondsOf("pyright")).toFixed(2);
    console.log(`${name.padEnd(8)} ${secondsOf(name).toFixed(2)} s   ${ratio} × pyright   ${edits} edits`);
  }
}

/** No file is open, so that pyright spends nothing on diagnostics. */
async function pyrightRename(folder) {
  const path = join(folder, `${DASK.module.replaceAll(".", "/")}.py`);
  const text = readFileSync(path, "utf8");
  const before = text.slice(0, text.indexOf(`${DASK.old}=`, text.indexOf(`def ${DASK.function}(`))).split("\n");
  const position = { line: before.length - 1, character: before.at(-1).length };

  const start = performance.now();
  const child = spawn("pyright-langserver", ["--stdio"], { env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
  const connection = createMessageConnection(child.stdout, child.stdin);
  // Until then it would rename in some of the files.
  const hasListedFiles = new Promise((resolve) => {
    connection.onNotification("window/logMessage", ({ message }) => /^Found \d+ source/.test(message) && resolve());
  });
  connection.onRequest(() => null);
  connection.listen();
  const workspaceFolders = [{ uri: pathToFileURL(folder).href, name: "dask" }];
  await connection.sendRequest("initialize", { processId: null, workspaceFolders, capabilities: {} });
  await connection.sendNotification("initialized", {});
  await hasListedFiles;
  const request = { textDocument: { uri: pathToFileURL(path).href }, position, newName: DASK.new };
  const { changes = {}, documentChanges = [] } = await connection.sendRequest("textDocument/rename", request);
  const seconds = (performance.now() - start) / 1000;
  await Promise.all([once(child, "exit"), child.kill()]);
  return { seconds, edits: [...Object.values(changes), ...documentChanges.map(({ edits }) => edits)].flat().length };
}
