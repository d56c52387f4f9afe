import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { NEW, OLD, UNSAFE_OLD } from "../support/command.js";
import { AFTER, BEFORE, CLEAN, Fleet } from "./fleet.js";

test("a preview changes nothing, and its patch gives the bytes that rewriting does", () => {
  const fleet = new Fleet();
  const sources = (line) => ({
    "crlf.py": `import os\r\n${line}\r\n`,
    "deep/two words.py": line,
    "latin.py": Buffer.from(`# coding: latin-1\n# caf\xe9\n${line}\n`, "latin1"),
  });
  const url = fleet.remote("app", sources(OLD));
  fleet.repo("tidy", CLEAN);
  const before = fleet.state("app");

  const result = fleet.batch(["app", url, "tidy", "--diff"]);
  expect([result.status, result.statuses]).toEqual([0, ["changed", "changed", "unchanged"]]);
  expect(result.repos[2]).toMatchObject({ reason: null, patch: null, summary: { files: 1, changed: 0 } });
  expect(fleet.state("app")).toEqual(before);
  const patches = result.repos.slice(0, 2).map((entry) => fleet.read(`out/${entry.patch}`));
  expect(result.stdout).toBe(`# app\n${patches[0]}# ${url}\n${patches[0]}`);
  expect(patches[1]).toBe(patches[0]);

  fleet.git("app", "apply", fleet.path(`out/${result.repos[0].patch}`));
  for (const [name, content] of Object.entries(sources(NEW))) {
    expect(fleet.bytes(`app/${name}`)).toEqual(Buffer.from(content));
  }
});

test("--check lists the findings and exits 1, or 0 without any, and leaves nothing behind", () => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": BEFORE, "tidy/a.py": "x = 1\n" });
  const { status, stdout } = fleet.run(["batch", "app", "tidy", "--check"]);
  expect([status, fleet.read("app/a.py")]).toEqual([1, BEFORE]);
  expect(stdout).toMatch(/^app\/a\.py:1:\d+: format-map /);
  expect(fleet.run(["batch", "tidy", "--check"]).status).toBe(0);
  expect(readdirSync(fleet.path("tmp"))).toEqual([]);
});

test("by default, folders are rewritten in place and nothing is staged or committed", () => {
  const fleet = new Fleet();
  fleet.repo("app", { "a.py": BEFORE, "b.py": `${UNSAFE_OLD}\n`, "notes.txt": "old\n" });
  fleet.write({ "app/notes.txt": "new\n", "loose/a.py": BEFORE });
  const { status, stdout, stderr, repos } = fleet.batch(["app", "loose"]);
  expect([status, fleet.read("app/a.py"), fleet.read("loose/a.py")]).toEqual([0, AFTER, AFTER]);
  expect(fleet.git("app", "status", "--porcelain")).toBe(" M a.py\n M notes.txt\n");
  expect(repos[0].patch).toBe("patches/app.patch");
  expect(stdout).toMatch(/^repository +status +files changed +fixes +findings left\napp +changed +1 +1 +1\n/);
  expect(stderr).toMatch(/\[2\/2\] changed/);
  expect(stderr).toContain("2 repositories: 2 changed, 0 unchanged, 0 failed. Fixed 2 findings in 2 files: 1 left.");
});

test("uncommitted changes in a file to rewrite fail that checkout and leave all of it untouched", () => {
  const fleet = new Fleet();
  const dirty = ["modified", "staged", "untracked"];
  for (const name of dirty) fleet.repo(name, { "a.py": BEFORE, "src/é b.py": BEFORE });
  const edited = `${BEFORE}y = 2\n`;
  fleet.write({ "modified/src/é b.py": edited, "staged/src/é b.py": edited, "untracked/new/c.py": BEFORE });
  fleet.git("staged", "add", ".");
  const before = dirty.map((name) => fleet.state(name));

  const { status, repos } = fleet.batch([...dirty, "modified/src", fleet.repo("clean")]);
  expect(status).toBe(2);
  expect(repos.map((entry) => entry.reason)).toEqual([
    ...["src/é b.py", "src/é b.py", "new/c.py", "src/é b.py"].map(
      (file) => `uncommitted changes in ${file}; commit or stash them`,
    ),
    null,
  ]);
  expect(repos[0]).toMatchObject({ status: "failed", patch: null, summary: { changed: 0, fixed: 0, left: 2 } });
  expect(dirty.map((name) => fleet.state(name))).toEqual(before);
  expect(fleet.read("clean/a.py")).toBe(AFTER);
});

test("a checkout inside another is not part of it", () => {
  const fleet = new Fleet();
  fleet.repo("app");
  fleet.repo("app/lib");
  expect(fleet.batch(["app"]).repos[0].findings).toMatchObject([{ path: "a.py" }]);
  expect(fleet.read("app/lib/a.py")).toBe(BEFORE);
});
