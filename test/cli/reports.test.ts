import { describe, expect, test } from "vitest";
import { filesOf, NEW, OLD, Project, UNSAFE_OLD } from "../support/command.js";

const ESCAPE = "\x1b";

describe("text", () => {
  test("marks the source line, counts each rule and names the next flag", () => {
    const project = new Project({ "a.py": `if a:\n\t名 = 1; ${UNSAFE_OLD}  # end\n${OLD}\n` });
    const { stdout, stderr } = project.run(["a.py"]);
    const [heading, source = "", marks = "", fixed] = stdout.split("\n");
    expect(heading).toMatch(/^a\.py:2:13: format-map .+ \[unsafe fix\]$/);
    expect(source).toBe(`  2 |     名 = 1; ${UNSAFE_OLD}  # end`);
    // The wide character takes two cells.
    expect(marks.indexOf("^")).toBe(source.indexOf("__doc__") + 1);
    expect(fixed).toMatch(/^a\.py:3:5: format-map .+ \[fixed\]$/);
    expect(stderr).toMatch(/^format-map +1 +1$/m);
    expect(stderr).not.toContain("dict-literal");
    expect(stderr).toContain("--unsafe-fixes");
  });

  test("--quiet prints nothing when all is fixed", () => {
    const project = new Project({ "a.py": OLD });
    expect(project.run(["-q", "."])).toMatchObject({ status: 0, stdout: "", stderr: "" });
    expect(project.read("a.py")).toBe(NEW);
  });

  test("--verbose says how much was parsed, and the summary points to format-map-any", () => {
    const project = new Project({ "a.py": OLD, "b.py": 'print("{a}".format(**row))\n', "c.py": "pass\n" });
    const { stderr } = project.run(["--check", "--verbose", "."]);
    expect(stderr).toContain(`Parsed 1 of 3 files, ${OLD.length} of 60 bytes`);
    expect(stderr).toMatch(/^1 other .* --extend-select format-map-any\.$/m);
  });

  test("spells out control characters in paths and source", () => {
    const project = new Project({ [`a${ESCAPE}[2J\n.py`]: `${OLD}  # ${ESCAPE}]0;title\x07 \u202e\n` });
    const { stdout } = project.run(["--check", "."]);
    expect(stdout).toContain("a\\x1b[2J\\x0a.py:1:5");
    expect(stdout).toContain("# \\x1b]0;title\\x07 \\u202e");
    expect(project.runInTerminal(["--diff", "--no-color", "."]).screen).not.toContain(ESCAPE);
  });

  test("shortens a very long line", () => {
    const { stdout } = new Project({ "a.py": `${"a = 1; ".repeat(500)}${OLD}  # ${"-".repeat(5000)}` }).run([
      "--check",
      ".",
    ]);
    expect(stdout).toContain(OLD);
    expect(stdout.length).toBeLessThan(800);
  });

  test.each([
    [[], {}, false],
    [["--color"], { NO_COLOR: "1" }, true],
    [[], { FORCE_COLOR: "1" }, true],
    [[], { FORCE_COLOR: "1", NO_COLOR: "1" }, false],
    [["--no-color"], { FORCE_COLOR: "1" }, false],
  ])("in a pipe, %j with %j has colour: %s", (flags, env, hasColor) => {
    const { stderr } = new Project({ "a.py": "" }).run([...flags, "."], { env });
    expect(stderr.includes(ESCAPE)).toBe(hasColor);
  });
});

describe("JSON", () => {
  test("is sorted, counts code points and holds the errors", () => {
    const project = new Project({ "src/b.py": `s = "😀"; ${OLD}\n`, "src/a.py": UNSAFE_OLD });
    const { status, stdout, stderr } = project.run(["./src/b.py", project.path("src"), "gone", "--output-format=json"]);
    expect([status, stderr]).toEqual([2, ""]);
    const shared = { line: 1, endLine: 1, rule: "format-map", message: expect.any(String) };
    expect(JSON.parse(stdout)).toMatchObject({
      version: 1,
      findings: [
        { ...shared, path: "src/a.py", fix: "unsafe", applied: false },
        { ...shared, path: "src/b.py", column: 14, endColumn: 38, fix: "safe", applied: true },
      ],
      errors: [{ path: "gone", line: null, message: "cannot read: no such file or directory" }],
      summary: { files: 2, changed: 1, fixed: 1, left: 1, errors: 1 },
    });
    expect(project.read("src/b.py")).toContain(NEW);
  });

  test("has stderr to itself when the diff takes stdout", () => {
    const { stdout, stderr } = new Project({ "a.py": OLD }).run(["--diff", "--output-format", "json", "."]);
    expect(stdout).toContain(`+${NEW}`);
    expect(JSON.parse(stderr).summary.fixed).toBe(1);
  });
});

test("SARIF has rules, encoded URIs, escaped messages and errors", () => {
  const project = new Project({ "a b#1.py": OLD, "cfg/pyproject.toml": '[tool.kwfix]\n"{0}[x](1)" = 1\n' });
  const { stdout, stderr } = project.run(["--check", "--output-format", "sarif", "."]);
  const { version, runs } = JSON.parse(stdout);
  const [{ tool, results, invocations, columnKind, originalUriBaseIds }] = runs;
  expect([version, stderr, columnKind]).toEqual(["2.1.0", "", "unicodeCodePoints"]);
  expect(tool.driver.rules[results[0].ruleIndex].id).toBe("format-map");
  expect(results[0].locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: "a%20b%231.py", uriBaseId: "SRCROOT" },
    region: { startLine: 1, startColumn: 5, endLine: 1, endColumn: 29 },
  });
  expect(originalUriBaseIds.SRCROOT.uri).toBe(`file://${project.root}/`);
  expect(invocations[0].executionSuccessful).toBe(false);
  expect(invocations[0].toolExecutionNotifications[0].message.text).toContain("{{0}}\\[x\\](1)");
});

test("GitHub annotations take one line each, whatever the path holds", () => {
  const project = new Project(filesOf(["a,b:100%\n::stop-commands::x.py"]));
  const { stdout } = project.run(["--check", "--output-format", "github", ".", "gone"]);
  expect(stdout.trimEnd().split("\n")).toEqual([
    expect.stringContaining(
      "::error title=kwfix (format-map),file=a%2Cb%3A100%25%0A%3A%3Astop-commands%3A%3Ax.py,line=1,endLine=1,col=5,endColumn=29::a,b:100%25",
    ),
    "::error title=kwfix,file=gone::gone: cannot read: no such file or directory",
  ]);
});
