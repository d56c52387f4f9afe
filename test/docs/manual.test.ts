import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import MarkdownIt from "markdown-it";
import { describe, expect, test } from "vitest";
import { parseCommandLine } from "../../src/cli/command-line.js";
import { Project } from "../support/command.js";

const ROOT = join(import.meta.dirname, "../..");
const filesIn = (folder: string) => readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "CHANGELOG.md",
  ...filesIn("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

function tokensOf(page: string) {
  return new MarkdownIt().parse(read(page), {}).flatMap((token) => [token, ...(token.children ?? [])]);
}

function contentsOf(page: string, type: "code_inline" | "fence") {
  return tokensOf(page).flatMap((token) => (token.type === type ? token.content : []));
}

/** As GitHub makes them. */
function anchorsOf(page: string) {
  const titles = tokensOf(page).filter((_, at, tokens) => tokens[at - 1]?.type === "heading_open");
  return titles.map(({ content }) =>
    content
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test("the README's run prints what the README shows", () => {
  const [prompt, ...output] = contentsOf("README.md", "fence")
    .find((it) => it.startsWith("$ "))
    .split("\n");
  const run = new Project().shell(`cd '${ROOT}' && ${prompt.slice(2)} 2>&1`);
  expect(run).toMatchObject({ status: 0, stdout: output.join("\n") });
});

describe.each(PAGES)("%s", (page) => {
  test("links only to pages and headings that exist", () => {
    const links = tokensOf(page).flatMap((token) => token.attrGet("href") ?? token.attrGet("src") ?? []);
    const isBroken = (link: string) => {
      const [path, anchor] = link.split("#");
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
    };
    expect(links.filter((link) => !link.startsWith("https:") && isBroken(link))).toEqual([]);
  });

  test("names only sources that exist", () => {
    const words = contentsOf(page, "code_inline").flatMap((code) => code.split(" "));
    // `src/` and `src/legacy` are a user's folders, and capitals stand for any name.
    const paths = words.filter((it) => /^(src|test|scripts|fixtures|python|editors)\/(?!legacy)[a-z\d/.-]+$/.test(it));
    expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
    const isInSource = (name: string) => filesIn("src").some((path) => path.endsWith(`/${name}`));
    const bareNames = words.filter((it) => /^[\w-]+\.ts$/.test(it) && it !== "empty-unpacking.ts");
    expect(bareNames.filter((name) => !isInSource(name))).toEqual([]);
  });
});

test("the commands in the manual have only flags that kwfix takes", () => {
  const lines = PAGES.flatMap((page) => [...contentsOf(page, "fence"), ...contentsOf(page, "code_inline")]).flatMap(
    (code) => code.replaceAll("\\\n", "").split("\n"),
  );
  const commands = lines.filter((line) => /^kwfix (batch )?--/.test(line));
  expect(commands.length).toBeGreaterThan(20);
  for (const command of commands) {
    const [, ...words] = command.split(" #")[0].match(/'[^']*'|\S+/g);
    expect(() => parseCommandLine(words), command).not.toThrow();
  }
});
