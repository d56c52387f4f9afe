import { Facts } from "../python/prefilter/facts.js";
import { select } from "./catalog.js";
import type { Screening, Settings } from "./types.js";

/** Tells from the bytes of a source, in UTF-8 or a single-byte encoding, whether it is worth parsing. */
export function screen(bytes: Uint8Array, settings: Settings): Screening {
  const selection = select(settings);
  const facts = new Facts(bytes);
  const counted = selection.rules.includes("format-map-any") ? [] : facts.unpackingCalls;
  return {
    candidate: facts.isOpaque || selection.selected.some((rule) => rule.mayApply(facts, selection)),
    formatMapAnyCalls: counted.filter((call) => call.callee === "format" && call.isMethod && call.unpacksSoleMapping)
      .length,
  };
}
