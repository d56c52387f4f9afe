import { isAscii } from "node:buffer";
import { cpSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { BIN, NEW, OLD, Project } from "../support/command.js";

/** A copy of the built package, with no node_modules. */
function installed() {
  const project = new Project();
  for (const name of ["bin", "dist", "package.json"]) {
    cpSync(join(dirname(BIN), "..", name), project.path(name), { recursive: true });
  }
  const cache = `dist/${readdirSync(project.path("dist")).find((name) => name.startsWith("cli.cjs.main."))}`;
  const node = (args: string[], env?: Record<string, string>) =>
    project.exec(process.execPath, args, { input: OLD, env });
  return { project, cache, node };
}

test("the package runs by itself, from its code cache", () => {
  const { node } = installed();
  expect(node(["-p", 'require("./bin/bundle.js").load().usedCache']).stdout).toBe("true\n");
  expect(node(["-p", 'require("./bin/bundle.js").load("worker").usedCache']).stdout).toBe("true\n");
  expect(node(["bin/kwfix.js", "-"]).stdout).toBe(NEW);
});

test("a cache that is cut short, or was made under other flags, is passed over and left alone", () => {
  const { project, cache, node } = installed();
  expect(node(["--no-opt", "bin/kwfix.js", "-"]).stdout).toBe(NEW);
  const whole = project.bytes(cache);
  for (const length of [whole.length - 1000, project.bytes("dist/cli.cjs").length + 8, 0]) {
    project.write({ [cache]: whole.subarray(0, length) });
    expect([node(["bin/kwfix.js", "-"]).stdout, project.bytes(cache).length]).toEqual([NEW, length]);
  }
});

test("a bundle that was edited does not run from the old cache", () => {
  const { project, node } = installed();
  project.write({ "dist/cli.cjs": project.read("dist/cli.cjs").replaceAll("Checked ", "Visited ") });
  expect(node(["bin/kwfix.js", "-"]).stderr).toContain("Visited 1 file");
});

test("the bundle is ASCII, which V8 keeps in one byte a character", () => {
  expect(isAscii(installed().project.bytes("dist/cli.cjs"))).toBe(true);
});

test("a cache with a zeroed block is passed over", () => {
  const { project, cache, node } = installed();
  const [whole, start] = [project.bytes(cache), project.bytes("dist/cli.cjs").length];
  for (const share of [0.01, 0.2, 0.45, 0.8]) {
    const at = Math.round(start + share * (whole.length - start));
    project.write({ [cache]: Buffer.from(whole).fill(0, at, at + 4096) });
    expect(node(["bin/kwfix.js", "-"])).toMatchObject({ status: 0, stdout: NEW });
  }
});

test("an old Node, or a clone that was never built, gets one line that says what is needed", () => {
  const { project, node } = installed();
  project.write({ "old.cjs": 'Object.defineProperty(process.versions, "node", { value: "18.20.4" });' });
  expect(node(["-r", "./old.cjs", "bin/kwfix.js", "-"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: kwfix needs Node 20\.19.* is 18\.20\.4\n$/),
  });
  // As 21, and 22.0 to 22.2.
  project.write({ "gap.cjs": "delete process.getBuiltinModule;" });
  expect(node(["-r", "./gap.cjs", "bin/kwfix.js", "-"]).stderr).toMatch(
    /^error: kwfix needs .* or 22\.3 or later, .*\n$/,
  );
  expect(JSON.parse(project.read("package.json")).engines.node).toBe("^20.19.0 || >=22.3.0");
  rmSync(project.path("dist"), { recursive: true });
  expect(node(["bin/kwfix.js", "-"])).toMatchObject({
    status: 2,
    stderr: `error: kwfix is not built; run \`npm install\` in ${project.root}\n`,
  });
});
