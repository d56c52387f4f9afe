import { expect, test } from "vitest";
import { Fleet } from "../batch/fleet.js";
import { OLD, Project } from "../support/command.js";

const FILES = {
  "mended.py": "f(a-b=1)\n",
  "left.py": "f(a-b=1, a-b=2)\ng(c-d=1, c-d=2)\n",
  "silenced.py": "f(a-b=1, a-b=2)  # kwfix: ignore\n",
  "unparsed.py": `${OLD}\nif x\n`,
  "compiles.py": "y = unknown.format(**locals())\n",
};

test("the summary and JSON count the files that still do not compile", () => {
  const project = new Project(FILES);
  expect(project.run(["--check", "."]).stderr).toContain("\n2 files would still not compile.\n");
  const { summary, findings } = project.report(["--check", "."]);
  expect(summary.notCompiling).toBe(2);
  expect(new Set(findings.filter((it) => it.isSyntaxError).map((it) => it.path))).toEqual(
    new Set(["left.py", "mended.py"]),
  );
  expect(project.run(["left.py"]).stderr).toContain("\n1 file still does not compile.\n");
  expect(project.run(["mended.py", "compiles.py"]).stderr).not.toContain("not compile");
});

test("so do the reports of a batch, where a failed repository has nothing mended", () => {
  const fleet = new Fleet();
  fleet.repo("app", FILES);
  const { stdout, stderr, repos } = fleet.batch(["app", "--branch", "fix"]);
  expect(repos[0].summary.notCompiling).toBe(2);
  expect(stdout).toMatch(/files not compiling {2}branch\napp .* 2 {2}fix at/);
  expect(stderr).toContain("2 files still do not compile.");
  expect(fleet.read("out/report.md")).toContain("2 files still do not compile.");
  expect(fleet.batch(["app", "--branch", "other", "--verify", "false"]).repos[0].summary.notCompiling).toBe(3);
});

test("the review does not offer to silence a syntax error", () => {
  const project = new Project({ "a.py": "f(a-b=1)\n" });
  const { screen } = project.runInTerminal(["-i", "--no-color", "."], ["i\n", "n\n"]);
  expect(screen.match(/\[y,n,a,d,r,s,q,\?\]/g)).toHaveLength(2);
  expect([project.read("a.py"), screen]).toEqual(["f(a-b=1)\n", expect.stringContaining("still does not compile")]);
});
