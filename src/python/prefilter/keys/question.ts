import type { Token, TokenRange } from "../../lexical/token.js";
import type { ScannedSource } from "../scanned-source.js";

/**
 * From a value to a part of it: to a key of a mapping, to any element, or to the item at an index. Three steps only end a path.
 * `callee` asks whether the part may be a function or a class, and `sequence` whether it may be a list or the like. `cut`
 * stands for the steps that a long path has lost.
 */
export type Step = "key" | "element" | number | "callee" | "sequence" | "cut";

/** `for a, b in pairs` gives `b` the part `["element", 1]` of `pairs`. The empty path leads to the value itself. */
export type Path = readonly Step[];

/** Whether this text is wanted. For a text that is not known: whether any is. */
export type TextTest = (text: string | undefined) => boolean;

/** What a search looks for. By default, that is a value that is no string. */
export interface Goal {
  /** Whether it also follows the results of the file's functions, items of sequences and aliases: see indirect-search.ts. */
  readonly isThorough?: boolean;
  /** Makes it look for these strings instead. */
  readonly wantsText?: TextTest;
}

/** Takes questions of the form "may this part of that value be what we look for?". The answer is yes if any of them is. */
export interface Search {
  readonly goal: Goal;
  readonly source: ScannedSource;
  /** About the value of an expression. It is answered later, unless a check has said yes by then. */
  enqueue(expression: TokenRange | undefined, path: Path): void;
  /** About each value that the source may give this name. */
  follow(name: Token, path: Path): boolean;
  /** About each value that a function of this name returns. */
  enqueueResults(name: string, path: Path): void;
}

const MAX_PATH_LENGTH = 5;

/** `options = dict(options)` makes a path longer on each round, so it is cut to let the search end. */
export function shortened(path: Path): Path {
  return path.length > MAX_PATH_LENGTH ? [...path.slice(0, MAX_PATH_LENGTH), "cut"] : path;
}

/** Whether the steps that were cut off are needed now. One question reads up to two steps. */
export function needsCutSteps(path: Path): boolean {
  return path[0] === "cut" || path[1] === "cut";
}

/** The same path, with any element as its first step. */
export function throughElement(path: Path): Path {
  return ["element", ...path.slice(1)];
}
