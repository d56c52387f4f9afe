import { describe, expect, test, vi } from "vitest";
import { ProgressLine } from "../../src/cli/progress.js";
import { filesOf, NEW, OLD, Project, UNSAFE_NEW, UNSAFE_OLD } from "../support/command.js";

const lines = (...content: string[]) => `${content.join("\n")}\n`;
const ORIGINAL = lines(OLD, UNSAFE_OLD, OLD);
const NAMES = ["a.py", "b.py", "c.py"];

function review(answers: string[], flags: string[] = []) {
  const project = new Project(filesOf(NAMES, ORIGINAL));
  return { ...project.runInTerminal(["-i", ...flags, "."], answers), files: NAMES.map((name) => project.read(name)) };
}

describe("--interactive", () => {
  test("takes yes, no, all and done, and explains anything else", () => {
    const { status, screen, files } = review(["n\n", "what\n", "y\n", "n\n", "a\n", "Y\n", "d\n"]);
    expect(files).toEqual([lines(OLD, UNSAFE_NEW, OLD), lines(NEW, UNSAFE_NEW, NEW), lines(NEW, UNSAFE_OLD, OLD)]);
    expect(status).toBe(0);
    expect(screen).toContain(`\x1b[31m-${UNSAFE_OLD}\x1b[39m\n\x1b[32m+${UNSAFE_NEW}\x1b[39m\n`);
    expect(screen).toContain("a - apply this fix and the rest in this file");
    expect(screen).toContain("fixed 5 findings in 3 files, 4 left");
  });

  test.each([
    ["quit", "q\n"],
    ["the end of input", "\x04"],
  ])("keeps what was accepted before %s", (_, key) => {
    const { status, screen, files } = review(["y\n", key]);
    expect([status, ...files]).toEqual([0, lines(NEW, UNSAFE_OLD, OLD), ORIGINAL, ORIGINAL]);
    expect(screen).toContain("fixed 1 finding in 1 file, 8 left");
  });

  test("after quit, prints the summary and no findings", () => {
    expect(review(["q\n"], ["--no-color"]).screen.split("?]? ")[1]).not.toMatch(/\.py:/);
  });

  test.each([
    [["r\n", "n\n", "q\n"], lines(NEW, "f(a-b=1)", NEW)],
    [["s\n", "a\n", "r\n"], lines(OLD, 'f(**{"a-b": 1})', OLD)],
  ])("an answer for a rule holds for the whole run: %j", (answers, expected) => {
    const project = new Project(filesOf(NAMES, lines(OLD, "f(a-b=1)", OLD)));
    const { screen } = project.runInTerminal(["-i", "."], answers);
    expect(NAMES.map((name) => project.read(name))).toEqual([expected, expected, expected]);
    expect(screen.match(/Apply this fix/g)).toHaveLength(3);
  });

  test("shows only the changed lines of a long fix", () => {
    const rows = Array.from({ length: 60 }, (_, index) => (index === 30 ? "%(a)s" : `row ${index}`));
    const project = new Project({ "a.py": lines("def f(a: str):", '    return """', ...rows, '""" % locals()') });
    const { screen } = project.runInTerminal(["-i", "--no-color", "--select=f-string", "."], ["y\n"]);
    expect(screen).toContain(" row 29\n-%(a)s\n+{a");
    expect(screen.match(/^[-+]/gm)).toHaveLength(6);
    expect(screen).not.toContain("row 15");
  });

  test("after Ctrl-C, the file under review is as it was", () => {
    const { status, files } = review(["a\n", "y\n", "\x03"]);
    expect([status, ...files]).toEqual([130, lines(NEW, UNSAFE_NEW, NEW), ORIGINAL, ORIGINAL]);
  });

  test("with --diff, prints the accepted fixes and writes nothing", () => {
    const { screen, files } = review(["d\n", "a\n", "q\n"], ["--diff", "--no-color"]);
    expect(screen.match(/^--- .*/gm)).toEqual(["--- a/b.py"]);
    expect(files).toEqual([ORIGINAL, ORIGINAL, ORIGINAL]);
  });
});

test("progress appears after a second, and is erased", () => {
  vi.useFakeTimers();
  let shown = "";
  const progress = new ProgressLine({ columns: 80, write: (text: string) => (shown += text) } as never);
  progress.update({ done: 1, found: 2000 });
  expect(shown).toBe("");
  vi.advanceTimersByTime(1000);
  progress.update({ done: 1500, found: 2000 });
  progress.clear();
  vi.useRealTimers();
  expect(shown).toBe("\r\x1b[KChecked 1,500 of 2,000 files found so far\r\x1b[K");
});
