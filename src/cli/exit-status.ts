export const ExitStatus = { success: 0, findings: 1, failure: 2, interrupted: 130 } as const;

/** The command line is wrong. `main` prints the message and exits with 2. */
export class UsageError extends Error {}
