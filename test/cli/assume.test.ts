import { expect, test } from "vitest";
import { ASSUMPTIONS, fixSource } from "../../src/index.js";
import { Fleet } from "../batch/fleet.js";
import { Project } from "../support/command.js";

const KEY = "repo.save(dry-run=1)";
const LITERAL = 'repo.save(**{"dry-run": 1})';
const TYPE = "text.format(**locals())";
const BOTH = "repo.log(total-paid=0)";
const SOURCE = `def f(repo, text, total, paid):\n    ${[KEY, TYPE, BOTH].join("\n    ")}\n`;

test("a guess releases exactly the fixes that rest on nothing else", () => {
  const project = new Project({ "a.py": SOURCE });
  const { findings } = project.report([".", "--assume", "key-as-written"]);
  expect(findings.map(({ fix, assumptions, assumed }) => [fix, assumptions, assumed])).toEqual([
    ["safe", ["key-as-written"], ["key-as-written"]],
    ["unsafe", ["plain-type"], undefined],
    ["unsafe", ["key-as-written", "no-slip"], ["key-as-written"]],
  ]);
  expect(project.read("a.py")).toBe(SOURCE.replace(KEY, LITERAL));
});

test("the flag repeats, takes commas, and adds to the key", () => {
  const project = new Project({ "a.py": SOURCE, "pyproject.toml": '[tool.kwfix]\nassume = ["plain-type"]\n' });
  const { summary } = project.report([".", "--assume", "no-slip,python-3", "--assume", "key-as-written"]);
  expect(summary).toMatchObject({ fixed: 3, left: 0 });
});

test("an unknown name is an error that lists the names", async () => {
  const project = new Project({ "a.py": SOURCE, "b/a.py": "", "b/pyproject.toml": '[tool.kwfix]\nassume = ["all"]\n' });
  const names = ASSUMPTIONS.map(({ name }) => name).join(", ");
  for (const args of [["a.py", "--assume", "all"], ["b"]]) {
    expect(project.run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(names) });
  }
  await expect(fixSource("", { assume: ["all" as never] })).rejects.toThrow(names);
});

test("the summary names the flag for each count, and SARIF the guesses", () => {
  const project = new Project({ "a.py": SOURCE, "b.py": SOURCE.replace(TYPE, KEY) });
  const rows = project.run(["--check", "."]).stderr.match(/^ +\d+ +--assume \S+/gm);
  expect(rows).toEqual([
    "  3  --assume key-as-written",
    "  2  --assume key-as-written,no-slip",
    "  1  --assume plain-type",
  ]);
  const { runs } = JSON.parse(project.run(["--check", "a.py", "--output-format", "sarif"]).stdout);
  expect(runs[0].results[1].properties.assumptions).toEqual(["plain-type"]);
});

test("a review accepts a guess for the whole run", () => {
  const project = new Project({ "a.py": SOURCE, "b.py": SOURCE });
  project.runInTerminal(["-i", "."], ["g\n", "q\n"]);
  expect([project.read("a.py"), project.read("b.py")]).toEqual(Array(2).fill(SOURCE.replace(KEY, LITERAL)));
});

test("batch takes the flag, and its report lists what was accepted", () => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": SOURCE });
  fleet.batch(["app", "--diff", "--assume", "key-as-written"]);
  expect(fleet.read("out/report.md")).toContain("Accepted guesses: key-as-written (1 fix).");
  expect(fleet.read("out/report.md")).toContain("--assume no-slip");
});

test("kwfix rules lists the assumptions, and explains one", () => {
  const project = new Project();
  const list = project.run(["rules"]).stdout;
  for (const { summary } of ASSUMPTIONS) expect(list).toContain(summary);
  expect(project.run(["rules", "key-as-written"]).stdout).toContain('repo.save(**{"dry-run": True})');
});
