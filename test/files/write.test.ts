import * as fs from "node:fs";
import { expect, test } from "vitest";
import { writeAtomically } from "../../src/files/disk/write.js";
import { IS_ROOT, NEW, OLD, Project } from "../support/command.js";

test("keeps the mode and the owner", () => {
  const project = new Project({ "a.py": OLD });
  if (IS_ROOT) fs.chownSync(project.path("a.py"), 1234, 5678);
  fs.chmodSync(project.path("a.py"), 0o4751);
  const { mode, uid, gid } = fs.statSync(project.path("a.py"));
  project.run(["a.py"]);
  expect(project.read("a.py")).toBe(NEW);
  expect(fs.statSync(project.path("a.py"))).toMatchObject({ mode, uid, gid });
});

test.runIf(IS_ROOT)("refuses a file whose owner cannot be kept", () => {
  const hook = 'require("node:fs").fchownSync = () => { throw new Error("not permitted"); };';
  const env = { NODE_OPTIONS: `--require ${new Project({ "hook.cjs": hook }).path("hook.cjs")}` };
  const project = new Project({ "a.py": OLD });
  fs.chownSync(project.path("a.py"), 1234, 5678);
  expect(project.run(["a.py"], { env }).stderr).toContain("owner and group cannot be kept");
  expect([fs.readdirSync(project.root), project.read("a.py")]).toEqual([["a.py"], OLD]);
});

test("writes through a symlink, and once for a file reached by several paths", () => {
  const project = new Project({ "src/a.py": OLD });
  fs.symlinkSync("src/a.py", project.path("link.py"));
  fs.symlinkSync("src", project.path("folder"));
  const { summary } = project.report(["link.py", ".", "src", "folder", "folder/a.py", "src/../src/a.py"]);
  expect(summary).toEqual({ files: 1, changed: 1, fixed: 1, left: 0, errors: 0, notCompiling: 0 });
  expect([fs.readlinkSync(project.path("link.py")), project.read("src/a.py")]).toEqual(["src/a.py", NEW]);
});

test("refuses a read-only file, and does not count its fix as applied", () => {
  const project = new Project({ "a.py": OLD });
  fs.chmodSync(project.path("a.py"), 0o444);
  expect(project.report(["."])).toMatchObject({
    status: 2,
    findings: [{ applied: false }],
    errors: [{ path: "a.py", message: "cannot write: the file is read-only" }],
    summary: { changed: 0, fixed: 0, left: 1 },
  });
  expect(project.read("a.py")).toBe(OLD);
});

test("refuses a file that changed after it was read", () => {
  const project = new Project({ "a.py": "edited" });
  const change = { before: Buffer.from("before"), after: Buffer.from("after") };
  expect(() => writeAtomically(project.path("a.py"), change)).toThrow("the file changed after it was read");
  expect([fs.readdirSync(project.root), project.read("a.py")]).toEqual([["a.py"], "edited"]);
});

test("a write that runs out of room leaves the old file and no other", () => {
  const large = `${OLD}\n${"# filler\n".repeat(2000)}`;
  const project = new Project({ "large.py": large, "small.py": OLD });
  const { status, stderr } = project.shell("ulimit -f 4; kwfix .");
  expect([status, stderr]).toEqual([2, expect.stringContaining("large.py: cannot write: file too large")]);
  expect(fs.readdirSync(project.root).map((name) => project.read(name))).toEqual([large, NEW]);
});

test.skipIf(IS_ROOT)("reports a file or folder that it may not read", () => {
  const project = new Project({ "closed.py": OLD, "open.py": OLD });
  fs.chmodSync(project.path("closed.py"), 0o200);
  fs.mkdirSync(project.path("folder"), 0o300);
  const { errors } = project.report(["."]);
  fs.chmodSync(project.path("folder"), 0o700);
  expect(errors).toEqual(
    ["closed.py", "folder"].map((path) => ({ path, line: null, message: "cannot read: permission denied" })),
  );
  expect(project.read("open.py")).toBe(NEW);
});
