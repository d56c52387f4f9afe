export const ExitStatus = { success: 0, findings: 1, failure: 2, interrupted: 130 } as const;

/** The command line is wrong. `main` prints the message and exits with 2. */
export class UsageError extends Error {}

/** Throws a UsageError if one of the `others` is given beside the flag. */
export function refuseTogether<Flags>(flags: Flags, flag: string, others: readonly (keyof Flags & string)[]): void {
  const other = others.find((name) => flags[name]);
  if (other) throw new UsageError(`--${flag} and --${other} cannot be combined`);
}
