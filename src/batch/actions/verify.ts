import { RepositoryError } from "../errors.js";
import { sha256 } from "../sha256.js";
import { describeFailure, runCommand } from "../subprocess.js";
import type { Task } from "./task.js";

export interface Verifier {
  readonly command: string;
  /** Shared by all repositories, so that only a few test suites run at once. */
  readonly inTurn: <T>(work: () => Promise<T>) => Promise<T>;
}

/** Runs the `--verify` command in `folder`, where `commit` is checked out. */
export async function verify(verifier: Verifier, folder: string, commit: string, task: Task): Promise<void> {
  const command = { program: verifier.command, args: [], cwd: folder, shell: true };
  const exit = await verifier.inTurn(() => runCommand(command, task.limits));
  if (exit.status !== 0) throw new RepositoryError(`verify ${describeFailure(exit, task.limits)}`, exit.tail);
  task.saveCheckpoint({ verified: { commit, command: sha256(verifier.command) } });
}

export function wasVerified(verifier: Verifier, commit: string, { checkpoint }: Task): boolean {
  return checkpoint?.verified?.commit === commit && checkpoint.verified.command === sha256(verifier.command);
}
