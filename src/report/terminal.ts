import picocolors from "picocolors";

export type Colors = ReturnType<typeof picocolors.createColors>;

export const { createColors } = picocolors;

export const CLEAR_LINE = "\r\x1b[K";

const MOST_NAMED = 5;

// Control characters but the tab, line and paragraph separators, and the marks that reorder text.
const OBEYED_BY_TERMINALS = /[^\t -~\xa0-\u2027\u202f-\u2065\u206a-\uffff]/g;

/** Spells out each character that a terminal or a CI log would obey, as Python would in a string. */
export function visible(text: string): string {
  const spelledOut = text.replace(OBEYED_BY_TERMINALS, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u${code}`;
  });
  // GitHub Actions takes `##[error]` for a command anywhere in a line.
  return spelledOut.replaceAll("##[", "##\\x5b");
}

/** For a path that may start a line, where GitHub Actions takes `::warning::a.py` for a command. */
export function visiblePath(path: string): string {
  return visible(path.trimStart().startsWith("::") ? `./${path}` : path);
}

/** "1 file", "1,200 files". */
export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${grouped(count)} ${count === 1 ? singular : plural}`;
}

/** Such as "a.py, b.py, c.py, d.py, e.py and 3 more". */
export function firstFew(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + more;
}

/** Not `toLocaleString`, whose first call takes longer than a small run's report. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
