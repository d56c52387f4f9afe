import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { NEW, OLD, Project } from "../support/command.js";

const ROOT = join(import.meta.dirname, "../..");

test("a fresh clone fetches only what the build needs, at the locked versions", { timeout: 300_000 }, () => {
  const clone = new Project();
  const names = ["bin", "fixtures/input", "scripts", "src", "package.json", "package-lock.json", "tsconfig.json"];
  for (const name of names) cpSync(join(ROOT, name), clone.path(name), { recursive: true });
  // This is all that npm and pip run in their clone.
  const env = { ...process.env, npm_config_prefer_offline: "true" };
  execFileSync(process.execPath, ["scripts/prepare.js"], { cwd: clone.root, env, stdio: "pipe" });

  expect(clone.exec(process.execPath, ["bin/kwfix.js", "-"], { input: OLD }).stdout).toBe(NEW);
  expect(["eslint", "prettier", "vitest"].filter((it) => existsSync(clone.path(`node_modules/${it}`)))).toEqual([]);
  expect(readdirSync(clone.path("node_modules")).length).toBeLessThan(70);
  const { packages } = JSON.parse(clone.read("package-lock.json"));
  expect(packages[""].devDependencies).toHaveProperty("vitest");
  for (const [folder, { version }] of Object.entries(
    JSON.parse(clone.read("node_modules/.package-lock.json")).packages,
  ))
    expect(version, folder).toBe(packages[folder].version);
});
