import { dirname, extname } from "node:path";
import type { Host, Source, SourceContext } from "../../engine/program/host.js";
import { wholeText } from "../../python/prefilter/word-filter.js";
import type { Shapes } from "../../python/syntax/shapes.js";
import { remembered } from "../../util/collections.js";
import type { Overrides } from "../config/options.js";
import type { FileSettings } from "../config/policy.js";
import { Discovery, type FoundFile } from "../discovery/discover.js";
import { bytesOf, searchableBytesOf, WordIndex } from "../discovery/word-index.js";
import { FileProblem } from "../disk/errors.js";
import { compareTexts, pathWithin } from "../disk/paths.js";
import { statsOfLink } from "../disk/read.js";
import type { Document } from "../documents/document.js";
import { isNotebookName, markupOf } from "../documents/file-kinds.js";
import { openNotebook } from "../documents/notebook.js";
import { importsOf, textIn, textOf } from "../project/find-module.js";
import { lineLengthOf } from "../project/formatters.js";
import { Listings } from "../project/listings.js";
import { projectOf } from "../project/projects.js";

// A larger file is a data set or a binary, and no template, schema or configuration.
const MAX_OTHER_FILE_BYTES = 2 ** 20;

/** The disk as one run sees it. Folders and metadata are read at first need, and then remembered. */
export class DiskHost implements Host {
  /** Its `failures` tell of a configuration that could not be read. */
  discovery!: Discovery;
  private listings!: Listings;
  private contexts!: Map<string, SourceContext | undefined>;
  private extents!: Map<string, Extent>;
  private surveys!: Map<string, Survey>;

  /** `root` is the real path of the folder that stands for the working directory. */
  constructor(
    readonly root: string,
    private readonly overrides: Overrides,
    private readonly walked?: Walk,
  ) {
    this.forget();
  }

  forget(): void {
    this.discovery = new Discovery(this.root, this.overrides);
    this.listings = new Listings();
    this.contexts = new Map();
    this.extents = new Map();
    this.surveys = new Map();
  }

  contextOf(path: string): SourceContext | undefined {
    if (!this.contexts.has(path)) {
      const file = this.discovery.virtualFile(path);
      this.contexts.set(path, file && this.contextWith(path, file.fileSettings));
    }
    return this.contexts.get(path);
  }

  /** For a file whose settings a walk has already found. */
  sourceOf(
    path: string,
    { code, unmaskedCode, isNotebook, python2Sign }: Document,
    fileSettings: FileSettings,
  ): Source {
    const { project, ...context } = this.contextWith(path, fileSettings, code);
    return {
      path,
      text: code,
      unmaskedText: unmaskedCode,
      isNotebook,
      context: { ...context, project: { ...project, sign: python2Sign ?? project?.sign } },
    };
  }

  /** `text` spares a second read of the file. */
  private contextWith(path: string, fileSettings: FileSettings, text?: string): SourceContext {
    const folder = dirname(path);
    const { settings, projectCeiling } = fileSettings;
    const imports = importsOf(this.listings, path, fileSettings, text);
    return {
      settings,
      project: projectOf(this.listings, folder, projectCeiling).python,
      lineLength: lineLengthOf(this.listings, folder, projectCeiling),
      // Shared modules answer questions to the project too, so they must have one project.
      imports: { ...imports, searchPath: imports.searchPath + this.extentOf(path).folder },
    };
  }

  read(path: string, grammar: Shapes): string | undefined {
    return isNotebookName(path) ? codeOf(path, bytesOf(path), grammar) : textOf(path);
  }

  isNotebook(path: string): boolean {
    return isNotebookName(path);
  }

  peek(path: string): Buffer {
    return bytesOf(path);
  }

  filesOf(path: string): readonly string[] {
    return this.surveyOf(this.extentOf(path)).index.filesHolding([]);
  }

  filesHolding(lists: readonly (readonly string[])[], path: string, opened: readonly string[]): readonly string[] {
    const extent = this.extentOf(path);
    const holding = this.surveyOf(extent).index.filesHolding(...lists);
    const nearby = opened.filter((it) => isWithin(extent, dirname(it)));
    return (nearby.length > 0 ? [...new Set([...holding, ...nearby])].sort() : holding).filter(canRun);
  }

