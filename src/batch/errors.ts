// Any error of a repository becomes its reason: the cause on the first line, and then what a command printed.
import { causeOf } from "../files/disk/errors.js";

export function commandError(cause: string, output: string): Error {
  return new Error(output ? `${cause}\n${output}` : cause);
}

/** Calls `action`, and puts `context` before the cause if it fails. */
export function explained<T>(context: string, action: () => T, Failure: new (message: string) => Error = Error): T {
  try {
    return action();
  } catch (error) {
    throw new Failure(`${context}: ${causeOf(error)}`);
  }
}
