/** CPython's own limit. */
export const MAX_NESTING = 200;

export const MAX_SOURCE_LENGTH = 16 * 1024 * 1024;
/** Twice what the largest file of the benchmark's corpus has. Memory grows with it, and the parser has only 2 GB. */
export const MAX_TOKENS = 2_000_000;

/** The source is not Python, or is past a limit. */
export class SourceFault extends Error {
  constructor(
    message: string,
    readonly offset?: number,
  ) {
    super(message);
  }
}

export const SYNTAX_ERROR = "syntax error";

export function syntaxFault(cause: string, offset: number): SourceFault {
  return new SourceFault(`${SYNTAX_ERROR}: ${cause}`, offset);
}

/** What `read` gives, or nothing if its text is not Python. */
export function unlessFault<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof SourceFault) return undefined;
    throw error;
  }
}
