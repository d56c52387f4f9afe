import type { Document } from "./document.js";
import { isNotebookName, markupOf } from "./file-kinds.js";
import { openPlainSource } from "./plain-source.js";

/** The documents of a file, in their order. Each has a scope of its own. Throws a FileProblem. */
export async function openDocuments(path: string, bytes: Buffer): Promise<Document[]> {
  if (isNotebookName(path)) return [(await import("./notebook.js")).openNotebook(bytes)];
  const markup = markupOf(path);
  if (markup) return (await import("./markup/documentation.js")).openDocumentation(markup, bytes);
  return [await openPlainSource(bytes)];
}
