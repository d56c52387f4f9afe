import { spawnSync } from "node:child_process";
import { readdirSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { BIN, filesOf } from "../support/command.js";
import { Fleet } from "./fleet.js";

const HAS_GNU_PARALLEL = spawnSync("parallel", ["--version"], { encoding: "utf8" }).stdout?.includes("GNU parallel");
const NAMES = ["x/app", "y/app", "z/app", ...Array.from({ length: 9 }, (_, index) => `service-${index}`)];
const SHARDS = ["shards/1", "shards/2", "shards/3"];

function fleetOfFolders() {
  const fleet = new Fleet();
  fleet.write({ ...filesOf(NAMES.map((name, index) => `${name}/m${index}.py`)), list: NAMES.join("\n") });
  return fleet;
}

function runShard(fleet, index, flags = ["--from", "list"]) {
  return fleet.report(["batch", ...flags, "--check", "--shard", `${index}/3`, "--out", `shards/${index}`]);
}

function published(fleet) {
  const patches = readdirSync(fleet.path("out/patches")).map((name) => `patches/${name}`);
  return Object.fromEntries(["report.json", "report.md", ...patches].map((name) => [name, fleet.read(`out/${name}`)]));
}

test.skipIf(!HAS_GNU_PARALLEL)("shards under GNU parallel merge into what one run gives", () => {
  const fleet = fleetOfFolders();
  const urls = ["p/api", "q/api", "web"].map((name) => fleet.remote(name));
  fleet.write({ list: [...NAMES, ...urls].join("\n") });
  const shard = [process.execPath, BIN, "batch", "--from", "list", "--diff", "--shard", "{}/3", "--out", "shards/{}"];
  expect(fleet.exec("parallel", ["--quote", "--jobs", "3", ...shard, ":::", "1", "2", "3"]).status).toBe(0);
  expect(fleet.batch(["--merge", ...SHARDS.toReversed()]).status).toBe(0);
  const merged = published(fleet);

  rmSync(fleet.path("out"), { recursive: true });
  expect(fleet.batch(["--from", "list", "--diff"]).repos).toHaveLength(15);
  expect(merged).toEqual(published(fleet));
});

test("shards split the list, the same way in any order, and a merge notices a missing one", () => {
  const fleet = fleetOfFolders();
  const members = (report) => report.repos.map((entry) => entry.repo).sort();
  const parts = [1, 2, 3].map((index) => members(runShard(fleet, index)));
  expect(parts.flat().sort()).toEqual(NAMES.toSorted());
  expect(parts.every((part) => part.length > 0)).toBe(true);
  expect(members(runShard(fleet, 2, NAMES.toReversed()))).toEqual(parts[1]);

  const whole = fleet.batch(["--merge", ...SHARDS, "shards/1", "--check"]);
  expect([whole.status, members(whole)]).toEqual([1, NAMES.toSorted()]);
  const partial = fleet.batch(["--merge", "shards/1", "shards/3"]);
  expect([partial.status, members(partial)]).toEqual([2, [...parts[0], ...parts[2]].sort()]);
  for (const text of [partial.stderr, fleet.read("out/report.md")]) expect(text).toContain("shard 2 of 3 is missing");
});

test("an empty shard succeeds", () => {
  const fleet = fleetOfFolders();
  const statuses = [1, 2, 3].map((index) => runShard(fleet, index, ["x/app"]).status);
  expect(statuses.sort()).toEqual([0, 0, 1]);
  expect(fleet.batch(["--merge", ...SHARDS])).toMatchObject({ status: 0, statuses: ["changed"] });
});

test("a merge of separate runs keeps patches of the same name apart", () => {
  const fleet = fleetOfFolders();
  for (const team of ["x", "y"]) fleet.run(["batch", `${team}/app`, "--diff", "--out", `of-${team}`]);
  const { repos } = fleet.batch(["--merge", "of-x", "of-y"]);
  expect(repos.map((entry) => fleet.read(`out/${entry.patch}`).slice(6, 11))).toEqual(["m0.py", "m1.py"]);
});

test("a merge refuses folders that do not belong together, and leaves --out as it was", () => {
  const fleet = fleetOfFolders();
  runShard(fleet, 1);
  runShard(fleet, 2, ["--from", "list", "--unsafe-fixes"]);
  fleet.batch(["x/app", "--diff"]);
  const before = published(fleet);
  for (const [folders, message] of [
    [["shards/1", "shards/2"], "differ in --unsafe-fixes"],
    [["shards/1", "x"], "x: not the --out folder of a batch run"],
    [["out"], "cannot merge a folder into itself"],
  ]) {
    expect(fleet.batch(["--merge", ...folders])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
  expect(published(fleet)).toEqual(before);
});

test.each(["id", "name"])("a run.json whose %s leads out of the folder is refused, and deletes nothing", (key) => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": "", "mine.json": "kept", "mine.patch": "kept" });
  fleet.batch(["app", "--diff"]);
  const manifest = JSON.parse(fleet.read("out/run.json"));
  manifest.repositories[0][key] = "../../mine";
  fleet.write({ "out/run.json": JSON.stringify(manifest) });
  const { status, stderr } = fleet.batch(["app", "--diff"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("not the record of a kwfix batch run")]);
  expect([fleet.read("mine.json"), fleet.read("mine.patch")]).toEqual(["kept", "kept"]);
});

test("of two runs of a shard, a merge takes the later, unless only the earlier finished", () => {
  const fleet = fleetOfFolders();
  const preview = (out) => fleet.run(["batch", "x/app", "y/app", "--diff", "--out", out]);
  preview("first");
  fleet.write({ "x/app/m0.py": "" });
  rmSync(fleet.path("y"), { recursive: true });
  preview("second");
  expect(fleet.batch(["--merge", "first", "second"]).statuses).toEqual(["unchanged", "changed"]);
});
