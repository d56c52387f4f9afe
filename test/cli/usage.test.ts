import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseCommandLine } from "../../src/cli/command-line.js";
import { FIX_FLAGS } from "../../src/cli/flags.js";
import { RULES } from "../../src/engine/catalog.js";
import { filesOf, OLD, Project } from "../support/command.js";

const readFromRoot = (name: string) => readFileSync(new URL(`../../${name}`, import.meta.url), "utf8");

test("without a path, prints the usage on stderr and exits 2", () => {
  expect(new Project().run([])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("Usage:") });
});

test("the help and the manual name every flag", () => {
  const { status, stdout } = new Project().run(["--help"]);
  expect(status).toBe(0);
  for (const name of Object.keys(FIX_FLAGS)) {
    expect(stdout).toContain(`--${name}`);
    expect(readFromRoot("docs/command-line.md")).toContain(`--${name}`);
  }
});

test.each([
  [[], ["diff", "check", "unsafe-fixes", "assume", "target-version", "interactive"]],
  [["batch"], ["from", "branch", "out", "diff", "check", "unsafe-fixes", "assume", "target-version"]],
])("the help of %j starts with the flags that most people need", (command, flags) => {
  const [, , firstGroup] = new Project().run([...command, "--help"]).stdout.split("\n\n");
  expect(firstGroup.match(/(?<=^ +(-\w, )?--)[\w-]+/gm)).toEqual(flags);
});

test("--version is that of the package", () => {
  expect(new Project().run(["--version"]).stdout).toBe(`kwfix ${JSON.parse(readFromRoot("package.json")).version}\n`);
});

test.each([
  ["--dif", 'unknown flag "--dif"; did you mean "--diff"?'],
  ["--select format_map", '--select: unknown rule "format_map"; did you mean "format-map"?'],
  ["--select=", "--select needs a rule"],
  ["--exclude --diff", "--exclude needs a value"],
  ["--exclude --dif", 'unknown flag "--dif"'],
  ["--no-select", 'unknown flag "--no-select"'],
  ["--unsafeFixes", 'did you mean "--unsafe-fixes"?'],
  ["--out x", 'unknown flag "--out"'],
  ["--constructor", 'unknown flag "--constructor"'],
  ["--get-yargs-completions", "unknown flag"],
  ["-i2", 'unknown flag "-2"'],
  ["-j -q", "-j needs a value"],
  ["--no-diff=1", "--no-diff takes no value"],
  ["--completion bash", "--completion takes no paths"],
  ["--check=no", "--check takes no value"],
  ["--output-format xml", "choose from text, json, sarif, github"],
  ["--jobs 0", "--jobs needs a whole number"],
  ["--guard-calls f()", '--guard-calls: "f()" is not a name'],
  ["--rename async", '--rename: "async" is not OLD=NEW'],
  ["--rename=", "--rename needs OLD=NEW"],
  ["--rename wait=block", '"wait" is not a reserved word'],
  ["--rename async=await", '"await" cannot be a name'],
  ["--rename async=a-b", '"a-b" cannot be a name'],
  ["--rename async=a --rename async=b", '"async" is given two new names'],
  ["--rename async=a,await=a", 'two words cannot both become "a"'],
  ["--extend-safe-fixes fstring", '--extend-safe-fixes: unknown rule "fstring"'],
  ["check", "use --check"],
  ["--unsafe-fixes diff", "use --diff"],
  ["fix", "leave the word out"],
  ["format", "use --format-command"],
  ["batch check .", "use --check"],
  ["--isolated --config x.toml", "cannot be combined"],
  ["-", "cannot be combined with other paths"],
  ["--stdin-filename b.py", 'needs the path "-"'],
  ["--interactive", "--interactive needs a terminal"],
])("%s is a usage error, and nothing is written", (flags, message) => {
  const project = new Project({ "a.py": OLD });
  const result = project.run([...flags.split(" "), "a.py"]);
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  expect(project.read("a.py")).toBe(OLD);
});

test("a folder named like another tool's command is a path", () => {
  expect(new Project(filesOf(["check/a.py"])).flagged(["check"])).toEqual(["check/a.py"]);
});

test("a flag never swallows the paths after it", () => {
  const project = new Project(filesOf(["true/a.py", "010/a.py", "rules/a.py", "-odd/a.py"]));
  const args = ["--select", "format-map", "010", "--unsafe-fixes", "true", "./rules", "--", "-odd"];
  const { stdout } = project.run(["--check", "--quiet", ...args]);
  expect(stdout.match(/^[^:]+/gm)?.slice(0, 4)).toEqual(["-odd/a.py", "010/a.py", "rules/a.py", "true/a.py"]);
});

test.each([
  [
    "010 1.10 1e3 - help completion",
    { command: "fix", positionals: ["010", "1.10", "1e3", "-", "help", "completion"] },
  ],
  ["-- batch --diff --", { command: "fix", positionals: ["batch", "--diff", "--"] }],
  ["a batch", { command: "fix", positionals: ["a", "batch"] }],
  ["--config batch a", { command: "fix", flags: { config: "batch" }, positionals: ["a"] }],
  ["--diff false --no-check", { command: "fix", flags: { diff: true, check: false }, positionals: ["false"] }],
  ["--dry-run --no-diff -j 1 --jobs=02", { command: "fix", flags: { diff: false, jobs: "02" } }],
  ["-qvj2", { command: "fix", flags: { quiet: true, verbose: true, jobs: "2" } }],
  ['--exclude - --exclude=-a=b --exclude="c"', { command: "fix", flags: { exclude: ["-", "-a=b", '"c"'] } }],
  ["--push -mFix batch rules", { command: "batch", flags: { push: true, message: "Fix" }, positionals: ["rules"] }],
  ["--color rules -- x", { command: "rules", flags: { color: true }, positionals: ["x"] }],
])("reads %s", (words, expected) => {
  expect(parseCommandLine(words.split(" "))).toEqual({ flags: {}, positionals: [], ...expected });
});

test("rules are selected by comma-separated and repeated flags", () => {
  const flags = ["--select", "format-map,dict-literal", "--select", "failing-call", "--extend-select", "f-string"];
  const { stderr } = new Project({ "a.py": "" }).run([...flags, "--ignore", "format-map", "--verbose", "."]);
  expect(stderr.match(/^\S+(?= +0 +0$)/gm)?.sort()).toEqual(["dict-literal", "f-string", "failing-call"]);
});

test("`rules` lists every rule, and explains one", () => {
  const project = new Project();
  const { stdout } = project.run(["rules"]);
  for (const { summary } of RULES) expect(stdout).toContain(summary);
  expect(project.run(["rules", "format-map"]).stdout).toMatch(/Before:\n[^]*\.format\(\*\*[^]*After:\n[^]*format_map/);
  expect(project.run(["rules", "formatmap"])).toMatchObject({
    status: 2,
    stderr: 'error: unknown rule "formatmap"; did you mean "format-map"?\n',
  });
});
