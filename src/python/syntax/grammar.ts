import { createRequire } from "node:module";
import type { Parser } from "web-tree-sitter";

let loading: Promise<Parser> | undefined;

/** The parser is loaded at first need: most files, and many runs, never have one. */
export function loadParser(): Promise<Parser> {
  return (loading ??= load());
}

async function load(): Promise<Parser> {
  const { Language, Parser } = await import("web-tree-sitter");
  await Parser.init();
  const grammar = createRequire(import.meta.url).resolve("tree-sitter-python/tree-sitter-python.wasm");
  return new Parser().setLanguage(await Language.load(grammar));
}
