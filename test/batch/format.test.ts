import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { AFTER, BEFORE, Fleet } from "./fleet.js";

function fleetWithSamples() {
  const fleet = new Fleet();
  cpSync(fileURLToPath(new URL("samples/format-1", import.meta.url)), fleet.root, { recursive: true });
  return fleet;
}

test("--resume finishes a killed run of format 1", () => {
  const fleet = fleetWithSamples();
  cpSync(fleet.path("killed"), fleet.path("out"), { recursive: true });
  fleet.write({ "halfway/a.py": AFTER, "halfway/b.py": BEFORE, "missing/a.py": BEFORE });

  const { repos } = fleet.batch(["done", "tidy", "missing", "halfway", "--resume"]);
  expect(repos).toMatchObject([
    {
      repo: "done",
      status: "changed",
      findings: [{ applied: true }, { applied: false, fix: "unsafe" }],
      errors: [{ path: "broken.py" }],
    },
    { repo: "tidy", status: "unchanged" },
    { repo: "missing", status: "changed" },
    { repo: "halfway", status: "changed", summary: { changed: 2 } },
  ]);
  expect(fleet.read("halfway/b.py")).toBe(AFTER);
  expect(fleet.bytes(`out/${repos[0].patch}`)).toEqual(fleet.bytes("killed/patches/done.patch"));
});

test("--merge reads every field and patch of format 1", () => {
  const fleet = fleetWithSamples();
  const { repos, statuses } = fleet.batch(["--merge", "shard-1", "shard-2"]);
  expect(statuses).toEqual(["changed", "failed", "changed"]);
  for (const shard of ["shard-1", "shard-2"]) {
    for (const stored of JSON.parse(fleet.read(`${shard}/report.json`)).repos) {
      expect(repos.find((entry) => entry.repo === stored.repo)).toMatchObject(stored);
      if (stored.patch) expect(fleet.bytes(`out/${stored.patch}`)).toEqual(fleet.bytes(`${shard}/${stored.patch}`));
    }
  }
});

test("--merge reports what a killed run did not finish", () => {
  const { status, repos } = fleetWithSamples().batch(["--merge", "killed"]);
  expect([status, repos[3].reason]).toEqual([2, "not finished; run again with --resume"]);
});

test("a later format is refused, and never overwritten", () => {
  const fleet = new Fleet();
  fleet.write({ "later/run.json": '{ "format": 2 }', "app/a.py": BEFORE });
  for (const args of ["app --out later --resume", "app --out later", "--merge later"]) {
    const { status, stderr } = fleet.run(["batch", ...args.split(" ")]);
    expect([status, stderr]).toEqual([2, expect.stringContaining("later/run.json: format 2 is from a later kwfix")]);
  }
  expect([fleet.read("later/run.json"), fleet.read("app/a.py")]).toEqual(['{ "format": 2 }', BEFORE]);
});
