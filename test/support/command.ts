import { spawn, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const BIN = fileURLToPath(new URL("../../bin/kwfix.js", import.meta.url));

/** A line with a safe fix, and its result. */
export const OLD = 'x = "{a}".format(**locals())';
export const NEW = 'x = "{a}".format_map(locals())';
/** A line with an unsafe fix, and its result. */
export const UNSAFE_OLD = "y = __doc__.format(**locals())";
export const UNSAFE_NEW = "y = __doc__.format_map(locals())";

export const IS_ROOT = process.getuid?.() === 0;

const ENV = {
  ...process.env,
  NO_COLOR: undefined,
  FORCE_COLOR: undefined,
  GITHUB_WORKSPACE: undefined,
  CONDA_PREFIX: undefined,
  PYTHONPATH: undefined,
  UV_PROJECT_ENVIRONMENT: undefined,
  // It triples the time that Node takes to start.
  NODE_EXTRA_CA_CERTS: undefined,
  TERM: "xterm",
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_CONFIG_NOSYSTEM: "1",
};

type Files = Record<string, string | Uint8Array>;
type RunOptions = { input?: string | Uint8Array; env?: Record<string, string>; cwd?: string };

/** A temporary folder, removed after the test, in which the built command runs. */
export class Project {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), "kwfix-test-")));

  constructor(files: Files = {}) {
    onTestFinished(() => rmSync(this.root, { recursive: true, force: true }));
    this.write(files);
  }

  path(name: string) {
    return join(this.root, name);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(this.path(name), content);
    }
  }

  bytes(name: string) {
    return readFileSync(this.path(name));
  }

  read(name: string) {
    return this.bytes(name).toString();
  }

  exec(program: string, args: string[], { input = "", env, cwd = "." }: RunOptions = {}) {
    const options = { cwd: this.path(cwd), input, env: { ...ENV, ...env }, maxBuffer: 2 ** 28 };
    const { status, stdout, stderr, error } = spawnSync(program, args, options);
    if (status === null && error) throw error;
    return { status, bytes: stdout, stdout: stdout.toString(), stderr: stderr.toString() };
  }

  run(args: string[], options?: RunOptions) {
    return this.exec(process.execPath, [BIN, ...args], options);
  }

  /** Runs a shell script in which `kwfix` is the built command. */
  shell(script: string) {
    return this.exec("bash", ["-c", `kwfix() { "$NODE" "$BIN" "$@"; }; ${script}`], {
      env: { NODE: process.execPath, BIN },
    });
  }

  start(args: string[], env?: Record<string, string>) {
    return spawn(process.execPath, [BIN, ...args], { cwd: this.root, env: { ...ENV, ...env } });
  }

  /** The JSON report, with the exit status. */
  report(args: string[], options?: RunOptions) {
    const { status, stdout } = this.run([...args, "--output-format", "json"], options);
    return { status, ...JSON.parse(stdout) };
  }

  /** The path of each finding of `--check`. */
  flagged(args: string[], options?: RunOptions): string[] {
    const { findings, errors } = this.report(["--check", ...args], options);
    if (errors.length > 0) throw new Error(JSON.stringify(errors));
    return findings.map((finding) => finding.path);
  }

  /** Runs on a pseudo-terminal, and types each answer when a prompt appears. */
  runInTerminal(args: string[], answers: string[] = []) {
    const driver = fileURLToPath(new URL("terminal.py", import.meta.url));
    const { status, stdout } = this.exec("python3", [driver, JSON.stringify(answers), process.execPath, BIN, ...args]);
    return { status, screen: stdout.replaceAll("\r\n", "\n") };
  }
}

/** The same content under each name. */
export function filesOf(names: string[], content = `${OLD}\n`): Files {
  return Object.fromEntries(names.map((name) => [name, content]));
}

export function numberedNames(count: number) {
  return Array.from({ length: count }, (_, index) => `part${index % 7}/file${index}.py`);
}
