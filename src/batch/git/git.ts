import { existsSync } from "node:fs";
import { causeOf } from "../../files/disk/errors.js";
import { commandError } from "../errors.js";
import { type Exit, type Limits, runCommand } from "../subprocess.js";

// An older git prints `rev-parse --path-format` back as text, and the commit would then skip the user's hooks.
const [MAJOR, MINOR] = [2, 31];

interface Extras {
  readonly input?: string;
  /** Git's own options, which go before the subcommand. */
  readonly options?: readonly string[];
}

/** The user's `git`, run in one folder. */
export class Git {
  constructor(
    readonly folder: string,
    readonly limits: Limits,
  ) {}

  /** The command's stdout, less the final line end. */
  async run(args: readonly string[], extras?: Extras): Promise<string> {
    return textOf(await this.bytes(args, extras));
  }

  /** The items that a command prints under `-z`. */
  async records(args: readonly string[], extras?: Extras): Promise<string[]> {
    return (await this.run(args, extras)).split("\0").slice(0, -1);
  }

  async bytes(args: readonly string[], extras?: Extras): Promise<Buffer> {
    return outputOf(args, await this.attempt(args, extras));
  }

  /** For commands whose exit status 1 means "no" or "there is none". */
  async query(args: readonly string[]): Promise<string | undefined> {
    const exit = await this.attempt(args);
    return exit.status === 1 ? undefined : textOf(outputOf(args, exit));
  }

  /** The commit that `revision` names, if any. */
  commitOf(revision: string): Promise<string | undefined> {
    return this.query(["rev-parse", "--quiet", "--verify", `${revision}^{commit}`]);
  }

  /** For commands that may fail. */
  attempt(args: readonly string[], { input, options = [] }: Extras = {}): Promise<Exit> {
    const command = { program: "git", args: [...options, ...args], cwd: this.folder, input, isGit: true };
    return runCommand(command, this.limits).catch((error: unknown) => {
      // Node gives the same error for a missing program and a missing folder.
      if (!existsSync(this.folder)) throw new Error(`${this.folder}: no such folder`);
      throw new Error(`cannot run git: ${causeOf(error)}; is it installed and on the PATH?`);
    });
  }

  /** A git that cannot be run is left to fail each repository that needs it. */
  async requireRecent(): Promise<void> {
    // Such as "git version 2.39.5 (Apple Git-154)" or "git version 2.47.0.windows.1".
    const [, , version = ""] = (await this.run(["version"]).catch(() => "")).split(" ");
    const [major = NaN, minor = NaN] = version.split(".").map((part) => Number.parseInt(part, 10));
    if (major < MAJOR || (major === MAJOR && minor < MINOR)) {
      throw new Error(`git ${version} is too old; kwfix batch needs ${MAJOR}.${MINOR} or later`);
    }
  }

  async isBranchName(name: string): Promise<boolean> {
    if (name.startsWith("-") || name === "HEAD") return false;
    return (await this.query(["check-ref-format", `refs/heads/${name}`])) !== undefined;
  }
}

function outputOf([subcommand]: readonly string[], exit: Exit): Buffer {
  if (exit.status === 0) return exit.stdout;
  const complaint = /^(?:fatal|error): (.*)/m.exec(exit.tail)?.[1];
  if (complaint === undefined || exit.timedOut) throw commandError(`git ${subcommand} ${exit.failure}`, exit.tail);
  throw commandError(`git ${subcommand} failed: ${complaint}`, exit.tail.includes("\n") ? exit.tail : "");
}

function textOf(stdout: Buffer): string {
  return stdout.toString().replace(/\n$/, "");
}
