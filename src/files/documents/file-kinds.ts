import { basename } from "node:path";
import type { FileError } from "../disk/errors.js";
import { wideEncoding } from "./bytes.js";

// Windows keeps whatever case a name was typed in.
const NOTEBOOK = /\.ipynb$/i;
const PYTHON_OR_NOTEBOOK = /\.(?:py[iw]?|ipynb|wsgi)$|^(?:SConstruct|SConscript|wscript|wscript_build)$/i;

const MARKDOWN = /\.(?:md|markdown|qmd)$/i;
// Sphinx adds `.txt` to the sources that it publishes.
const RESTRUCTURED_TEXT = /\.(?:rst|rest|rst\.txt)$/i;

// Content from stdin has this name unless it is given one.
const NO_NAME = "-";

export type Markup = "markdown" | "restructuredText";

// What people take for Python, or name by mistake.
const OTHER_KINDS: readonly (readonly [RegExp, string])[] = [
  [/^Snakefile$|\.smk$/i, "a Snakemake workflow"],
  [/\.(?:pyx|pxd|pxi)$/i, "Cython"],
  [/\.sage$/i, "a Sage script"],
  [/\.xsh$/i, "a xonsh script"],
  [/\.(?:j2|jinja2?|mako|tmpl|tpl)$/i, "a template"],
  [/\.(?:sh|bash|zsh)$/i, "a shell script"],
];

const SHEBANG = /^(?:\xef\xbb\xbf)?#!([^\r\n]*)/;
const PYTHON_PROGRAM =
  /^(?:(?:platform-)?python|pypy|jython|ipython|micropython)(?:[\d.]*[dmtuw]*|[\d.]*-dbg)(?:\.exe)?$/i;
// Those of `env` whose value is the next word.
const OPTIONS_WITH_VALUE = new Set(["-u", "--unset", "-C", "--chdir", "-P"]);
const RUNNERS = new Set(["uv", "pipx", "poetry", "pipenv", "pdm", "hatch"]);

/** Enough for the longest shebang that Linux reads, and for the header of an archive after it. */
export const HEAD_BYTES = 512;

export function isNotebookName(name: string): boolean {
  return NOTEBOOK.test(name);
}

export function markupOf(name: string): Markup | undefined {
  return MARKDOWN.test(name) ? "markdown" : RESTRUCTURED_TEXT.test(name) ? "restructuredText" : undefined;
}

/** Whether a file of this name holds its code among other things. */
export function embedsCode(path: string): boolean {
  return isNotebookName(path) || markupOf(path) !== undefined;
}

/** Whether a walk takes a file of this name, whatever is in it. */
export function isPythonName(name: string): boolean {
  return PYTHON_OR_NOTEBOOK.test(name);
}

/** Whether a walk takes a file of this name if it has a Python shebang. A Snakefile often has one, for editors. */
export function mayBeScript(name: string): boolean {
  return !name.includes(".", 1) && otherKindOf(name) === undefined;
}

/** A noun phrase, if the name belongs to another language. */
function otherKindOf(name: string): string | undefined {
  return OTHER_KINDS.find(([pattern]) => pattern.test(name))?.[1];
}

/** For a file that could not be read as Python: the better error, if nothing says that it was meant to be. */
export function asNotPython(path: string, bytes: Buffer, error: FileError): FileError {
  const name = basename(path);
  if (name === NO_NAME || isPythonName(name) || markupOf(name)) return error;
  const kind = otherKindOf(name) ?? kindOfContent(bytes);
  if (kind !== undefined) return { message: `is ${kind}, not Python, so kwfix cannot fix it` };
  if (isPythonScript(bytes)) return error;
  return { ...error, message: "is not a Python file: it has no Python name or shebang, and does not read as Python" };
}

function kindOfContent(bytes: Buffer): string | undefined {
  if (isBinary(bytes) && !wideEncoding(bytes)) return "a binary file";
  const interpreter = isPythonScript(bytes) ? undefined : commandOf(bytes)[0];
  return interpreter && `a script for ${interpreter}`;
}

/** Whether a file that starts with these bytes is a Python script. A zipapp has the shebang too, but is binary. */
export function isPythonScript(bytes: Buffer): boolean {
  const [program = "", ...args] = commandOf(bytes);
  const runsPython = PYTHON_PROGRAM.test(program) || (RUNNERS.has(program) && args.includes("run"));
  return runsPython && !isBinary(bytes);
}

function isBinary(bytes: Buffer): boolean {
  return bytes.subarray(0, HEAD_BYTES).includes(0);
}

/** The program that the shebang names, without its folder, and its arguments. */
function commandOf(bytes: Buffer): string[] {
  const words = SHEBANG.exec(bytes.toString("latin1", 0, HEAD_BYTES))?.[1]?.match(/\S+/g) ?? [];
  const nameOf = (path: string): string => path.replace(/^.*[/\\]/, "");
  const [program, ...args] = nameOf(words[0] ?? "") === "env" ? afterEnvOptions(words.slice(1)) : words;
  return program === undefined ? [] : [nameOf(program), ...args];
}

function afterEnvOptions(words: readonly string[]): string[] {
  const split = words.map((word) => word.replace(/^(?:-S|--split-string=)(?=.)/, ""));
  const start = split.findIndex((word, at) => !/^-|=/.test(word) && !OPTIONS_WITH_VALUE.has(split[at - 1] ?? ""));
  return start < 0 ? [] : split.slice(start);
}
