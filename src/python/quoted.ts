const MAX_QUOTED_LENGTH = 60;

/** Source text for a message: in backticks, on one line, and short. */
export function quoted(text: string): string {
  const characters = [...text.slice(0, 4 * MAX_QUOTED_LENGTH).replaceAll(/\s+/g, " ")];
  const line = characters.slice(0, MAX_QUOTED_LENGTH).join("") + (characters.length > MAX_QUOTED_LENGTH ? "..." : "");
  return line.includes("`") ? line : `\`${line}\``;
}
