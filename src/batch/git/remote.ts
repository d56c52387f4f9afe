import type { Git } from "./git.js";

const QUIETLY = ["--quiet", "--no-tags", "--no-recurse-submodules", "--no-write-fetch-head"];

/** Where a push goes. One of kwfix's clones has no `name` for it, and fetches no more history than it needs. */
export class Remote {
  constructor(
    private readonly git: Git,
    private readonly url: string,
    private readonly name?: string,
  ) {}

  /** That of a user's checkout: `remote.pushDefault`, else `origin`, else the only remote. */
  static async of(git: Git): Promise<Remote> {
    const names = (await git.run(["remote"])).split("\n").filter(Boolean);
    const preferred = await git.query(["config", "remote.pushDefault"]);
    const name = preferred ?? (names.length === 1 ? names[0] : names.find((it) => it === "origin"));
    if (name === undefined) throw new Error("no remote to push to; add origin or set remote.pushDefault");
    return new Remote(git, await git.run(["remote", "get-url", "--push", "--", name]), name);
  }

  /** The tip of `ref`, fetched with its parent so that its change can be read. */
  async tipOf(ref: string): Promise<string | undefined> {
    const { git, url, name } = this;
    const listing = await git.run(["ls-remote", "--", url, ref]);
    const [tip] = listing.split("\n").flatMap((line) => (line.endsWith(`\t${ref}`) ? line.split("\t") : []));
    if (tip === undefined || (await git.commitOf(`${tip}^`))) return tip;
    await git.run(["fetch", ...QUIETLY, ...(name ? [] : ["--depth=2"]), "--", url, ref]);
    return tip;
  }

  /** Gives a clone the history of its default branch, which tells whether a commit starts from it. */
  async fetchHistory(): Promise<void> {
    if ((await this.git.run(["rev-parse", "--is-shallow-repository"])) !== "true") return;
    await this.git.run(["fetch", ...QUIETLY, "--unshallow", "--", this.url, "HEAD"]);
  }

  async push(ref: string): Promise<void> {
    const onlyThisRef = ["--no-follow-tags", "--recurse-submodules=no"];
    await this.git.run(["push", "--quiet", ...onlyThisRef, "--", this.name ?? this.url, `${ref}:${ref}`]);
  }
}
