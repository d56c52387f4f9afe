// Cell magics whose body is Python that runs in the notebook's own scope.
const PYTHON_CELL_MAGICS = new Set(["time", "timeit", "capture", "prun", "debug"]);

// Magics that people write without their `%`, as in `pip install x`.
const AUTOMAGICS = new Set(
  `alias autoreload cat cd clear conda config cp env history load load_ext ls mamba matplotlib mkdir more mv pip popd
  precision pushd pwd pylab reload_ext reset rm rmdir run set_env store time timeit uv who whos`.split(/\s+/),
);
const WORD_OPERATORS = new Set(["and", "or", "not", "in", "is", "if"]);

// IPython, too, tells its own lines from Python by how they start or end.
const ESCAPED = /^[%!?,;/]/;
const HELP = /^[\p{XID_Continue}.*[\]]+\?\??\s*$/u;
const CAPTURED = /^((?:[\p{XID_Continue}.,:*()[\] \t]|"[^"]*"|'[^']*')+=)[ \t]*[%!]/u;
const PROMPT = /^(?:>>>|In \[\d+\]:)(?: |$)/;
const TIMED_ASSIGNMENT = /^%?time[ \t]+([\p{XID_Continue}, \t]+=)(?!=)/u;
const WORD_AND_ARGUMENT = /^(\w+)[ \t]+(\w+|[~$"'-]|\.\.|\.?\/)/;

/** Stands for a value of which nothing is known. */
const UNKNOWN = "_";

/**
 * A notebook cell as plain Python of the same length: each magic or shell line becomes a statement that does nothing
 * but bind the same names. Nothing if the cell is not Python at all.
 */
export function maskMagics(cell: string): string | undefined {
  const lines = linesOf(cell);
  const firstCode = lines.find(holdsCode)?.trim();
  if (firstCode?.startsWith("%%") && !PYTHON_CELL_MAGICS.has(firstCode.slice(2).split(/\s/)[0] ?? "")) return undefined;
  // IPython strips the prompts of pasted code.
  if (PROMPT.test(firstCode ?? "")) return undefined;

  const python = new OpenConstructs();
  let isMagicContinued = false;
  const masked = lines.map((line) => {
    const content = line.replace(/[\r\n]+$/, "");
    const statement = content.trimStart();
    const stand = isMagicContinued ? "" : python.isAtStatementStart ? standIn(statement) : undefined;
    if (stand === undefined) {
      python.read(content);
      return line;
    }
    isMagicContinued = content.endsWith("\\");
    const indentation = content.slice(0, content.length - statement.length);
    return (indentation + stand).padEnd(content.length) + line.slice(content.length);
  });
  return masked.join("");
}

/** IPython runs a cell that starts indented. In plain Python, that takes a block to be in. */
export function openingOf(cell: string): string {
  return /^[ \t]/.test(linesOf(cell).find(holdsCode) ?? "") ? "if 1:\n" : "";
}

function linesOf(cell: string): string[] {
  return cell.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

function holdsCode(line: string): boolean {
  return line.trim() !== "" && !line.trimStart().startsWith("#");
}

/** Python, no longer than the statement, to take the place of one that only IPython understands. */
function standIn(statement: string): string | undefined {
  const targets = (TIMED_ASSIGNMENT.exec(statement) ?? CAPTURED.exec(statement))?.[1];
  if (targets !== undefined) return targets + UNKNOWN;
  const [, word = "", argument = ""] = WORD_AND_ARGUMENT.exec(statement) ?? [];
  const isAutomagic =
    AUTOMAGICS.has(word) && !WORD_OPERATORS.has(argument) && !isAugmented(statement.slice(word.length));
  return isAutomagic || ESCAPED.test(statement) || HELP.test(statement) ? UNKNOWN : undefined;
}

/** `time -= 1` and `time / 2` are Python. */
function isAugmented(rest: string): boolean {
  return ["-=", "- ", "/=", "/ ", "//"].some((operator) => rest.trimStart().startsWith(operator));
}

/** Follows strings and brackets from line to line, since `% x` inside either is no magic. */
class OpenConstructs {
  private depth = 0;
  private quote = "";
  private isContinued = false;

  get isAtStatementStart(): boolean {
    return this.depth === 0 && this.quote === "" && !this.isContinued;
  }

  read(line: string): void {
    this.isContinued = false;
    for (let at = 0; at < line.length; at++) {
      const character = line.charAt(at);
      if (character === "\\") {
        this.isContinued = ++at === line.length;
      } else if (this.quote !== "") {
        if (!line.startsWith(this.quote, at)) continue;
        at += this.quote.length - 1;
        this.quote = "";
      } else if (character === '"' || character === "'") {
        this.quote = line.startsWith(character.repeat(3), at) ? character.repeat(3) : character;
        at += this.quote.length - 1;
      } else if (character === "#") break;
      else if ("([{".includes(character)) this.depth++;
      else if (")]}".includes(character)) this.depth = Math.max(0, this.depth - 1);
    }
    if (this.quote.length === 1 && !this.isContinued) this.quote = "";
  }
}
