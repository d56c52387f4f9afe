// Times the language server's answer to a keystroke, and follows its memory over many edits.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-languageserver/node";
import { KWFIX, median, run } from "../support/run.js";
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

// Loaded into the server. It answers a signal on stderr.
const MEMORY_PROBE = `process.on("SIGUSR2", () => {
  gc();
  console.error(JSON.stringify(process.memoryUsage()));
});`;

export async function server({ folder, runs }) {
  const argparse = run("python3", ["-c", "import argparse; print(argparse.__file__)"]).stdout.trim();
  const text = readFileSync(argparse, "utf8") + FINDINGS;
  const files = { ...FILES, "edited.py": text, "probe.cjs": MEMORY_PROBE };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  console.log(`Python's argparse.py with two findings added: ${text.split("\n").length - 1} lines`);
  await keystrokes(folder, text, runs);
  await memory(folder, text);
}

async function keystrokes(folder, text, runs) {
  const servers = { "kwfix --server": [process.execPath, KWFIX, "--server"] };
  if (versionOf("ruff")) servers["ruff server"] = ["ruff", "server"];
  const times = { "kwfix --check": [] };
  for (let round = 0; round < runs; round++) {
    const { seconds } = run(process.execPath, [KWFIX, "--check", "edited.py"], { cwd: folder, statuses: [1] });
    times["kwfix --check"].push(1000 * seconds);
    // A new server each time, so that its slow first answers count.
    for (const [name, command] of Object.entries(servers)) {
      const editor = await openEditor(command, folder, text);
      for (let length = 1; length <= KEYSTROKES_PER_RUN; length++) {
        const start = performance.now();
        const diagnostics = await editor.setLastLine("x".repeat(length));
        (times[name] ??= []).push(performance.now() - start);
        if (diagnostics.length === 0) throw new Error(`${name} found nothing`);
      }
      await editor.quit();
    }
  }
  const cold = median(times["kwfix --check"]);
  for (const [name, all] of Object.entries(times)) {
    const slow = all.toSorted((a, b) => a - b)[Math.floor(0.95 * all.length)];
    const columns = [median(all), slow].map((time) => `${time.toFixed(1).padStart(7)} ms`);
    console.log(`${name.padEnd(16)} ${columns.join("   95%:")}   ${(median(all) / cold).toFixed(2)} × kwfix --check`);
  }
}

async function memory(folder, text) {
  const command = [process.execPath, "--expose-gc", "--require", "./probe.cjs", KWFIX, "--server"];
  const editor = await openEditor(command, folder, text);
  const lines = typedLines();
  for (let edits = 1; edits <= EDITS_FOR_MEMORY.at(-1); edits++) {
    await editor.setLastLine(lines.next().value);
    if (!EDITS_FOR_MEMORY.includes(edits)) continue;
    editor.process.kill("SIGUSR2");
    const { heapUsed, rss } = JSON.parse(await once(editor.process.stderr, "data"));
    const [heap, resident] = [heapUsed, rss].map((bytes) => (bytes / 2 ** 20).toFixed(1));
    console.log(`${String(edits).padStart(6)} edits   ${heap} MiB of live heap   ${resident} MiB resident (one run)`);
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
async function openEditor([program, ...args], folder, text) {
  const child = spawn(program, args, { cwd: folder, env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined } });
  const connection = createMessageConnection(child.stdout, child.stdin);
  connection.onRequest(() => null);
  connection.listen();
  const uri = pathToFileURL(join(folder, "edited.py")).href;
  const pull = async () => (await connection.sendRequest("textDocument/diagnostic", { textDocument: { uri } })).items;

  const workspaceFolders = [{ uri: pathToFileURL(folder).href, name: "bench" }];
  const capabilities = { textDocument: { diagnostic: {} } };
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
    async quit() {
      await connection.sendRequest("shutdown");
      await Promise.all([once(child, "exit"), connection.sendNotification("exit")]);
    },
  };
}
