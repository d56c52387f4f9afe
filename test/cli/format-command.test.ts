import { once } from "node:events";
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { filesOf, NEW, OLD, Project, UNSAFE_OLD } from "../support/command.js";

const RECORD = `sh -c 'for path; do printf "%s\\0" "$path"; done >> seen; echo >> runs' sh`;
const seen = (project) => project.read("seen").split("\0").slice(0, -1);

test("runs after the fixes, on the changed files only, whatever their names", () => {
  const names = ["$(touch run).py", "-x.py", "@x.py", 'a b/it\'s "x".py', "new\nline.py"];
  const project = new Project({ ...filesOf(names), "clean.py": "x = 1\n", "left.py": UNSAFE_OLD });
  const { status } = project.run(["--format-command", `cat "$@" > copy && ${RECORD} "$@"`, "."]);
  expect([status, seen(project)]).toEqual([0, names.map((name) => `./${name}`)]);
  expect(project.read("copy")).toBe(`${NEW}\n`.repeat(names.length));
  expect(existsSync(project.path("run"))).toBe(false);
  expect(project.run(["--format-command", "false", "."]).status).toBe(0);
});

test("splits a long list of files over several runs", () => {
  const folder = `${"d".repeat(200)}/`.repeat(3);
  const names = Array.from({ length: 250 }, (_, index) => `${folder}${1000 + index}.py`);
  const project = new Project(filesOf(names));
  expect(project.run(["-q", "--format-command", RECORD, "."]).status).toBe(0);
  expect([seen(project), project.read("runs")]).toEqual([names.map((name) => `./${name}`), "\n\n"]);
});

test("a failure comes with the command's output, and the fixes stay", () => {
  const project = new Project(filesOf(["a.py", "b.py"]));
  const flags = ["--format-command", 'echo "no" "$@"; exit 3'];
  const message = "format command failed with exit status 3; the fixes are written";
  const { status, stderr } = project.run([...flags, "a.py"]);
  expect([status, project.read("a.py")]).toEqual([2, `${NEW}\n`]);
  expect(stderr).toContain(`${message}\n  | no ./a.py\n`);
  expect(project.report([...flags, "b.py"])).toMatchObject({
    status: 2,
    errors: [{ message: `${message}\nno ./b.py` }],
  });
});

test("ends with kwfix", async () => {
  const project = new Project(filesOf(["a.py"]));
  const child = project.start([
    "--format-command",
    `trap 'touch ended' TERM; touch began; sleep 20 & wait; : "$@"`,
    ".",
  ]);
  await vi.waitUntil(() => existsSync(project.path("began")), 20_000);
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([130, null]);
  await vi.waitUntil(() => existsSync(project.path("ended")), 10_000);
});

test.each([1, 2])("one that ignores SIGTERM is gone when kwfix ends, after %i signals", async (count) => {
  const project = new Project(filesOf(["a.py"]));
  const loop = 'for n in $(seq 400); do echo >> written; sleep 0.05; done; : "$@"';
  const child = project.start(["--format-command", `trap 'touch told' TERM; ${loop}`, "."]);
  const closed = once(child, "close");
  await vi.waitUntil(() => existsSync(project.path("written")), 20_000);
  child.kill("SIGINT");
  await vi.waitUntil(() => existsSync(project.path("told")), 10_000);
  if (count === 2) child.kill("SIGINT");
  expect(await closed).toEqual([130, null]);
  const written = project.read("written");
  await setTimeout(200);
  expect(project.read("written")).toBe(written);
});

test.each([
  [["fmt", "--diff", "."], "--diff writes no files"],
  [["fmt", "--check", "."], "--check writes no files"],
  [["fmt", "-"], "pipe the output into the formatter"],
  [[" ", "."], "needs a value"],
  [["fmt;", "."], "the paths cannot follow it"],
  [["fmt # quietly", "."], "the paths cannot follow it"],
  [["fmt", "batch", "--diff", "."], "--diff writes no files"],
])("refuses %j", (args, message) => {
  const project = new Project(filesOf(["a.py"]));
  const { status, stderr } = project.run(["--format-command", ...args]);
  expect([status, project.read("a.py")]).toEqual([2, `${OLD}\n`]);
  expect(stderr).toContain(message);
});

test("a configuration file cannot name a command", () => {
  const project = new Project({ "a.py": OLD, "pyproject.toml": '[tool.kwfix]\nformat-command = "touch ran"\n' });
  expect([project.run(["."]).status, existsSync(project.path("ran"))]).toEqual([2, false]);
});
