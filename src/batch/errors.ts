/** A problem with the run as a whole, such as an unreadable list. Nothing more is attempted. */
export class BatchError extends Error {}

/** Why one repository failed. The first line is the cause, and the rest is a command's output. */
export class RepositoryError extends Error {
  constructor(cause: string, output = "") {
    super(output ? `${cause}\n${output}` : cause);
  }
}
