import { existsSync } from "node:fs";
import { causeOf } from "../../files/disk/errors.js";
import { BatchError, RepositoryError } from "../batch-error.js";
import { describeFailure, type Exit, type Limits, runCommand } from "../subprocess.js";

// An older git prints `rev-parse --path-format` back as text, and the commit would then skip the user's hooks.
const [MAJOR, MINOR] = [2, 31];

interface Extras {
  readonly input?: string | Buffer;
  /** Git's own options, which go before the subcommand. */
  readonly options?: readonly string[];
}

/** The user's `git`, run in one folder. */
export class Git {
  constructor(
    readonly folder: string,
    readonly limits: Limits,
  ) {}

  at(folder: string): Git {
    return new Git(folder, this.limits);
  }

  /** For cleaning up, which must also happen after Ctrl-C. */
  uninterruptible(): Git {
    return new Git(this.folder, { ...this.limits, signal: new AbortController().signal });
  }

  /** The command's stdout, less the final line end. */
  async run(args: readonly string[], extras?: Extras): Promise<string> {
    return textOf(await this.bytes(args, extras));
  }

  async bytes(args: readonly string[], extras?: Extras): Promise<Buffer> {
    const exit = await this.attempt(args, extras);
    if (exit.status !== 0) throw this.failure(args, exit);
    return exit.stdout;
  }

  /** For commands whose exit status 1 means "no" or "there is none". */
  async query(args: readonly string[]): Promise<string | undefined> {
    const exit = await this.attempt(args);
    if (exit.status === 1) return undefined;
    if (exit.status !== 0) throw this.failure(args, exit);
    return textOf(exit.stdout);
  }

  /** The commit that `revision` names, if any. */
  commitOf(revision: string): Promise<string | undefined> {
    return this.query(["rev-parse", "--quiet", "--verify", `${revision}^{commit}`]);
  }

  private async attempt(args: readonly string[], { input, options = [] }: Extras = {}): Promise<Exit> {
    const command = { program: "git", args: [...options, ...args], cwd: this.folder, input, keepStdout: true };
    try {
      return await runCommand(command, this.limits);
    } catch (error) {
      this.limits.signal.throwIfAborted();
      // Node gives the same error for a missing program and a missing folder.
      if (!existsSync(this.folder)) throw new RepositoryError(`${this.folder}: no such folder`);
      throw new RepositoryError(`cannot run git: ${causeOf(error)}; is it installed and on the PATH?`);
    }
  }

  private failure([subcommand]: readonly string[], exit: Exit): RepositoryError {
    const lines = exit.tail.split("\n");
    const complaint = lines.find((line) => line.startsWith("fatal: ") || line.startsWith("error: "));
    if (complaint === undefined || exit.timedOut) {
      return new RepositoryError(`git ${subcommand} ${describeFailure(exit, this.limits)}`, exit.tail);
    }
    const cause = `git ${subcommand} failed: ${complaint.slice(complaint.indexOf(" ") + 1)}`;
    return new RepositoryError(cause, lines.length > 1 ? exit.tail : "");
  }
}

/** A git that cannot be run is left to fail each repository that needs it. */
export async function requireRecentGit(git: Git): Promise<void> {
  // Such as "git version 2.39.5 (Apple Git-154)" or "git version 2.47.0.windows.1".
  const [, , version = ""] = (await git.run(["version"]).catch(() => "")).split(" ");
  const [major = NaN, minor = NaN] = version.split(".").map((part) => Number.parseInt(part, 10));
  if (major < MAJOR || (major === MAJOR && minor < MINOR)) {
    throw new BatchError(`git ${version} is too old; kwfix batch needs ${MAJOR}.${MINOR} or later`);
  }
}

/** The items of what a command prints under `-z`. */
export function records(output: string): string[] {
  return output.split("\0").slice(0, -1);
}

function textOf(stdout: Buffer): string {
  const text = stdout.toString();
  return text.endsWith("\n") ? text.slice(0, -1) : text;
}