  otherFileHolding(word: string, path: string): string | undefined {
    const extent = this.extentOf(path);
    const index = this.listings.once(`other files ${keyOf(extent)}`, () => {
      const paths = this.walkOf(extent, true).files.map(({ realPath }) => realPath);
      return this.indexOf(paths.filter((it) => extname(it) !== ".py" && isSmall(it)).sort());
    });
    const pattern = wholeText(word);
    return index
      .filesHolding([word])
      .find((it) => it !== path && pattern.test(searchableBytesOf(it).toString("latin1")));
  }

  surveyOf(extent: Extent): Survey {
    return remembered(this.surveys, keyOf(extent), () => {
      const { files: found, links } = this.walkOf(extent);
      const files = found.toSorted((a, b) => compareTexts(a.realPath, b.realPath));
      return { files, links, index: this.indexOf(files.map(({ realPath }) => realPath)) };
    });
  }

  indexOf(paths: readonly string[]): WordIndex {
    return new WordIndex(paths);
  }

  /** Without a root, a project is one package or one folder: a run on a loose script must not search a home folder. */
  extentOf(path: string): Extent {
    return remembered(this.extents, dirname(path), () => this.extentAround(dirname(path)));
  }

  private extentAround(start: string): Extent {
    let folder = start;
    const { root } = projectOf(this.listings, folder, this.overrides.configCeiling);
    if (root !== undefined) return { folder: root, hasSubfolders: true, isRoot: true };
    const isPackage = (it: string): boolean => this.listings.entriesOf(it).has("__init__.py");
    while (isPackage(folder) && dirname(folder) !== folder && isPackage(dirname(folder))) folder = dirname(folder);
    return { folder, hasSubfolders: isPackage(folder), isRoot: false };
  }

  walkOf({ folder, hasSubfolders }: Extent, takesAnyFile = false): Walk {
    if (!takesAnyFile && folder === this.walked?.folder) {
      const { files, links } = this.walked;
      const isInside = (path: string): boolean => hasSubfolders || dirname(path) === folder;
      return { folder, files: files.filter(({ realPath }) => isInside(realPath)), links: links.filter(isInside) };
    }
    const walk = new Discovery(this.root, { ...this.overrides, pathsNarrowWalk: false }, takesAnyFile);
    return { folder, files: [...walk.files([folder], hasSubfolders)], links: walk.links };
  }
}

/** The files that a walk of one folder visits, and the symlinks that it passes over. */
export interface Walk {
  readonly folder: string;
  readonly files: readonly FoundFile[];
  readonly links: readonly string[];
}

/** Its files are sorted by path. */
interface Survey extends Omit<Walk, "folder"> {
  readonly index: WordIndex;
}

/** Where a project's files are. */
export interface Extent {
  readonly folder: string;
  readonly hasSubfolders: boolean;
  /** Whether metadata or a repository marks it as a project. */
  readonly isRoot: boolean;
}

function keyOf({ folder, hasSubfolders }: Extent): string {
  return hasSubfolders ? `${folder}/` : folder;
}

export function isWithin(extent: Extent, folder: string): boolean {
  return extent.hasSubfolders ? pathWithin(extent.folder, folder) !== undefined : extent.folder === folder;
}

/** What `Host.read` gives for a file with these bytes. */
export function codeOf(path: string, bytes: Buffer, grammar: Shapes): string | undefined {
  if (!isNotebookName(path)) return textIn(bytes);
  try {
    return openNotebook(Buffer.from(bytes)).withoutBrokenCells?.(grammar).code;
  } catch (error) {
    if (!(error instanceof FileProblem)) throw error;
    return undefined;
  }
}

/** Not so a stub, or the examples of a page. */
function canRun(path: string): boolean {
  return !path.endsWith(".pyi") && markupOf(path) === undefined;
}

function isSmall(path: string): boolean {
  return (statsOfLink(path)?.size ?? Infinity) <= MAX_OTHER_FILE_BYTES;
}
