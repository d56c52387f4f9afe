import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { createVSIX } from "@vscode/vsce";
import { chromium } from "playwright-core";

const README = readFileSync(new URL("../README.md", import.meta.url), "utf8");
const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "chat.disableAIFeatures": true,
  "json.schemaDownload.enable": false,
  "git.enabled": false,
  "files.autoSave": "off",
  "editor.minimap.enabled": false,
  ...JSON.parse(README.split("```json")[1].split("```")[0]),
};

// The Python extension is in no package registry. This one has the same API, and selects what a setting names.
const PYTHON_EXTENSION = {
  "package.json": JSON.stringify({
    publisher: "ms-python",
    name: "python",
    version: "0.0.0",
    main: "main.js",
    files: ["main.js"],
    engines: { vscode: "^1.101.0" },
    activationEvents: ["onLanguage:python"],
    contributes: { configuration: { properties: { "python.defaultInterpreterPath": { default: "python" } } } },
  }),
  "main.js": `const { workspace } = require("vscode");
    exports.activate = () => ({ environments: {
      getActiveEnvironmentPath: (uri) => ({ path: workspace.getConfiguration("python", uri).defaultInterpreterPath }),
      onDidChangeActiveEnvironmentPath: workspace.onDidChangeConfiguration,
    } });`,
};

const FLAGS = ["telemetry", "update-check", "workspace-trust", "getting-started-override", "proxy"];

const which = (name: string) => execFileSync("which", [name], { encoding: "utf8" }).trim();

/** Builds the .vsix, installs it in a code-server outside the checkout, and starts that and a browser. */
export async function startEditor() {
  const home = realpathSync(mkdtempSync(join(tmpdir(), "kwfix-vscode-")));
  const write = (folder: string, files: Record<string, string>) => {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(home, folder, name)), { recursive: true });
      writeFileSync(join(home, folder, name), text);
    }
  };
  write("data/User", { "settings.json": JSON.stringify(SETTINGS) });
  write("python", PYTHON_EXTENSION);
  const lenient = { dependencies: false, allowMissingRepository: true, skipLicense: true };
  await createVSIX({ cwd: join(home, "python"), packagePath: join(home, "python.vsix"), ...lenient });
  execFileSync(process.execPath, [fileURLToPath(new URL("../build.js", import.meta.url)), join(home, "kwfix.vsix")]);

  // conda-forge's launcher takes the first Node on PATH, and needs the one beside it.
  const PATH = `${dirname(which("code-server"))}:${process.env.PATH}`;
  const options = { cwd: home, env: { PATH, HOME: home, EXTENSIONS_GALLERY: "{}" } };
  const folders = ["--user-data-dir", join(home, "data"), "--extensions-dir", join(home, "extensions")];
  execFileSync(
    "code-server",
    [...folders, "--install-extension", "kwfix.vsix", "--install-extension", "python.vsix"],
    options,
  );
  const flags = [...folders, "--bind-addr", "127.0.0.1:0", "--auth", "none", ...FLAGS.map((it) => `--disable-${it}`)];
  const browser = await chromium.launch({ executablePath: which("chromium") });
  // In a group of its own, so that its extension hosts end with it.
  const server = spawn("code-server", flags, { ...options, detached: true, stdio: ["ignore", "pipe", "ignore"] });
  const origin = await new Promise<string>((resolve, reject) => {
    server.on("exit", () => reject(new Error("code-server has ended")));
    createInterface(server.stdout).on("line", (line) => {
      const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(line) ?? [];
      if (address) resolve(address);
    });
  });

  return {
    home,
    write,
    /** A window on a folder of `home`. */
    async open(folder: string) {
      const context = await browser.newContext({ viewport: { width: 900, height: 480 } });
      await context.route(
        (url) => url.origin !== origin,
        (route) => route.abort(),
      );
      context.setDefaultTimeout(60_000);
      const page = await context.newPage();
      await page.goto(`${origin}/?folder=${join(home, folder)}`);
      return page;
    },
    async stop() {
      await browser.close();
      process.kill(-server.pid, "SIGKILL");
      await once(server, "exit");
      rmSync(home, { recursive: true, maxRetries: 5 });
    },
  };
}
