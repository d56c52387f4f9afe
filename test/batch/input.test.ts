import { readdirSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { UNSAFE_OLD } from "../support/command.js";
import { AFTER, BEFORE, CLEAN, Fleet } from "./fleet.js";

const names = (result) => result.repos.map((entry) => entry.repo);

describe("lists", () => {
  const LIST = ["# services", "", "  one  ", "two words\t# note", '"three" # quoted', "four #4", "./one/", ""];
  const utf16 = Buffer.from(`\ufeff${LIST.join("\r\n")}`, "utf16le");

  test.each([
    ["a BOM and CRLF", `\ufeff${LIST.join("\r\n")}`],
    ["CR and no last line end", LIST.join("\r").trimEnd()],
    ["UTF-16", utf16],
    ["big-endian UTF-16", Buffer.from(utf16).swap16()],
  ])("reads one with %s", (_, list) => {
    const fleet = new Fleet();
    const folders = ["one", "two words", "three", "four #4"];
    fleet.write({ list, ...Object.fromEntries(folders.map((name) => [`${name}/a.py`, "x = 1\n"])) });
    const result = fleet.batch(["--from", "list", "--check"]);
    expect([result.status, names(result)]).toEqual([0, folders]);
  });

  test("combines arguments and stdin, expands ~, and does a folder once however it is reached", () => {
    const fleet = new Fleet();
    fleet.write({ "one/a.py": BEFORE, "home/two/a.py": BEFORE });
    symlinkSync("one", fleet.path("link"));
    const result = fleet.batch(["one", "--from", "-", "--diff"], { input: `link\n~/two\n${fleet.path("one")}\n` });
    expect(names(result)).toEqual(["one", fleet.path("home/two")]);
  });

  test.each([
    ["is missing", undefined, "list: cannot read the list: no such file"],
    ["has only comments", "# none\n", "no repositories in list"],
    ["is Latin-1", Buffer.from("one\ncaf\xe9\n", "latin1"), "list:2: not UTF-8"],
  ])("says so when one %s", (_, list, message) => {
    const fleet = new Fleet();
    if (list) fleet.write({ list });
    expect(fleet.batch(["--from", "list"])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

test("--discover finds checkouts at any depth, but not what they vendor", () => {
  const fleet = new Fleet();
  for (const name of ["all/b", "all/team/a", "all/b/third_party/lib", "all/node_modules/x", "all/.cache/y"])
    fleet.repo(name, CLEAN);
  fleet.write({ "all/plain/a.py": BEFORE });
  symlinkSync("..", fleet.path("all/team/loop"));
  expect(names(fleet.batch(["--discover", "all", "--check"]))).toEqual(["all/b", "all/team/a"]);
  expect(fleet.batch(["--discover", "all/plain"]).stderr).toContain("no repositories in all/plain");
});

test("repositories of the same name share neither a clone nor a patch", () => {
  const fleet = new Fleet();
  const urls = [fleet.remote("x/app", { "x.py": BEFORE }), fleet.remote("y/app", { "y.py": BEFORE })];
  fleet.repo("z/App", { "z.py": BEFORE });
  const { repos } = fleet.batch([...urls, "z/App", "--diff", "--workdir", "clones"]);
  expect(repos.map((entry) => fleet.read(`out/${entry.patch}`).split("\n")[0])).toEqual(
    ["x", "y", "z"].map((name) => `--- a/${name}.py`),
  );
  expect(new Set(repos.map((entry) => entry.patch.toLowerCase())).size).toBe(3);
  expect(readdirSync(fleet.path("clones"))).toHaveLength(2);
});

describe("clones", () => {
  test("are shallow, in the cache, and brought up to date by the next run", () => {
    const fleet = new Fleet();
    const url = fleet.remote("app", CLEAN);
    expect(fleet.batch([url, "--check"]).statuses).toEqual(["unchanged"]);
    const clone = `home/cache/kwfix/clones/${readdirSync(fleet.path("home/cache/kwfix/clones"))}`;
    fleet.write({ [`${clone}/.git/mark`]: "", [`${clone}/.git/index.lock`]: "", [`${clone}/stray.py`]: BEFORE });
    fleet.commit("app", { "b.py": BEFORE });
    fleet.git("app", "push", "origin", "main");

    expect(fleet.batch([url, "--check"]).repos[0].findings).toMatchObject([{ path: "b.py" }]);
    expect(fleet.has(`${clone}/.git/mark`)).toBe(true);
    expect(fleet.git(clone, "rev-list", "--count", "HEAD")).toBe("1\n");
  });

  test("are made anew when damaged, without harm to a repository around them", () => {
    const fleet = new Fleet();
    const args = [fleet.remote("app"), "--diff", "--workdir", `${fleet.repo("mine", CLEAN)}/clones`];
    fleet.batch(args);
    fleet.write({ [`mine/clones/${readdirSync(fleet.path("mine/clones"))}/.git/HEAD`]: "", "mine/a.py": "edited\n" });
    const before = fleet.state("mine");
    expect(fleet.batch(args).statuses).toEqual(["changed"]);
    expect(fleet.state("mine")).toEqual(before);
  });

  test("of an empty remote have nothing to fix, but a remote without its default branch fails", () => {
    const fleet = new Fleet();
    fleet.git(".", "init", "--bare", "empty.git");
    const headless = fleet.remote("app");
    fleet.git("app.git", "symbolic-ref", "HEAD", "refs/heads/gone");
    expect(fleet.batch([fleet.url("empty.git"), headless, "--branch", "fix"]).repos).toMatchObject([
      { status: "unchanged" },
      { status: "failed", reason: expect.stringContaining("no default branch") },
    ]);
  });
});

describe("configuration", () => {
  test("is each repository's own, and never that of a folder above", () => {
    const fleet = new Fleet();
    const files = { "a.py": `${UNSAFE_OLD}\n`, "old/b.py": BEFORE };
    const bold = '[tool.kwfix]\nunsafe-fixes = true\nextend-exclude = ["/old"]\n';
    const urls = [fleet.remote("bold", { ...files, "pyproject.toml": bold }), fleet.remote("plain", files)];
    fleet.repo("nested", { "sub/pyproject.toml": "[tool.kwfix]\n", "a.py": BEFORE });
    fleet.write({ "pyproject.toml": '[tool.kwfix]\nignore = ["format-map"]\n' });

    const { repos } = fleet.batch(["bold", "plain", ...urls, "nested", "--diff"]);
    const fixed = repos.map(({ findings }) => findings.filter((f) => f.applied).map((f) => f.path));
    expect(fixed).toEqual([["a.py"], ["old/b.py"], ["a.py"], ["old/b.py"], ["a.py"]]);
  });

  test("from flags is relative to each repository, and --config to the working directory", () => {
    const fleet = new Fleet();
    fleet.repo("app", { "a.py": BEFORE, "src/old/b.py": BEFORE, "src/api/made/c.py": BEFORE });
    fleet.write({ "etc/all.toml": 'extend-exclude = ["**/api/made"]\n' });
    fleet.batch(["app", "--config", "etc/all.toml", "--extend-exclude", "src/old"]);
    expect(fleet.git("app", "diff", "--name-only")).toBe("a.py\n");
    expect(fleet.read("app/a.py")).toBe(AFTER);
  });
});

test.each([
  ["app file:///nowhere.git", "is a URL, which needs --diff, --check or --branch"],
  ["app git@example.invalid:team/app.git", "is a URL"],
  ["app --verify true", "--verify needs --branch"],
  ["app --push", "--push needs --branch"],
  ["app --branch=", "--branch needs a value"],
  ["app --branch a..b", "not a valid branch name"],
  ["app --branch fix --diff", "cannot go with --branch"],
  ["app --resume", "--resume needs the --out"],
  ["app --shard 0/2", "--shard takes I/N"],
  ["app --shard 3/2", "--shard takes I/N"],
  ["app --timeout soon", "--timeout needs a number"],
  ["app --config none.toml", "none.toml: cannot read"],
  ["app --out app/a.py", "cannot use it as the output folder"],
  ["app --merge --branch fix", "cannot be combined"],
  ["--diff", "Usage:"],
])("`%s` is refused before anything is written", (args, message) => {
  const fleet = new Fleet();
  fleet.write({ "app/a.py": BEFORE });
  expect(fleet.run(["batch", ...args.split(" ")])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
  expect(fleet.read("app/a.py")).toBe(BEFORE);
});
