// Drives the packed extension in a real VS Code. KWFIX_SCREENSHOTS names a folder for a picture of each step.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, expect, test as anyTest, vi } from "vitest";
import { startEditor } from "./code-server.js";

const test = anyTest.runIf(spawnSync("bash", ["-c", "hash code-server chromium"]).status === 0);

const SLOWLY = { timeout: 60_000, interval: 100 };
const OLD = '"Hello, {name}".format(**locals())';
const NEW = '"Hello, {name}".format_map(locals())';

const MENU = `from kitchen import bake


def order(name):
    bake(max-temp=220)
    return ${OLD}
`;
const CELLS = ["%time 1\nfrom kitchen import bake", "bake(max-temp=1)", `name = 1\n${OLD}`, OLD];
const notebook = (...sources: string[]) =>
  JSON.stringify({
    nbformat: 4,
    nbformat_minor: 4,
    metadata: { language_info: { name: "python" } },
    cells: [
      { cell_type: "markdown", metadata: {}, source: "Notes" },
      ...sources.map((source) => ({
        cell_type: "code",
        metadata: source.endsWith("# fails") ? { tags: ["raises-exception"] } : {},
        execution_count: null,
        outputs: [],
        source,
      })),
    ],
  });

const FILES = {
  "pyproject.toml": "",
  "kitchen.py": "def bake(max_temp):\n    return max_temp\n",
  "menu.py": MENU,
  "pools/__init__.py": "",
  "pools/async.py": "size = 1\n",
  "app.py": "from pools.async import size\n",
  "sizes.ipynb": notebook("from pools.async import size"),
  "book.ipynb": notebook(...CELLS, `${OLD}  # fails`),
  "warm.py": "from oven import heat\nheat(max-temp=1)\n",
};

let editor, page;
const pathOf = (name: string) => join(editor.home, "bakery", name);
const read = (name: string) => readFileSync(pathOf(name), "utf8");
const cellsOf = (name: string) => JSON.parse(read(name)).cells.map(({ source }) => [source].flat().join(""));

beforeAll(async () => {
  editor = await startEditor();
  editor.write("bakery", FILES);
  page = await editor.open("bakery");
}, 300_000);
afterEach(({ task }) => screenshot(`after ${task.name}`));
afterAll(() => editor?.stop());

async function screenshot(name: string) {
  const folder = process.env.KWFIX_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`) });
}

async function openFile(name: string) {
  await page.getByRole("treeitem", { name, exact: true }).dblclick();
  await page.locator(".tab.active", { hasText: name }).waitFor();
}

/** Applies the quick fix with this title to the first error. */
async function quickFix(title: string, picture: string) {
  await page.locator(".squiggly-error").first().waitFor();
  // A window that is still being laid out may move the line from under the click.
  const openMenu = async () => {
    await page.keyboard.press("Escape");
    // The line's text lies over the squiggle.
    await page.locator(".squiggly-error").first().click({ force: true });
    await page
      .locator(".lightBulbWidget:visible, [class*=gutter-lightbulb]:visible")
      .first()
      .waitFor({ timeout: 10_000 });
    await page.keyboard.press("Control+.");
    await page.locator(".action-widget .monaco-list-row.focused", { hasText: title }).waitFor({ timeout: 10_000 });
  };
  await vi.waitFor(openMenu, SLOWLY);
  await screenshot(picture);
  await page.keyboard.press("Enter");
  await page.locator(".squiggly-error").first().waitFor({ state: "detached" });
}

test("a quick fix, and fix on save right after it", async () => {
  await openFile("menu.py");
  await quickFix("max_temp", "quick-fix");
  await page.keyboard.press("Control+s");
  await expect.poll(() => read("menu.py"), SLOWLY).toBe(MENU.replace("max-temp", "max_temp").replace(OLD, NEW));
});

test("a rename moves a module, and changes a notebook that is not open", async () => {
  await openFile("app.py");
  await quickFix("Rename", "rename");
  // VS Code saves the files of an edit that has several.
  await expect.poll(() => read("app.py"), SLOWLY).toBe("from pools.async_ import size\n");
  await expect.poll(() => cellsOf("sizes.ipynb")[1], SLOWLY).toBe("from pools.async_ import size");
  expect([existsSync(pathOf("pools/async.py")), read("pools/async_.py")]).toEqual([false, "size = 1\n"]);
});

test("callees are found in the environment that the Python extension selects", async () => {
  editor.write("env", { "bin/python": "", "lib/python3.12/site-packages/oven.py": "def heat(max_temp): pass\n" });
  await openFile("warm.py");
  await page.locator(".squiggly-error").waitFor();
  await page.keyboard.press("Control+Shift+m");
  const problems = page.locator(".markers-panel");
  await problems.getByText("could not find `oven`").waitFor();
  const settings = { "python.defaultInterpreterPath": join(editor.home, "env/bin/python") };
  editor.write("bakery", { ".vscode/settings.json": JSON.stringify(settings) });
  await problems.getByText("could not find `oven`").waitFor({ state: "detached" });
  await page.keyboard.press("Control+j");
  await quickFix("Write `max_temp`", "environment");
});

test("a cell of a notebook gets a quick fix, and the others are fixed once on saving", async () => {
  await openFile("book.ipynb");
  await quickFix("max_temp", "notebook");
  await page.keyboard.press("Control+s");
  const fixed = CELLS.map((cell) => cell.replace("max-temp", "max_temp").replace(OLD, NEW));
  await expect.poll(() => cellsOf("book.ipynb"), SLOWLY).toEqual(["Notes", ...fixed, `${OLD}  # fails`]);
});

test("the installed extension holds the packages that kwfix loads late, and has no settings", () => {
  const extensions = join(editor.home, "extensions");
  const installed = join(
    extensions,
    readdirSync(extensions).find((name) => name.startsWith("kwfix.")),
  );
  editor.write("late", {
    "environment.yml": "dependencies:\n  - python=3.12\n",
    "legacy.py": `# coding: cp1252\n${OLD}  # é\n`,
    "page.md": `\`\`\`python\n${OLD}\n\`\`\`\n`,
  });
  const command = [
    join(installed, "server/bin/kwfix.js"),
    "--check",
    "--output-format",
    "json",
    "legacy.py",
    "page.md",
  ];
  const { stdout } = spawnSync(process.execPath, command, { cwd: join(editor.home, "late"), encoding: "utf8" });
  expect(JSON.parse(stdout)).toMatchObject({ errors: [], findings: [{ path: "legacy.py" }, { path: "page.md" }] });
  expect(JSON.parse(readFileSync(join(installed, "package.json"), "utf8")).contributes).toBeUndefined();
});
