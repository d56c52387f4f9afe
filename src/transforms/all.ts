import { dictLiteral } from "./dict-literal.js";
import { dictMerge } from "./dict-merge.js";
import { explicitFields } from "./explicit-fields/explicit-fields.js";
import { fString } from "./f-string/f-string.js";
import { failingCall } from "./failing-call.js";
import { formatMap } from "./format-map.js";
import { formatMapAny } from "./format-map-any.js";
import { invalidAttributes } from "./invalid-attributes/invalid-attributes.js";
import { invalidKeywords } from "./invalid-keywords/invalid-keywords.js";
import { keywordCollision } from "./keyword-collision.js";
import { missingField } from "./missing-field/missing-field.js";
import { nonStringAttributes } from "./non-string-attributes.js";
import { nonStringKeys } from "./non-string-keys/non-string-keys.js";
import { renamedKeywords } from "./renames/renamed-keywords.js";
import { reservedNames } from "./renames/reserved-names.js";
import { unprovenKeys } from "./unproven-keys.js";

/** Where two rules have a fix for one site, the earlier goes first, and the later sees its result. */
export const ALL_RULES = [
  reservedNames,
  renamedKeywords,
  invalidKeywords,
  invalidAttributes,
  fString,
  explicitFields,
  formatMap,
  nonStringKeys,
  formatMapAny,
  dictLiteral,
  dictMerge,
  failingCall,
  missingField,
  keywordCollision,
  nonStringAttributes,
  unprovenKeys,
] as const;

export type RuleName = (typeof ALL_RULES)[number]["name"];
