// The files that a project's renames may reach, as the disk has them.
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, join, relative } from "node:path";
import type { Source } from "../../engine/program/host.js";
import type { Rename, RenameScope } from "../../engine/program/renames.js";
import { screen } from "../../engine/screen.js";
import type { Settings } from "../../engine/types.js";
import { loadGrammar } from "../../python/syntax/grammar.js";
import { Facts } from "../../python/prefilter/facts.js";
import { RESERVED_WORDS } from "../../python/language/words.js";
import type { FoundFile } from "../discovery/discover.js";
import { GIT } from "../discovery/gitignore.js";
import { bytesOf } from "../discovery/word-index.js";
import { hashOf } from "../disk/delta.js";
import { FileProblem } from "../disk/errors.js";
import { compareTexts, pathWithin, withSlashes } from "../disk/paths.js";
import { readTransient } from "../disk/read.js";
import { isTemporary, whyNotWritable } from "../disk/write.js";
import type { Document } from "../documents/document.js";
import { embedsCode, isPythonName } from "../documents/file-kinds.js";
import { isGenerated } from "../documents/generated.js";
import { openDocuments, screenableBytes } from "../documents/open.js";
import { textOf } from "../project/find-module.js";
import type { DiskHost, Extent } from "./host.js";

const METADATA: readonly string[] = ["pyproject.toml", "setup.cfg"];

export const ONLY_NAMES: Settings = { rules: ["reserved-names"] };

export interface OpenedFile extends FoundFile {
  readonly bytes: Buffer;
  readonly parts: readonly { readonly document: Document; readonly source: Source }[];
}

/** What is kept of a file while the rename is planned. A notebook's outputs are not. */
interface HeldFile extends FoundFile {
  readonly content?: Uint8Array;
  readonly hash: string;
  readonly sources: readonly Source[];
  readonly obstacle?: string;
}

export interface ReachRequest {
  readonly words: readonly string[];
  readonly extents: readonly Extent[];
  /** The files that may be changed, by real path. Absent for all. */
  readonly given?: ReadonlyMap<string, FoundFile>;
  /** Files that count although no walk may find them. Their `content` hides what the disk has. */
  readonly files: readonly (FoundFile & { readonly content?: Uint8Array })[];
  /** Whether a rename may move modules and must be able to write. Not for stdin. */
  readonly isOnDisk: boolean;
  /** Stands in for `partIn`, to remember its answers. */
  readonly partOf?: typeof partIn;
}

export class RenameReach implements RenameScope {
  /** Why a file cannot be changed, for causes that only an attempt shows. */
  readonly failures = new Map<string, string>();
  /** The files that take part so far, by real path. */
  private readonly opened = new Map<string, HeldFile>();
  private readonly unreadable: string[] = [];
  /** Those that the first look left out, although they may have a place. */
  private readonly postponed = new Set<FoundFile>();

  private constructor(
    private readonly host: DiskHost,
    private readonly request: ReachRequest,
    private readonly paths: readonly string[],
    /** The real path of each module that a symlink leads to, by its path through the link. */
    private readonly linked: ReadonlyMap<string, string>,
    readonly projectSize = paths.length,
  ) {}

  /**
   * Opens only the files in which the prefilter sees a reserved name. That is enough to tell whether the project defines
   * one, and spares parsing every file with the key `"class"` for one `tag(class="a")`.
   */
  static async firstLook(host: DiskHost, request: ReachRequest): Promise<RenameReach> {
    const { words, extents, given, files, partOf = partIn } = request;
    const surveys = extents.map((it) => host.surveyOf(it));
    const walked = new Map(surveys.flatMap((it) => it.files).map((file) => [file.realPath, file]));
    const holding = filesHoldingAny(host, request, words);
    const links = surveys.flatMap((it) => it.links);
    const linked = new Map(links.flatMap(modulesBehind).map((path) => [path, realpathSync.native(path)]));
    for (const [path, target] of linked) {
      // A file that the rename reaches anyway needs no second look.
      const isReached = walked.has(target) || files.some(({ realPath }) => realPath === target);
      const fileSettings = isReached ? undefined : host.discovery.virtualFile(path)?.fileSettings;
      if (fileSettings) walked.set(path, { path, realPath: path, fileSettings });
    }
    const reach = new RenameReach(host, request, [...walked.keys()], linked);
    for (const file of files) await reach.open(file);
    for (const [path, found] of walked) {
      if (reach.opened.has(path) || !(holding.has(path) || linked.has(path))) continue;
      const file = given?.get(path) ?? found;
      const part = await partOf(path, words);
      if (part === "name") await reach.open(file);
      else if (part === "other") reach.postponed.add(file);
    }
    return reach;
  }

