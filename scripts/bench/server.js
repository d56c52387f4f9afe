// Times the language server's answer to a keystroke, and follows its memory over many edits.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { pythonFilesIn } from "../support/corpus.js";
import { inTemporaryFolder, KWFIX, median, run } from "../support/run.js";
import { versionOf } from "./measure.js";

const KEYSTROKES_PER_RUN = 40;
const EDITS_FOR_MEMORY = [1000, 2000, 4000, 6000, 8000, 10_000];

// Each keystroke then takes a parse, the rules, and a look into another module.
const FINDINGS = `
from kitchen import bake

def greet(name):
    bake(max-temp=220)
    return "Hello {name}".format(**locals()), dict(name=name)
`;
const FILES = {
  "kitchen.py": "def bake(max_temp):\n    return max_temp\n",
  "pyproject.toml": '[project]\nname = "bench"\n\n[tool.ruff.lint]\nselect = ["UP032", "PIE804", "C408"]\n',
};

// On the way, `self.as` and `self.in` look like reserved names, and `max-temp` is looked for in the project.
const TYPED_IN_WORKSPACE = ["self.assertTrue", "self.index", "self.heat(max-temp=1)"];
const WORKSPACE_PACKAGES = ["cinder", "django", "neutron", "nova", "pandas", "sympy", "twisted"];
const MS_BETWEEN_KEYS = 100;

export async function server({ folder, runs, builds: { baseline } }) {
  const argparse = run("python3", ["-c", "import argparse; print(argparse.__file__)"]).stdout.trim();
  const text = readFileSync(argparse, "utf8") + FINDINGS;
  writeFiles(folder, text);
  console.log(`Python's argparse.py with two findings added: ${text.split("\n").length - 1} lines`);
  await compareKeystrokes(folder, text, { runs, baseline }, async (keystroke) => {
    for (let length = 1; length <= KEYSTROKES_PER_RUN; length++) await keystroke("x".repeat(length));
  });
  await memory(folder, text);
}

/** Types at a person's pace in a small file of a large project, and saves after each line. */
export async function serverInWorkspace({ folder, getCorpus, runs, builds: { baseline } }) {
  copyLargeProject(getCorpus(), folder);
  writeFiles(folder, FINDINGS);
  console.log(`A file of ${FINDINGS.split("\n").length - 1} lines among ${pythonFilesIn(folder).length}`);
  await compareKeystrokes(folder, FINDINGS, { runs, baseline }, async (keystroke, editor) => {
    for (const line of [...TYPED_IN_WORKSPACE, ...TYPED_IN_WORKSPACE]) {
      for (let length = 1; length <= line.length; length++) {
        await Promise.all([keystroke(line.slice(0, length)), sleep(MS_BETWEEN_KEYS)]);
      }
      await editor.save();
    }
  });
}

/** Some 9,000 files. */
export function copyLargeProject(corpus, folder) {
  for (const name of WORKSPACE_PACKAGES)
    cpSync(join(corpus, `python3-${name}/usr/lib/python3/dist-packages`, name), join(folder, name), {
      recursive: true,
    });
}

function writeFiles(folder, text) {
  for (const [name, content] of Object.entries({ ...FILES, "edited.py": text }))
    writeFileSync(join(folder, name), content);
}

async function compareKeystrokes(folder, text, { runs, baseline }, type) {
  const servers = { "kwfix --server": [process.execPath, KWFIX, "--server"] };
  if (baseline) servers["baseline --server"] = [...baseline.slice(0, 2), "--server"];
  if (versionOf("ruff")) servers["ruff server"] = ["ruff", "server"];
  const times = { "kwfix --check": [] };
  for (let round = 0; round < runs; round++) {
    // With nothing else in its project.
    await inTemporaryFolder((cwd) => {
      writeFiles(cwd, text);
      const { seconds } = run(process.execPath, [KWFIX, "--check", "edited.py"], { cwd, statuses: [1] });
      times["kwfix --check"].push(1000 * seconds);
    });
    // A new server each time, so that its slow first answers count.
    for (const [name, command] of Object.entries(servers)) {
      const editor = await openEditor(command, folder, text);
      const keystroke = async (line) => {
        const start = performance.now();
        await editor.setLastLine(line);
        (times[name] ??= []).push(performance.now() - start);
      };
      await type(keystroke, editor);
      if ((await editor.setLastLine("")).length === 0) throw new Error(`${name} found nothing`);
      await editor.quit();
    }
  }
  const cold = median(times["kwfix --check"]);
  for (const [name, all] of Object.entries(times)) {
    const slow = all.toSorted((a, b) => a - b)[Math.floor(0.95 * all.length)];
    const figures = Object.entries({ median: median(all), "95%": slow, worst: Math.max(...all) });
    const columns = figures.map(([label, time]) => `${label}: ${time.toFixed(1).padStart(7)} ms`);
    console.log(`${name.padEnd(18)} ${columns.join("   ")}   ${(median(all) / cold).toFixed(2)} × kwfix --check`);
  }
}

