import { getSystemErrorMap } from "node:util";

export interface FileError {
  readonly message: string;
  readonly cell?: number;
  readonly line?: number;
}

/** Something is wrong with one file. The message gives the cause and leaves the file's name to the report. */
export class FileProblem extends Error {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super(message);
  }
}

export class ConfigError extends FileProblem {
  constructor(
    readonly file: string,
    message: string,
    line?: number,
  ) {
    super(message, line);
  }
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** "permission denied", where Node says "EACCES: permission denied, open '/a/b'". */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const { errno } = error as NodeJS.ErrnoException;
  return (errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1]) ?? error.message;
}

/** For an error that nothing has put in context: the cause, after the path that the system was asked about. */
export function describeError(error: unknown): string {
  const { path, dest, syscall } = (error ?? {}) as NodeJS.ErrnoException & { dest?: string };
  const place = syscall === "uv_cwd" || path === "." ? "the working directory" : (dest ?? path);
  return place === undefined ? causeOf(error) : `${place}: ${causeOf(error)}`;
}

/** `context` goes before a cause that is not one of ours. */
export function toFileError(error: unknown, context: string): FileError {
  if (error instanceof FileProblem) return { message: error.message, line: error.line };
  return { message: `${context}: ${causeOf(error)}` };
}

/** Nothing if the system refuses, as it does a file that is missing or unreadable. */
export function orNothing<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}
