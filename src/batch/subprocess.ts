import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { stripVTControlCharacters } from "node:util";

const TAIL_BYTES = 8192;
const TAIL_LINES = 40;
/** How long a command gets to remove its lock files, and its children to close their output. */
const GRACE_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

// Set when kwfix runs from a git hook or alias. They would point every command at that one repository.
const REPOSITORY_VARIABLES = new Set([
  "GIT_ALTERNATE_OBJECT_DIRECTORIES",
  "GIT_COMMON_DIR",
  "GIT_DIR",
  "GIT_GRAFT_FILE",
  "GIT_IMPLICIT_WORK_TREE",
  "GIT_INDEX_FILE",
  "GIT_OBJECT_DIRECTORY",
  "GIT_PREFIX",
  "GIT_SHALLOW_FILE",
  "GIT_WORK_TREE",
]);

// Nobody would answer. An empty GIT_ASKPASS also overrides core.askPass, and ssh before 8.4 reads only SSH_ASKPASS.
const NO_PROMPTS = {
  GIT_TERMINAL_PROMPT: "0",
  GIT_ASKPASS: "",
  SSH_ASKPASS: "",
  SSH_ASKPASS_REQUIRE: "never",
  GCM_INTERACTIVE: "never",
};

// A second Ctrl-C exits at once, and a command that ignored SIGTERM must not go on writing.
const running = new Set<ChildProcess>();
process.on("exit", () => running.forEach((child) => signalGroup(child, "SIGKILL")));

export interface Limits {
  readonly timeoutSeconds: number;
  readonly signal: AbortSignal;
}

export interface Command {
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly shell?: boolean;
  /** Variables that it gets as well. */
  readonly env?: NodeJS.ProcessEnv;
  /** Whether to end what the command leaves running, which would outlive its work tree. */
  readonly endsChildren?: boolean;
  readonly input?: string | Buffer;
  /** Whether all of stdout is wanted. If not, it only adds to the tail. */
  readonly keepStdout?: boolean;
}

export interface Exit {
  /** `null` if a signal ended the command. */
  readonly status: number | null;
  readonly timedOut: boolean;
  readonly stdout: Buffer;
  /** The last lines of the output that was not kept whole. */
  readonly tail: string;
}

/** Runs a command with no terminal to prompt on. Rejects only if it cannot start or the run is interrupted. */
export async function runCommand(command: Command, { timeoutSeconds, signal }: Limits): Promise<Exit> {
  signal.throwIfAborted();
  const child = spawn(command.program, command.args, {
    cwd: command.cwd,
    shell: command.shell,
    env: { ...childEnvironment(), ...command.env },
    // A session of its own: ssh finds no terminal to ask on, and one signal reaches all its children.
    detached: process.platform !== "win32",
    windowsHide: true,
  });

  if (command.endsChildren) running.add(child);

  const stdout: Buffer[] = [];
  const tail = new Tail();
  child.stdout.on("data", (chunk: Buffer) => (command.keepStdout ? stdout.push(chunk) : tail.add(chunk)));
  child.stderr.on("data", (chunk: Buffer) => tail.add(chunk));
  // A command may exit without reading its input.
  child.stdin.on("error", () => undefined).end(command.input);

  const timers: NodeJS.Timeout[] = [];
  let stopped = false;
  const stop = (): void => {
    stopped = true;
    signalGroup(child, "SIGTERM");
    timers.push(setTimeout(() => signalGroup(child, "SIGKILL"), GRACE_MS));
  };
  const deadline = setTimeout(stop, Math.min(timeoutSeconds * 1000, LONGEST_TIMER_MS));
  signal.addEventListener("abort", stop);
  child.on("exit", () => {
    clearTimeout(deadline);
    // A daemon that it started, such as an ssh master, can hold the pipes open for good.
    timers.push(setTimeout(() => setImmediate(() => closePipes(child)), GRACE_MS));
  });

  try {
    const status = await new Promise<number | null>((resolve, reject) =>
      child.on("close", resolve).on("error", reject),
    );
    if (stopped || command.endsChildren) signalGroup(child, "SIGKILL");
    signal.throwIfAborted();
    return { status: stopped ? null : status, timedOut: stopped, stdout: Buffer.concat(stdout), tail: tail.text() };
  } finally {
    running.delete(child);
    [deadline, ...timers].forEach(clearTimeout);
    signal.removeEventListener("abort", stop);
  }
}

/** Such as "timed out after 60 s". */
export function describeFailure(exit: Exit, limits: Limits): string {
  if (exit.timedOut) return `timed out after ${limits.timeoutSeconds} s`;
  return exit.status === null ? "was killed" : `failed with exit status ${exit.status}`;
}

function childEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.has(name));
  return { ...Object.fromEntries(inherited), ...NO_PROMPTS };
}

function signalGroup(child: ChildProcess, signal: NodeJS.Signals): void {
  if (child.pid === undefined) return;
  if (process.platform === "win32") {
    // Windows has no groups, and ending `cmd` alone would leave its command running. The id of an ended child is free.
    const isRunning = child.exitCode === null && child.signalCode === null;
    if (isRunning)
      spawnSync("taskkill", ["/f", "/t", "/pid", String(child.pid)], { stdio: "ignore", windowsHide: true });
    child.kill(signal);
    return;
  }
  try {
    process.kill(-child.pid, signal);
  } catch {
    // The group is gone.
  }
}

function closePipes(child: ChildProcess): void {
  child.stdout?.destroy();
  child.stderr?.destroy();
}

class Tail {
  private bytes = Buffer.alloc(0);
  private isCut = false;

  add(chunk: Buffer): void {
    const all = Buffer.concat([this.bytes, chunk]);
    this.isCut ||= all.length > TAIL_BYTES;
    this.bytes = all.subarray(-TAIL_BYTES);
  }

  text(): string {
    const whole = this.bytes.toString();
    // The first word may be the end of a password, which could no longer be recognised.
    const text = this.isCut ? whole.slice(whole.search(/\s/) + 1) : whole;
    const lines = stripVTControlCharacters(text)
      .trim()
      .split(/\r\n|\r|\n/);
    return lines.slice(-TAIL_LINES).join("\n");
  }
}
