// Editable installs, which leave a package where its source is.
import { join, resolve } from "node:path";
import { tokenize } from "../../python/lexical/tokenizer.js";
import { type Listings, readMetadata } from "./listings.js";
import type { SearchPath } from "./search-path.js";
import { literalAt, stringPairsAt } from "./setup-py.js";

/** The site folders, and what their editable installs add. The `import` lines of a `.pth` file are not run. */
export function withEditables(disk: Listings, sites: readonly string[]): SearchPath {
  const read = <T>(site: string, pattern: RegExp, reader: (text: string) => T[]): T[] =>
    [...disk.entriesOf(site)]
      .filter((name) => pattern.test(name))
      .sort()
      .flatMap((name) => readMetadata(join(site, name), reader) ?? []);
  const places = sites.flatMap((site) => [
    ...read(site, /^__editable__.*_finder\.py$/, readFinder),
    ...read(site, /^_editable_impl_.*\.py$/, readRedirections),
  ]);
  return {
    folders: sites.flatMap((site) => [
      site,
      ...read(site, /^[^.].*\.pth$/, readPathFile).map((it) => resolve(site, it)),
    ]),
    // The first entry of a name must win, and a map keeps the last.
    places: new Map(places.reverse()),
  };
}

function readPathFile(text: string): string[] {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trimEnd());
  return lines.filter((line) => line !== "" && !/^(#|import\s)/.test(line));
}

/** setuptools writes `MAPPING: dict[str, str] = {"shop": "/home/me/shop/lib"}`. */
function readFinder(source: string): [name: string, path: string][] {
  const line = tokenize(source).lines.find(({ first }) => first.text === "MAPPING");
  return line ? stringPairsAt(line.last.partner) : [];
}

/** hatch and PDM write `F.map_module("shop", "/home/me/shop/lib/shop/__init__.py")`. */
function readRedirections(source: string): [name: string, path: string][] {
  return tokenize(source).lines.flatMap(({ first, last }): [string, string][] => {
    if (first.next.next.text !== "map_module") return [];
    const [name, file] = [literalAt(last.partner.next), literalAt(last.previous)];
    return name && file ? [[name, file.replace(/([/\\]__init__)?\.py$/, "")]] : [];
  });
}
