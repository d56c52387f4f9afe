import { COLON, CR, EQUALS, FORM_FEED, HASH, LF, SPACE, TAB } from "./characters.js";
import { MULTI_BYTE_CODECS, SINGLE_BYTE_CODECS, UTF_8_CODECS } from "./codec-names.js";

/** A source encoding, under the name of Python's codec. */
export interface Encoding {
  readonly name: string;
  /** `multi-byte`: a byte below 128 may be part of another character, so the bytes mean nothing until decoded. */
  readonly kind: "utf-8" | "single-byte" | "multi-byte" | "unknown";
}

export const UTF_8: Encoding = { name: "utf-8", kind: "utf-8" };

let byAlias: ReadonlyMap<string, Encoding> | undefined;

function entries(row: string, kind: Encoding["kind"]): [string, Encoding][] {
  const aliases = row.split(" ");
  const encoding = kind === "utf-8" ? UTF_8 : { name: aliases[0] ?? row, kind };
  return aliases.map((alias) => [alias, encoding]);
}

export function encodingNamed(spelling: string): Encoding {
  const name = spelling.toLowerCase().replace(/[-_]+/g, "_").replace(/^_|_$/g, "");
  // CPython drops a suffix from these two, as in Emacs's `utf-8-unix`.
  if (name === "utf_8" || name.startsWith("utf_8_")) return UTF_8;
  const isLatin1 = ["latin_1_", "iso_8859_1_", "iso_latin_1_"].some((prefix) => `${name}_`.startsWith(prefix));
  byAlias ??= new Map([
    ...UTF_8_CODECS.flatMap((row) => entries(row, "utf-8")),
    ...SINGLE_BYTE_CODECS.flatMap((row) => entries(row, "single-byte")),
    ...MULTI_BYTE_CODECS.flatMap((row) => entries(row, "multi-byte")),
  ]);
  const known = byAlias.get(isLatin1 ? "latin_1" : name) ?? byAlias.get(name.replaceAll(".", "_"));
  return known ?? { name: spelling, kind: "unknown" };
}

const LETTER_G = 0x67;
// PEP 263 defines the declaration by this expression.
const DECLARATION = /coding[:=][ \t]*([-\w.]+)/;

/** The encoding that a PEP 263 comment declares: on line 1, or on line 2 if line 1 holds no code. */
export function declaredEncoding(source: Buffer, start = 0): Encoding | undefined {
  let at = start;
  for (let line = 1; line <= 2; line++) {
    while (source[at] === SPACE || source[at] === TAB || source[at] === FORM_FEED) at++;
    if (source[at] !== HASH && source[at] !== LF && source[at] !== CR) return undefined;
    const comment = at;
    let mayDeclare = false;
    for (; at < source.length && source[at] !== LF && source[at] !== CR; at++) {
      if (source[at] === LETTER_G && (source[at + 1] === COLON || source[at + 1] === EQUALS)) mayDeclare = true;
    }
    const name = mayDeclare ? DECLARATION.exec(source.toString("latin1", comment, at))?.[1] : undefined;
    if (name !== undefined) return encodingNamed(name);
    at += source[at] === CR && source[at + 1] === LF ? 2 : 1;
  }
  return undefined;
}
