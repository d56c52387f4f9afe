// Each write costs a system call, and each piece stays in memory until it is written.
const PIECE_LENGTH = 64 * 1024;

/** Marks the one long list of a report. No path or message is just a zero byte. */
export const ITEMS = "\0";

/** `JSON.stringify(value, null, 2)` and a line end, in pieces, with `items` for `ITEMS`. They are made one at a time. */
export function* jsonText(value: object, items: Iterable<object>): Generator<string> {
  const [head = "", tail = ""] = JSON.stringify(value, null, 2).split(`: ${JSON.stringify(ITEMS)}`);
  const newLine = head.slice(head.lastIndexOf("\n")).replace(/".*/, "");
  let piece = `${head}: [`;
  let comma = "";
  for (const item of items) {
    piece += comma + `\n${JSON.stringify(item, null, 2)}`.replaceAll("\n", `${newLine}  `);
    comma = ",";
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = "";
  }
  yield `${piece}${comma && newLine}]${tail}\n`;
}
