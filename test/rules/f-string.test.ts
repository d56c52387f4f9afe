import { expect, test } from "vitest";
import { fixSource } from "../../src/index.js";
import { Project } from "../support/command.js";

const SOURCE = 'def show(host):\n    return "%(host)s" % locals()\n';
const SELECT = ["--select", "f-string"];

test("%(x)s keeps !s unless fixes may be unsafe, and is one finding either way", () => {
  const project = new Project({ "a.py": SOURCE, "b.py": SOURCE, "c.py": `import six\n${SOURCE}` });
  expect(project.report([...SELECT, "a.py"]).findings).toMatchObject([{ fix: "safe", applied: true }]);
  expect(project.read("a.py")).toContain('f"{host!s}"');
  expect(project.report([...SELECT, "--unsafe-fixes", "b.py"]).findings).toMatchObject([{ fix: "unsafe" }]);
  expect(project.read("b.py")).toContain('f"{host}"');
  expect(project.report([...SELECT, "c.py"]).findings).toMatchObject([{ applied: false, needsPython3: true }]);
});

test.each([
  [["y"], 'f"{host}"'],
  [["n", "y"], 'f"{host!s}"'],
  [["n", "n"], "% locals()"],
])("a review offers the short form first: %j", (answers, written) => {
  const project = new Project({ "a.py": SOURCE });
  project.runInTerminal(
    [...SELECT, "--interactive", "a.py"],
    answers.map((it) => `${it}\n`),
  );
  expect(project.read("a.py")).toContain(written);
});

test("a caller that accepts only safe fixes gets !s", async () => {
  const result = await fixSource(SOURCE, { rules: ["f-string"], accept: ({ finding }) => finding.fix === "safe" });
  expect(result.text).toContain('f"{host!s}"');
  expect(result.findings).toHaveLength(1);
});

const BOTH = ["--extend-select", "f-string,explicit-fields"];

test("plain-format drops !s, but for a class that is seen to format itself", () => {
  const money = 'class Money:\n    def __format__(self, spec):\n        return "$"\n';
  const project = new Project({
    "a.py": `${money}def show(host):\n    sum = Money()\n    return "%(host)s %(sum)s" % locals()\n`,
  });
  expect(project.report([...BOTH, "--assume", "plain-format", "."]).findings).toMatchObject([{ applied: true }]);
  expect(project.read("a.py")).toContain('f"{host} {sum!s}"');
});

test("a template that waits is one finding, and format-map leaves it", () => {
  const source = 'def run(tool, path):\n    return ("{path} " + tool).format(**locals()), "{pth}".format(**locals())\n';
  const project = new Project({ "a.py": source });
  expect(project.report([...BOTH, "."]).findings).toMatchObject([{ fix: "unsafe" }, { rule: "missing-field" }]);
  expect(project.read("a.py")).toBe(source);
});

test("a review shows a template that is written elsewhere", () => {
  const project = new Project({
    "a.py": "from texts import MAIL\ndef mail(name):\n    return MAIL % locals()\n",
    "texts.py": 'import textwrap\nMAIL = textwrap.dedent("""\n    Dear %(name)s,\n    bye\n""").strip()\n',
  });
  const { screen } = project.runInTerminal([...BOTH, "--interactive", "--no-color", "."], ["y\n"]);
  expect(screen).toContain("The template:\n  | Dear %(name)s,\n  | bye\n");
  expect(screen).toContain("[safe fix]");
});

test("a run reports what f-string still finds after the fix of format-map", async () => {
  const source = 'def f(x):\n    t = "{x}"\n    print(1)\n    return t.format(**locals())\n';
  const { findings } = await fixSource(source, { rules: ["format-map", "f-string"] });
  expect(findings.filter(({ applied }) => !applied)).toMatchObject([{ rule: "f-string", fix: "unsafe" }]);
});
