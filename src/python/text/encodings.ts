import { LF } from "./characters.js";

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

// PEP 263 defines the declaration by this expression. It is on line 1, or on line 2 if line 1 holds no code.
const DECLARATION = /^(?:[ \t\f]*(?:#.*)?(?:\r\n?|\n))??[ \t\f]*#.*?coding[:=][ \t]*([-\w.]+)/;

/** The encoding that a comment declares. */
export function declaredEncoding(source: Buffer, start = 0): Encoding | undefined {
  const secondEnd = source.indexOf(LF, source.indexOf(LF, start) + 1);
  const name = DECLARATION.exec(source.toString("latin1", start, secondEnd < 0 ? source.length : secondEnd))?.[1];
  return name === undefined ? undefined : encodingNamed(name);
}

// The codecs that kwfix can decode. Each row is a codec's name and then its aliases in Python 3.15.

const UTF_8_CODECS: readonly string[] = ["utf_8 cp65001 csutf8 u8 utf utf8 utf8_ucs2 utf8_ucs4", "utf_8_sig utf8_sig"];

const SINGLE_BYTE_CODECS: readonly string[] = [
  "ascii 646 ansi_x3.4_1968 ansi_x3.4_1986 ansi_x3_4_1968 cp367 csascii ibm367 iso646_us iso_646.irv_1991 iso_ir_6 us us_ascii",
  "latin_1 8859 charmap cp819 csisolatin1 ibm819 iso8859 iso8859_1 iso_8859_1 iso_8859_1_1987 iso_ir_100 l1 latin latin1",
  "iso8859_2 csisolatin2 iso_8859_2 iso_8859_2_1987 iso_ir_101 l2 latin2 latin_2",
  "iso8859_3 csisolatin3 iso_8859_3 iso_8859_3_1988 iso_ir_109 l3 latin3 latin_3",
  "iso8859_4 csisolatin4 iso_8859_4 iso_8859_4_1988 iso_ir_110 l4 latin4 latin_4",
  "iso8859_5 csisolatincyrillic cyrillic iso_8859_5 iso_8859_5_1988 iso_ir_144",
  "iso8859_6 arabic asmo_708 csisolatinarabic ecma_114 iso_8859_6 iso_8859_6_1987 iso_ir_127",
  "iso8859_7 csisolatingreek ecma_118 elot_928 greek greek8 iso_8859_7 iso_8859_7_1987 iso_ir_126",
  "iso8859_8 csiso88598e csiso88598i csisolatinhebrew hebrew iso_8859_8 iso_8859_8_1988 iso_8859_8_e iso_8859_8_i iso_ir_138",
  "iso8859_9 csisolatin5 iso_8859_9 iso_8859_9_1989 iso_ir_148 l5 latin5 latin_5",
  "iso8859_10 csisolatin6 iso_8859_10 iso_8859_10_1992 iso_ir_157 l6 latin6 latin_6",
  "iso8859_11 iso_8859_11 iso_8859_11_2001 thai",
  "iso8859_13 csiso885913 iso_8859_13 l7 latin7 latin_7",
  "iso8859_14 csiso885914 iso_8859_14 iso_8859_14_1998 iso_celtic iso_ir_199 l8 latin8 latin_8",
  "iso8859_15 csiso885915 iso_8859_15 l9 latin9 latin_9",
  "iso8859_16 csiso885916 iso_8859_16 iso_8859_16_2001 iso_ir_226 l10 latin10 latin_10",
  "cp874 874 cswindows874 ms874 windows_874",
  "cp1250 1250 cswindows1250 windows_1250",
  "cp1251 1251 cswindows1251 windows_1251",
  "cp1252 1252 cswindows1252 windows_1252",
  "cp1253 1253 cswindows1253 windows_1253",
  "cp1254 1254 cswindows1254 windows_1254",
  "cp1255 1255 cswindows1255 windows_1255",
  "cp1256 1256 cswindows1256 windows_1256",
  "cp1257 1257 cswindows1257 windows_1257",
  "cp1258 1258 cswindows1258 windows_1258",
  "cp437 437 cspc8codepage437 ibm437",
  "cp720",
  "cp737",
  "cp775 775 cspc775baltic ibm775",
  "cp850 850 cspc850multilingual ibm850",
  "cp852 852 cspcp852 ibm852",
  "cp855 855 csibm855 ibm855",
  "cp856",
  "cp857 857 csibm857 ibm857",
  "cp858 858 ccsid00858 cp00858 csibm00858 csibm858 ibm00858 ibm858 pc_multilingual_850_euro",
  "cp860 860 csibm860 ibm860",
  "cp861 861 cp_is csibm861 ibm861",
  "cp862 862 cspc862latinhebrew ibm862",
  "cp863 863 csibm863 ibm863",
  "cp864 864 csibm864 ibm864",
  "cp865 865 csibm865 ibm865",
  "cp866 866 csibm866 ibm866",
  "cp869 869 cp_gr csibm869 ibm869",
  "cp1125 1125 cp866u ibm1125 ruscii",
  "koi8_r cskoi8r",
  "koi8_t",
  "koi8_u cskoi8u",
  "kz1048 cskz1048 kz_1048 rk1048 strk1048_2002",
  "ptcp154 cp154 csptcp154 cyrillic_asian pt154",
  "tis_620 cstis620 iso_ir_166 tis620 tis_620_0 tis_620_2529_0 tis_620_2529_1",
  "hp_roman8 cp1051 cshproman8 ibm1051 r8 roman8",
  "mac_roman csmacintosh mac macintosh macroman",
  "mac_cyrillic maccyrillic",
  "mac_greek macgreek",
  "mac_iceland maciceland",
  "mac_latin2 mac_centeuro maccentraleurope maclatin2",
  "mac_turkish macturkish",
  "mac_croatian",
  "mac_romanian",
];

const MULTI_BYTE_CODECS: readonly string[] = [
  "shift_jis csshiftjis s_jis shiftjis sjis x_mac_japanese",
  "cp932 932 cswindows31j ms932 ms_kanji mskanji windows_31j",
  "euc_jp cseucpkdfmtjapanese eucjp u_jis ujis",
  "gb2312 chinese csgb2312 csiso58gb231280 euc_cn euccn eucgb2312_cn gb2312_1980 gb2312_80 gb_2312_80 iso_ir_58 x_mac_simp_chinese",
  "gbk 936 cp936 csgbk ms936 windows_936",
  "gb18030 csgb18030 gb18030_2000",
  "big5 big5_tw csbig5 x_mac_trad_chinese",
  "big5hkscs big5_hkscs csbig5hkscs hkscs",
  "cp950 950 ms950",
  "euc_kr cseuckr euckr x_mac_korean",
  "cp949 949 csksc56011987 iso_ir_149 korean ks_c_5601 ks_c_5601_1987 ks_c_5601_1989 ks_x_1001 ksc5601 ksc_5601 ksx1001 ms949 uhc",
];
