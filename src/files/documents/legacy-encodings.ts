import iconv from "iconv-lite";
import { applyEdits } from "../../engine/fixing/text-edits.js";
import type { TextEdit } from "../../engine/types.js";
import { withEdits } from "../disk/delta.js";
import { FileProblem } from "../disk/errors.js";
import { asBuffer, toByteString } from "./bytes.js";

// iconv-lite knows Python's other codec names.
const ICONV_NAMES: Readonly<Record<string, string>> = {
  mac_latin2: "maccenteuro",
  mac_romanian: "macromania",
  kz1048: "rk1048",
  ptcp154: "pt154",
  tis_620: "iso885911",
};

function iconvName(codec: string): string {
  return ICONV_NAMES[codec] ?? codec;
}

export function decode(bytes: Uint8Array, codec: string): string {
  return iconv.decode(asBuffer(bytes), iconvName(codec));
}

/** Only new text is encoded: some characters have two spellings, so encoding the whole file could change other bytes. */
export function legacyEdits(bytes: Buffer, text: string, edits: readonly TextEdit[], codec: string): TextEdit[] {
  const decoder = iconv.getDecoder(iconvName(codec));
  let decodedLength = 0;
  let byteOffset = 0;
  const advanceTo = (target: number): number => {
    while (decodedLength < target && byteOffset < bytes.length) {
      // No byte gives more than one code unit on average, so this step cannot pass the target.
      const step = Math.max(1, target - decodedLength - 2);
      decodedLength += decoder.write(bytes.subarray(byteOffset, byteOffset + step)).length;
      byteOffset += step;
    }
    return byteOffset;
  };
  const byteEdits = edits.map((edit) => ({
    start: advanceTo(edit.start),
    end: advanceTo(edit.end),
    text: toByteString(iconv.encode(edit.text, iconvName(codec))),
  }));
  if (decode(withEdits(bytes, byteEdits), codec) !== applyEdits(text, edits)) {
    throw new FileProblem(`a fix needs a character that ${codec} lacks; save the file as UTF-8`);
  }
  return byteEdits;
}
