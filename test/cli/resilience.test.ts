import { once } from "node:events";
import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { filesOf, NEW, numberedNames, OLD, Project } from "../support/command.js";

const fixes = (count: number) => `${OLD}\n`.repeat(count);
// With the usual heap, the main thread takes files up to 64 kB, a worker thread those up to 2 MB, and a subprocess the rest.
const padded = (bytes: number, line = OLD) => `${line}\n# ${"-".repeat(bytes)}\n${line}\n`;
const [FOR_THREAD, FOR_SUBPROCESS] = [100_000, 3_000_000];

/** Environment that runs `body` in each thread and process whenever it has opened a file called `name`. */
function onOpening(project: Project, name: string, body: string) {
  project.write({
    "hook.cjs": `
      const fs = require("fs");
      const isWorker = !require("worker_threads").isMainThread || process.send !== undefined;
      const { openSync } = fs;
      fs.openSync = (path, ...rest) => {
        if (String(path).endsWith(${JSON.stringify(name)})) { ${body} }
        return openSync(path, ...rest);
      };`,
  });
  return { NODE_OPTIONS: `--require ${project.path("hook.cjs")}` };
}

describe("output that is cut short exits 2", () => {
  test.each([
    "- < a.py > out",
    "--diff a.py > out",
    "--check a.py > out",
    "--check --output-format json a.py > out",
    "--diff --output-format json a.py 2> out",
    "--help > out",
    "batch --diff . > out",
    "batch --check --out results .",
    "--diff a.py > /dev/full",
    "--diff a.py 1< a.py",
  ])("%s", (command) => {
    expect(new Project({ "a.py": fixes(100) }).shell(`ulimit -f 1; kwfix ${command}`).status).toBe(2);
  });

  test("and says why", () => {
    const { stderr } = new Project({ "a.py": fixes(100) }).shell("ulimit -f 1; kwfix - < a.py > out");
    expect(stderr).toBe("error: cannot write the output: file too large\n");
  });
});

describe("a signal", () => {
  test.each([
    [["a.py"], FOR_THREAD, "SIGINT", 130],
    [["-j1", "a.py"], FOR_SUBPROCESS, "SIGTERM", 143],
    [["batch", "."], FOR_THREAD, "SIGTERM", 143],
    [["batch", "-j1", "."], FOR_SUBPROCESS, "SIGINT", 130],
  ] as const)("ends %j during an endless analysis of %i bytes", async (args, bytes, signal, status) => {
    const project = new Project({ "a.py": padded(bytes) });
    const env = onOpening(project, "a.py", 'if (isWorker) { fs.writeFileSync("started", ""); for (;;); }');
    const child = project.start([...args], env);
    const closed = once(child, "close");
    await expect.poll(() => existsSync(project.path("started")), { timeout: 60_000 }).toBe(true);
    child.kill(signal);
    expect((await closed)[0]).toBe(status);
    expect(project.read("a.py")).toBe(padded(bytes));
  });

  test("ends the analysis of stdin, and no source is printed", async () => {
    const child = new Project().start(["-"]);
    const [closed, stdout] = [once(child, "close"), child.stdout.toArray()];
    // More than a pipe holds, so kwfix is running once this is written.
    await new Promise((resolve) => child.stdin.end(fixes(60_000), () => setTimeout(resolve, 100)));
    child.kill("SIGINT");
    expect([(await closed)[0], await stdout]).toEqual([130, []]);
  });

  test("during the analysis of a small file comes before the write", () => {
    const project = new Project({ "a.py": OLD });
    const env = onOpening(project, "a.py", 'if (globalThis.seen) process.kill(process.pid, "SIGINT"); seen = true;');
    expect([project.run(["a.py"], { env }).status, project.read("a.py")]).toEqual([130, OLD]);
  });
});

describe("one file never ends the run", () => {
  const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=24" };
  const outOfMemory = (path: string) => ({ path, message: expect.stringContaining("ran out of memory") });

  test.each(["1", "2"])("when it runs out of memory with --jobs %s", (jobs) => {
    const large = { "b.py": fixes(70_000), "d.py": fixes(100_000) };
    const project = new Project({ ...large, "a.py": OLD, "c.py": padded(FOR_THREAD), "e.py": padded(FOR_SUBPROCESS) });
    expect(project.report(["--jobs", jobs, "."], { env: SMALL_HEAP })).toMatchObject({
      status: 2,
      errors: [outOfMemory("b.py"), outOfMemory("d.py")],
      summary: { files: 5, changed: 3 },
    });
    expect(project.read("b.py") === large["b.py"]).toBe(true);
    expect(project.read("e.py") === padded(FOR_SUBPROCESS, NEW)).toBe(true);
  });

  test("and stdin then comes back as it was", () => {
    const input = fixes(70_000);
    const { status, stdout, stderr } = new Project().run(["-"], { input, env: SMALL_HEAP });
    expect([status, stdout === input]).toEqual([2, true]);
    expect(stderr).toContain("error: -: ran out of memory");
  });

  // With a target, a file is opened only for its own sake, and not in a search for Python 2 code.
  const NO_SEARCH = ["--target-version", "py39"];

  test.each([FOR_THREAD, FOR_SUBPROCESS])("when the worker for %i bytes crashes", (bytes) => {
    const project = new Project(filesOf(["a.py", "bad.py", "c.py"], padded(bytes)));
    const env = onOpening(project, "bad.py", "if (isWorker) process.exit(9);");
    expect(project.report(["-j1", ...NO_SEARCH, "."], { env })).toMatchObject({
      status: 2,
      errors: [{ path: "bad.py", message: "the analysis crashed: exit status 9" }],
      summary: { changed: 2 },
    });
  });

  test("when a worker crashes with other files in its hands", () => {
    const names = numberedNames(600);
    const project = new Project(filesOf(names, padded(20_000)));
    // The main thread waits for the crash, so that the worker is sure to get files.
    const crash = `
      if (!fs.existsSync("crashed")) fs.writeFileSync("crashed", path);
      if (fs.readFileSync("crashed", "utf8") === path) process.exit(9);`;
    const wait = 'if (!fs.existsSync("crashed")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);';
    const env = onOpening(project, "0.py", `if (isWorker) { ${crash} } else ${wait}`);
    const { errors, summary } = project.report(["-j2", "--check", ...NO_SEARCH, "."], { env });
    expect(errors.map(({ path }) => project.path(path))).toEqual([project.read("crashed")]);
    expect(summary).toMatchObject({ files: 600, changed: 599 });
  });
});

test.each([FOR_THREAD, FOR_SUBPROCESS])("--interactive reviews a file of %i bytes through its worker", (bytes) => {
  const project = new Project({ "a.py": padded(bytes).replace("#", "\n\n\n\n#").replace("-\n", "-\n\n\n\n\n") });
  const original = project.read("a.py");
  expect(project.runInTerminal(["-i", "a.py"], ["y\n", "\x03"]).status).toBe(130);
  expect(project.read("a.py") === original).toBe(true);
  expect(project.runInTerminal(["-i", "a.py"], ["y\n", "n\n"]).status).toBe(0);
  expect(project.read("a.py") === original.replace(OLD, NEW)).toBe(true);
});

test("a small run starts no worker", () => {
  const project = new Project(filesOf(numberedNames(300), padded(3000)));
  const env = onOpening(project, ".py", "if (isWorker) process.exit(9);");
  expect(project.report(["-j8", "--check", "."], { env }).summary).toMatchObject({ changed: 300, errors: 0 });
});