  /** Plans, and opens the other files in which a rename may have a place, such as a `getattr(job, "async")`. */
  async planInFull(plan: () => Rename[]): Promise<Rename[]> {
    const renames = plan();
    if (this.postponed.size === 0) return renames;
    const leads = renames.flatMap((it) => it.leads);
    const holding = filesHoldingAny(this.host, this.request, leads);
    const needed = [...this.postponed].filter(({ realPath }) => holding.has(realPath) || this.linked.has(realPath));
    for (const file of needed) {
      this.postponed.delete(file);
      await this.open(file);
    }
    return needed.length > 0 ? this.planInFull(plan) : renames;
  }

  private async open({ content, ...file }: ReachRequest["files"][number]): Promise<void> {
    try {
      this.opened.set(file.realPath, { ...held(await openFile(this.host, file, content)), content });
    } catch (error) {
      if (!(error instanceof FileProblem)) throw error;
      this.unreadable.push(file.realPath);
    }
  }

  get sources(): Source[] {
    return [...this.opened].sort(([a], [b]) => compareTexts(a, b)).flatMap(([, { sources }]) => sources);
  }

  /** With the sources that the plan refers to. Nothing for a file that is no code of the run. Throws a FileProblem. */
  async reopen(path: string): Promise<OpenedFile | undefined> {
    const held = this.opened.get(path);
    const file = held ?? this.request.given?.get(path);
    const opened = file && (await openFile(this.host, file, held?.content));
    if (!opened || !held) return opened;
    if (hashOf(opened.bytes) !== held.hash) throw new FileProblem("the file changed after it was read");
    return { ...opened, parts: opened.parts.map((part, at) => ({ ...part, source: held.sources[at] ?? part.source })) };
  }

  isOwnModule = (id: string): boolean => this.opened.has(id) || this.linked.has(id) || this.filesUnder(id).length > 0;

  isGiven = (path: string): boolean => !this.linked.has(path) && (this.request.given?.has(path) ?? true);

  nameOf = (path: string): string => {
    const name = this.request.given?.get(path)?.path ?? withSlashes(relative(this.host.root, path));
    return this.linked.has(path) ? `${name} (behind a symlink)` : name;
  };

  placesOf = placesOf;

  metadata = (): Map<string, string> => {
    const paths = this.request.extents.flatMap(({ folder }) => METADATA.map((name) => join(folder, name)));
    return new Map(paths.map((path) => [path, textOf(path) ?? ""]));
  };

  obstacleIn = (path: string): string | undefined => {
    const file = this.opened.get(path);
    if (!file || file.obstacle) return file?.obstacle;
    const why = this.request.isOnDisk && existsSync(path) ? whyNotWritable(path) : undefined;
    return this.failures.get(path) ?? (why && `cannot be written (${why})`);
  };

  otherObstacle = (moves: readonly string[], name: string): string | undefined => {
    const needs = (path: string, why: string): string => `the rename needs ${this.nameOf(path)}, which ${why}`;
    const [unreadable] = this.unreadable;
    if (unreadable) return needs(unreadable, "cannot be read");
    for (const place of moves) {
      const outside = this.filesUnder(place).find((path) => !this.isGiven(path) || !this.request.isOnDisk);
      if (outside) return needs(outside, "is not part of this run");
      const [link] = [...this.linked].find((ends) => ends.some((end) => pathWithin(place, end) !== undefined)) ?? [];
      if (link) return needs(link, "the move would break");
      const target = withName(place, name);
      if (existsSync(target)) return `${this.nameOf(target)} exists, so choose another name with --rename`;
      const contents = contentsOf(place);
      const checkout = contents.find((path) => pathWithin(place, path)?.split("/").includes(GIT));
      if (checkout) return needs(checkout, "belongs to git");
      const stuck = contents.find((path) => this.failures.has(path) || whyNotWritable(path));
      if (stuck) return needs(stuck, this.failures.get(stuck) ?? `cannot be moved (${whyNotWritable(stuck)})`);
    }
    return undefined;
  };

