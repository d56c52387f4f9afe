import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, mkdirSync } from "node:fs";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { BIN, NEW, OLD, Project } from "../support/command.js";

export const BEFORE = `${OLD}\n`;
export const AFTER = `${NEW}\n`;
export const CLEAN = { "a.py": "x = 1\n" };

const GIT_CONFIG = "[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n";

/** A temporary folder of real git repositories, with a home, a cache and a git configuration of its own. */
export class Fleet extends Project {
  readonly env: Record<string, string | undefined> = {
    // Variables that would lead git to the user's repository, proxy or password prompt.
    ...Object.fromEntries(
      Object.keys(process.env)
        .filter((name) => /^GIT_|_proxy$|ASKPASS$|^NODE_EXTRA_CA_CERTS$|_COLOR$/i.test(name))
        .map((name) => [name, undefined]),
    ),
    HOME: this.path("home"),
    XDG_CONFIG_HOME: this.path("home/config"),
    XDG_CACHE_HOME: this.path("home/cache"),
    TMPDIR: this.path("tmp"),
    GIT_CONFIG_GLOBAL: this.path("home/.gitconfig"),
    GIT_CONFIG_NOSYSTEM: "1",
  };

  constructor() {
    super({ "home/.gitconfig": GIT_CONFIG });
    mkdirSync(this.path("tmp"));
  }

  override exec(program, args, options = {}) {
    return super.exec(program, args, { ...options, env: { ...this.env, ...options.env } });
  }

  git(folder: string, ...args: string[]) {
    const { status, stdout, stderr } = this.exec("git", args, { cwd: folder });
    if (status !== 0) throw new Error(`git ${args.join(" ")}: ${stderr}`);
    return stdout;
  }

  configure(section: string) {
    this.write({ "home/.gitconfig": GIT_CONFIG + section });
  }

  /** A checkout with one commit. */
  repo(name: string, files = { "a.py": BEFORE }) {
    this.git(".", "init", "--quiet", "--template=", "--", name);
    this.commit(name, files);
    return name;
  }

  commit(name: string, files) {
    this.write(Object.fromEntries(Object.entries(files).map(([file, content]) => [`${name}/${file}`, content])));
    this.git(name, "add", "--all");
    this.git(name, "commit", "--quiet", "--message=Work");
  }

  /** A checkout `name` whose origin is the bare `name.git`. Returns the URL of that. */
  remote(name: string, files?) {
    const url = this.url(`${this.repo(name, files)}.git`);
    this.git(".", "clone", "--quiet", "--bare", "--template=", name, `${name}.git`);
    this.git(name, "remote", "add", "origin", url);
    return url;
  }

  url(name: string) {
    return pathToFileURL(this.path(name)).href;
  }

  script(name: string, body: string) {
    this.write({ [name]: `#!/bin/sh\n${body}\n` });
    chmodSync(this.path(name), 0o755);
    return this.path(name);
  }

  has(name: string) {
    return existsSync(this.path(name));
  }

  branches(name: string) {
    return this.git(name, "for-each-ref", "--format=%(refname:short)", "refs/heads").trim().split("\n");
  }

  /** All that a user would notice of a checkout: its branch, the bytes of its index, its files and work trees. */
  state(name: string) {
    return {
      index: this.bytes(`${name}/.git/index`).toString("hex"),
      status: this.git(name, "--no-optional-locks", "status", "--porcelain=2", "--branch", "--ignored"),
      edits: this.git(name, "diff-files", "--patch"),
      workTrees: this.git(name, "worktree", "list", "--porcelain"),
    };
  }

  /** Runs `kwfix batch` with `--out out`. */
  batch(args: string[], options?) {
    return this.withReport(this.run(["batch", ...args, "--out", "out"], options));
  }

  /** The same without blocking, for when the test itself must answer or signal. */
  startBatch(args: string[]) {
    const env = { ...process.env, ...this.env };
    const child = spawn(process.execPath, [BIN, "batch", ...args, "--out", "out"], { cwd: this.root, env });
    const finished = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]).then(
      ([stdout, stderr, [status]]) => this.withReport({ status, stdout, stderr }),
    );
    return { child, finished };
  }

  private withReport(result) {
    const { repos } = this.has("out/report.json") ? JSON.parse(this.read("out/report.json")) : { repos: [] };
    return { ...result, repos, statuses: repos.map((entry) => entry.status) };
  }
}
