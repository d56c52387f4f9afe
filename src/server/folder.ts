import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Source } from "../engine/program/host.js";
import { Program } from "../engine/program/program.js";
import type { FoundFile } from "../files/discovery/discover.js";
import { FileProblem } from "../files/disk/errors.js";
import { pathWithin } from "../files/disk/paths.js";
import { isGenerated } from "../files/documents/generated.js";
import type { DiskHost } from "../files/program/host.js";
import { workerNeededFor } from "../files/runner/size-limits.js";
import type { Shapes } from "../python/syntax/shapes.js";
import { remembered } from "../util/collections.js";
import { type EditorText, shownInOne, type ShownSource } from "./editor-text.js";
import { Notebook } from "./notebook.js";
import { Renames } from "./renames.js";

export interface OpenFile {
  readonly uri: string;
  /** Absolute, with symlinks resolved, as the Program knows it. */
  readonly path: string;
  readonly content: EditorText | Notebook;
}

/** A folder of the workspace. Its files are treated as `kwfix .` would treat them there. */
export class Folder<Host extends DiskHost = DiskHost> {
  readonly program: Program;
  readonly renames: Renames;
  /** By path. To tell whether a file is excluded takes a look at each folder above it. */
  private readonly found = new Map<string, FoundFile | undefined>();

  /** `name` is its path as the editor has it, which may lead through a symlink. */
  constructor(
    readonly name: string,
    readonly host: Host,
    private readonly grammar: Shapes,
  ) {
    this.program = new Program(host, grammar);
    this.renames = new Renames(this.program, host);
  }

  /** Drops all that was read from the disk. */
  refresh(): void {
    this.program.refresh();
    this.renames.forgetDisk();
    this.found.clear();
  }

  /** Nothing for a file that is excluded or generated. */
  show({ path, content }: OpenFile): ShownSource | undefined {
    const found = remembered(this.found, path, () => this.host.discovery.virtualFile(path));
    const context = found && this.host.contextOf(path);
    if (!context) return undefined;
    const { fileSettings } = found;
    const bytes = Buffer.from(content.buffers.map(({ text }) => text).join("\n"));
    if (fileSettings.skipGenerated && isGenerated(bytes)) return undefined;
    // It could overflow the heap, which would end the server.
    if (workerNeededFor(bytes.length) === "subprocess") throw new FileProblem("is too large; run the command on it");
    return content instanceof Notebook
      ? content.show(this.grammar, (document) => withoutKeySearch(this.host.sourceOf(path, document, fileSettings)))
      : shownInOne(content, withoutKeySearch({ path, text: content.text, context }));
  }

  uriOf(path: string): string {
    const within = pathWithin(this.host.root, path);
    return pathToFileURL(within === undefined ? path : join(this.name, within)).href;
  }
}

/** The key search only spares a parse, and a buffer is parsed in any case. */
function withoutKeySearch({ context, ...source }: Source): Source {
  return { ...source, context: { ...context, settings: { ...context.settings, skipsKeySearch: true } } };
}