  private filesUnder(place: string): string[] {
    return this.paths.filter((path) => path.startsWith(place) && pathWithin(place, path) !== undefined);
  }
}

function filesHoldingAny(host: DiskHost, { extents }: ReachRequest, words: readonly string[]): Set<string> {
  const indexes = extents.map((it) => host.surveyOf(it).index);
  return new Set([...new Set(words)].flatMap((word) => indexes.flatMap((it) => it.filesHolding([word]))));
}

/** Whether a file may use one of the words as a name, may have another place for one, or has none. */
export async function partIn(path: string, words: readonly string[]): Promise<"name" | "other" | undefined> {
  const bytes = bytesOf(path);
  const held = words.filter((word) => bytes.includes(word));
  if (held.length === 0) return undefined;
  if (held.some((word) => !RESERVED_WORDS.has(word))) return "name";
  const code = embedsCode(path) ? undefined : screenableBytes(bytes);
  if (!code) {
    const documents = await openDocuments(path, Buffer.from(bytes)).catch(() => []);
    return documents.some((it) => screen(Buffer.from(it.code), ONLY_NAMES).candidate) ? "name" : "other";
  }
  const facts = new Facts(code);
  if (facts.isOpaque || facts.hasReservedName) return "name";
  return held.some((word) => facts.mayReferTo(word)) ? "other" : undefined;
}

async function openFile(host: DiskHost, file: FoundFile, content?: Uint8Array): Promise<OpenedFile> {
  const bytes = Buffer.from(content ?? readTransient(file.realPath));
  const parts = [];
  for (const opened of await openDocuments(file.realPath, bytes)) {
    const document = opened.withoutBrokenCells?.(await loadGrammar()) ?? opened;
    parts.push({ document, source: host.sourceOf(file.realPath, document, file.fileSettings) });
  }
  return { ...file, bytes, parts };
}

function held({ bytes, parts, ...file }: OpenedFile): HeldFile {
  const kept = { ...file, hash: hashOf(bytes), sources: parts.map(({ source }) => source) };
  const isSkipped = file.fileSettings.skipGenerated && (parts[0]?.document.isGenerated ?? isGenerated(bytes));
  if (isSkipped) return { ...kept, obstacle: "is generated" };
  return parts.some(({ document }) => document.undecodable) ? { ...kept, obstacle: "cannot be decoded" } : kept;
}

/** The module that a symlink stands for, or those of its package. Any other folder may be of any size. */
function modulesBehind(link: string): string[] {
  const isPackage = existsSync(join(link, "__init__.py"));
  return (isPackage ? contentsOf(link) : [link]).filter(
    (path) => isPythonName(basename(path)) && existsSync(path) && statSync(path).isFile(),
  );
}

/** Where each file goes that these renames move, by real path. A folder moves with all that it holds. */
export function movesOf(renames: readonly Rename[]): Map<string, { readonly to: string; readonly group: string }> {
  const places = new Map(renames.flatMap((rename) => rename.moves.map((it) => [it, rename])));
  const targetOf = (path: string): string => {
    const kept = dirname(path) === path ? path : join(targetOf(dirname(path)), basename(path));
    const rename = places.get(path);
    return rename ? withName(kept, rename.name) : kept;
  };
  return new Map(
    [...places].flatMap(([place, { group }]) => contentsOf(place).map((path) => [path, { to: targetOf(path), group }])),
  );
}

/** The folder of a package, or a module's file and its stub. */
function placesOf(id: string): string[] {
  const stem = id.slice(0, id.length - extname(id).length);
  if (basename(stem) === "__init__") return [dirname(id)];
  return [...new Set([id, `${stem}.py`, `${stem}.pyi`])].filter((path) => existsSync(path));
}

export function withName(place: string, name: string): string {
  return join(dirname(place), name + extname(place));
}

function contentsOf(place: string): string[] {
  if (!statSync(place).isDirectory()) return [place];
  return readdirSync(place, { withFileTypes: true }).flatMap((entry) => {
    const path = join(place, entry.name);
    return entry.name === "__pycache__" || isTemporary(entry.name) ? [] : entry.isDirectory() ? contentsOf(path) : path;
  });
}
