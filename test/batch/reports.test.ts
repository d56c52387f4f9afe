import { expect, test } from "vitest";
import { markdownReport } from "../../src/batch/report/markdown-report.js";
import { Report } from "../../src/batch/report/report.js";
import { asFailed, emptyEntry } from "../../src/batch/entry.js";
import { UNSAFE_OLD } from "../support/command.js";
import { BEFORE, Fleet } from "./fleet.js";

test("report.md has the totals, the table and what needs a person", () => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": BEFORE + `${UNSAFE_OLD}\n`.repeat(23), "tidy/a.py": "" });
  fleet.batch(["app", "tidy", "gone", "--diff"]);
  const lines = fleet.read("out/report.md").split("\n").filter(Boolean);
  expect(lines.slice(0, 13)).toEqual([
    "# kwfix batch",
    "**3 repositories: 1 would change, 1 unchanged, 1 failed.** Would fix 1 finding in 1 file: 23 left.",
    "23 unsafe fixes left: apply with --unsafe-fixes. To accept only some guesses:",
    expect.stringMatching(/^- 23 {2}--assume plain-type /),
    "| repository | status | files changed | fixes | findings left |",
    "| --- | --- | --: | --: | --: |",
    "| app | changed | 1 | 1 | 23 |",
    "| tidy | unchanged | 0 | 0 | 0 |",
    "| gone | **failed** | 0 | 0 | 0 |",
    "## Needs a person",
    "### gone",
    "**Failed:** no such folder",
    "### app",
  ]);
  expect(lines.slice(13)).toEqual([
    expect.stringMatching(
      /^- \*\*format-map\*\* at a\.py:2:.*\(assumes plain-type\) \(unsafe fix\)\. Likewise at .* and 17 more$/,
    ),
  ]);
});

test("names stay text in report.md and on the terminal", () => {
  const fleet = new Fleet();
  const name = "a|<img src=x>[l](u)`c`*e*\n# h\x1b[2J";
  fleet.write({ [`${name}/__init__.py`]: `${BEFORE}${UNSAFE_OLD}\n` });
  const { repos, stdout, stderr } = fleet.batch([name, "--check"]);
  const escaped = String.raw`a\|&lt;img src=x&gt;\[l\](u)${"\\`c\\`"}\*e\*\\x0a\# h\\x1b\[2J`;
  expect(fleet.read("out/report.md")).toContain(`\n| ${escaped} | changed | 1 | 1 | 1 |\n`);
  expect(fleet.read("out/report.md")).toContain(String.raw`at \_\_init\_\_.py:2`);
  expect(stdout + stderr).not.toContain("\x1b");
  expect(repos[0]).toMatchObject({ repo: name, patch: "patches/a-img-src-x-l-u-c-e-h-2J.patch" });
});

test("report.md stays within what GitHub accepts as a job summary", () => {
  const entries = Array.from({ length: 300 }, () => asFailed(emptyEntry("app"), `verify failed\n${"é".repeat(4000)}`));
  const markdown = [...markdownReport(new Report("branch", () => entries))].join("");
  expect(Buffer.byteLength(markdown)).toBeLessThan(2 ** 20);
  expect(markdown).toMatch(/`report.json` has all of it.\n$/);
});

test("JSON, SARIF and GitHub output cover every repository", () => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": BEFORE });
  const run = (format, mode) => fleet.batch(["app", "gone", mode, "--output-format", format]);

  expect(run("json", "--check")).toMatchObject({ stdout: fleet.read("out/report.json"), stderr: "" });
  expect(JSON.parse(run("json", "--diff").stderr)).toMatchObject({ version: 1, repos: [{}, { repo: "gone" }] });
  const [sarif] = JSON.parse(run("sarif", "--check").stdout).runs;
  expect(sarif.results[0].locations[0].physicalLocation.artifactLocation.uri).toBe("app/a.py");
  expect(sarif.invocations[0].toolExecutionNotifications).toMatchObject([{ message: { text: "no such folder" } }]);
  expect(run("github", "--check").stdout).toMatch(
    /^::error .*file=app\/a\.py,line=1.*\n::error .*gone: no such folder\n$/,
  );
});

test("--quiet prints only what failed", () => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": BEFORE });
  expect(fleet.batch(["app", "gone", "--quiet"])).toMatchObject({
    stdout: "",
    stderr: "error: gone: no such folder\n",
  });
});

test("on a terminal, progress is one line that is cleared before the table", () => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": BEFORE });
  const { screen } = fleet.runInTerminal(["batch", "app", "--no-color"]);
  expect(screen).toContain("\r\x1b[K[0/1] working on app\r");
  expect(screen).toContain("\r\x1b[Krepository ");
});

test("the totals count generated files, and a plain folder takes no configuration from above", () => {
  const fleet = new Fleet();
  fleet.write({ "plain/a.py": `# @generated\n${BEFORE}`, "pyproject.toml": '[tool.kwfix]\nignore = ["format-map"]\n' });
  const { repos, stderr } = fleet.batch(["plain", "--check", "--verbose"]);
  expect(repos[0]).toMatchObject({ generatedFiles: 1, skippedGenerated: ["a.py"] });
  expect(stderr).toContain("plain: Skipped the generated file a.py.\n");
  for (const text of [stderr, fleet.read("out/report.md")]) expect(text).toContain("Skipped 1 generated file");
});

test("the totals count the calls whose callee was not found", () => {
  const fleet = new Fleet();
  const call = "import ovens\novens.heat(max-temp=1)\n";
  fleet.write({ "a/a.py": call, "b/a.py": call, "c/a.py": call, "c/ovens.py": "def heat(max_temp): ...\n" });
  const { stderr } = fleet.batch(["a", "b", "c", "--diff"]);
  for (const text of [stderr, fleet.read("out/report.md")]) {
    expect(text).toMatch(/^2 calls whose callee kwfix could not find: .* --search-path\.$/m);
  }
});
