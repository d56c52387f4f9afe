// With `process.platform` set to Windows. scripts/wine.js runs the same on Node for Windows.
import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { filesOf, OLD, Project } from "../support/command.js";

function onWindows(names: string[]) {
  const project = new Project({
    ...filesOf(names),
    "windows.cjs": 'Object.defineProperty(process, "platform", { value: "win32" });',
  });
  return { project, env: { NODE_OPTIONS: `--require=${project.path("windows.cjs")}` } };
}

test("wildcards are expanded as a shell would", () => {
  const { project, env } = onWindows(["src/a.py", "src/B.PY", "src/.hidden.py", "src/[x]/deep/c.py", "other.py"]);
  expect(project.flagged(["src\\*.py"], { env })).toEqual(["src/B.PY", "src/a.py"]);
  expect(project.flagged(["s?c/**/c.py", "src/[x]*\\"], { env })).toEqual(["src/[x]/deep/c.py"]);
  project.write({ "src/[x]/notes.txt": `${OLD}\n` });
  expect(project.flagged(["src\\[x]\\**"], { env })).toEqual(["src/[x]/deep/c.py"]);
  expect(project.run(["*.pyi"], { env })).toMatchObject({ status: 2, stderr: expect.stringContaining("*.pyi") });
});

test("a pattern may have backslashes, and any case", () => {
  const { project, env } = onWindows(["src/pkg/a.py", "src/b.py", "[c].py"]);
  for (const pattern of ["src\\Pkg", ".\\src\\pkg\\"]) {
    expect(project.flagged(["--extend-exclude", `${pattern},\\[c\\].py`, "."], { env })).toEqual(["src/b.py"]);
  }
});

test("the formatter runs in cmd, with the paths in a variable", () => {
  const { project, env } = onWindows(["%OS% & a.py", "b.py"]);
  project.write({ shell: '#!/bin/sh\nprintf "%s\\n" "$@" "$KWFIX_PATHS" > seen\n' });
  chmodSync(project.path("shell"), 0o755);
  const { status } = project.run(["--format-command", "fmt -q", "."], { env: { ...env, comspec: "./shell" } });
  expect([status, project.read("seen")]).toEqual([0, '-c\nfmt -q %KWFIX_PATHS%\n"./"%"OS"%" & a.py" "./b.py"\n']);
});