async function memory(folder, text) {
  const editor = await openEditor([process.execPath, KWFIX, "--server"], folder, text);
  const lines = typedLines();
  for (let edits = 1; edits <= EDITS_FOR_MEMORY.at(-1); edits++) {
    await editor.setLastLine(lines.next().value);
    if (!EDITS_FOR_MEMORY.includes(edits)) continue;
    const kibibytes = Number(run("ps", ["-o", "rss=", "-p", `${editor.process.pid}`]).stdout);
    console.log(`${String(edits).padStart(6)} edits   ${(kibibytes / 1024).toFixed(0)} MiB resident (one run)`);
  }
  await editor.quit();
}

/** Ever new lines, a character at a time. The brackets are closed as an editor closes them, so most states parse. */
function* typedLines() {
  for (let count = 0; ; count++) {
    const operators = [...count.toString(4)].map((digit) => ` ${"+-*/"[digit]} n${count}`);
    const typed = `key-${count}=1${operators.join("")}`;
    for (let length = 1; length <= typed.length; length++) yield `show${count}(${typed.slice(0, length)})`;
  }
}

/** Starts a server, and opens the file in it as a client that pulls its diagnostics. */
export async function openEditor([program, ...args], folder, text) {
  const child = spawn(program, args, { cwd: folder, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
  const connection = createMessageConnection(child.stdout, child.stdin);
  const uri = pathToFileURL(join(folder, "edited.py")).href;
  const pull = async () => (await connection.sendRequest("textDocument/diagnostic", { textDocument: { uri } })).items;
  connection.onRequest((method) => {
    if (method === "workspace/diagnostic/refresh") pull().catch(() => undefined);
    return null;
  });
  connection.listen();
  // Or the benchmark would end in silence, with a request open.
  connection.onClose(() => connection.dispose());

  const workspaceFolders = [{ uri: pathToFileURL(folder).href, name: "bench" }];
  const codeAction = {
    codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } },
    dataSupport: true,
    resolveSupport: { properties: ["edit"] },
  };
  const capabilities = {
    textDocument: { diagnostic: {}, codeAction },
    workspace: { diagnostics: { refreshSupport: true }, workspaceEdit: { documentChanges: true } },
  };
  await connection.sendRequest("initialize", { processId: null, workspaceFolders, capabilities });
  await connection.sendNotification("initialized", {});
  let version = 1;
  await connection.sendNotification("textDocument/didOpen", {
    textDocument: { uri, languageId: "python", version, text },
  });
  await pull();

  const line = text.split("\n").length - 1;
  let lastLine = "";
  return {
    process: child,
    /** Returns the diagnostics after the change. */
    async setLastLine(typed) {
      const range = { start: { line, character: 0 }, end: { line, character: lastLine.length } };
      lastLine = typed;
      await connection.sendNotification("textDocument/didChange", {
        textDocument: { uri, version: ++version },
        contentChanges: [{ range, text: typed }],
      });
      return pull();
    },
    /** The edit of the first action that the file has. */
    async firstFix() {
      const range = { start: { line: 0, character: 0 }, end: { line, character: 0 } };
      const request = { textDocument: { uri }, range, context: { diagnostics: [], only: ["quickfix"] } };
      const [action] = await connection.sendRequest("textDocument/codeAction", request);
      return (await connection.sendRequest("codeAction/resolve", action)).edit;
    },
    save: () => connection.sendNotification("textDocument/didSave", { textDocument: { uri } }),
    async quit() {
      await connection.sendRequest("shutdown");
      await Promise.all([once(child, "exit"), connection.sendNotification("exit")]);
    },
  };
}
