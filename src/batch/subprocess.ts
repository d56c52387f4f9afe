import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { stripVTControlCharacters } from "node:util";

const TAIL_BYTES = 8192;
const TAIL_LINES = 40;
/** How long a command gets to remove its lock files, and its children to close their output. */
const GRACE_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const ENVIRONMENT = {
  // Set when kwfix runs from a git hook or alias. They would point every command at that one repository.
  GIT_ALTERNATE_OBJECT_DIRECTORIES: undefined,
  GIT_COMMON_DIR: undefined,
  GIT_DIR: undefined,
  GIT_GRAFT_FILE: undefined,
  GIT_IMPLICIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_OBJECT_DIRECTORY: undefined,
  GIT_PREFIX: undefined,
  GIT_SHALLOW_FILE: undefined,
  GIT_WORK_TREE: undefined,
  // Nobody would answer. An empty GIT_ASKPASS also overrides core.askPass, and ssh before 8.4 reads only SSH_ASKPASS.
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
  readonly args?: readonly string[];
  readonly cwd: string;
  readonly shell?: boolean;
  /** Variables that it gets as well. */
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string;
  /** Git's stdout is kept whole. A user's command has only a tail, and what it leaves running is ended. */
  readonly isGit?: boolean;
}

export interface Exit {
  /** `null` if a signal ended the command. */
  readonly status: number | null;
  readonly timedOut: boolean;
  /** For a status other than 0, such as "timed out after 60 s". */
  readonly failure: string;
  readonly stdout: Buffer;
  /** The last lines of the output that was not kept whole. */
  readonly tail: string;
}

/** Runs a command with no terminal to prompt on. Rejects only if it cannot start or the run is interrupted. */
export async function runCommand(command: Command, { timeoutSeconds, signal }: Limits): Promise<Exit> {
  signal.throwIfAborted();
  const child = spawn(command.program, command.args ?? [], {
    cwd: command.cwd,
    shell: command.shell,
    env: { ...process.env, ...ENVIRONMENT, ...command.env },
    // A session of its own: ssh finds no terminal to ask on, and one signal reaches all its children.
    detached: process.platform !== "win32",
    windowsHide: true,
  });
  if (!command.isGit) running.add(child);

  const stdout: Buffer[] = [];
  let tail = Buffer.alloc(0);
  // One byte more than is shown tells that there was more.
  const addToTail = (chunk: Buffer): Buffer => (tail = Buffer.concat([tail, chunk]).subarray(-TAIL_BYTES - 1));
  child.stdout.on("data", command.isGit ? (chunk: Buffer) => stdout.push(chunk) : addToTail);
  child.stderr.on("data", addToTail);
  // A command may exit without reading its input.
  child.stdin.on("error", () => undefined).end(command.input);

  const timers: NodeJS.Timeout[] = [];
  let timedOut = false;
  const stop = (): void => {
    timedOut = true;
    signalGroup(child, "SIGTERM");
    timers.push(setTimeout(() => signalGroup(child, "SIGKILL"), GRACE_MS));
  };
  const deadline = setTimeout(stop, Math.min(timeoutSeconds * 1000, LONGEST_TIMER_MS));
  signal.addEventListener("abort", stop);
  child.on("exit", () => {
    clearTimeout(deadline);
    // A daemon that it started, such as an ssh master, can hold the pipes open for good.
    const closePipes = (): void => [child.stdout, child.stderr].forEach((pipe) => pipe.destroy());
    timers.push(setTimeout(() => setImmediate(closePipes), GRACE_MS));
  });

  try {
    await once(child, "close");
    if (timedOut || !command.isGit) signalGroup(child, "SIGKILL");
    signal.throwIfAborted();
    const status = timedOut ? null : child.exitCode;
    const ending = status === null ? "was killed" : `failed with exit status ${status}`;
    const failure = timedOut ? `timed out after ${timeoutSeconds} s` : ending;
    return { status, timedOut, failure, stdout: Buffer.concat(stdout), tail: lastLines(tail) };
  } finally {
    running.delete(child);
    [deadline, ...timers].forEach(clearTimeout);
    signal.removeEventListener("abort", stop);
  }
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

function lastLines(tail: Buffer): string {
  const shown = tail.subarray(-TAIL_BYTES).toString();
  // After a cut, the first word may be the end of a password, which could no longer be recognised.
  const text = stripVTControlCharacters(tail.length > TAIL_BYTES ? shown.slice(shown.search(/\s/) + 1) : shown);
  const lines = text.trim().split(/\r\n|\r|\n/);
  return lines.slice(-TAIL_LINES).join("\n");
}
