import { symlinkSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { withEdits } from "../../src/files/disk/delta.js";
import { fromByteString } from "../../src/files/documents/bytes.js";
import { encodingNamed } from "../../src/python/text/encodings.js";
import { unifiedDiff } from "../../src/report/diff.js";
import { NEW, OLD, Project } from "../support/command.js";
import { hasPython, runPython } from "../support/python.js";

// Each character stands for one byte, and @ for the line with a fix.
const SAMPLES = {
  "bom.py": "\xef\xbb\xbf@\n",
  "crlf.py": "a = 1\r\n@\r\nb = 2\r\n",
  "cr.py": "a = 1\r@\rb = 2\r",
  "mixed.py": "@\r\n@\n\f\n@\r@",
  "no-newline.py": "@\npass",
  "two-hunks.py": `@\n${"pass\n".repeat(7)}@\n${"pass\n".repeat(6)}@\n`,
  "astral.py": 's = "\xf0\x9f\x98\x80\xe2\x80\xa8"; @\n',
  "latin.py": '#!/usr/bin/python\n# -*- coding: iso-latin-1-unix -*-\ns = "\xe9\x85\xff"; @\n',
  "cp1251.py": '# vim: set fileencoding=windows-1251 :\r\n\xe8\xec\xff = "\xc0"; @\r\n',
  "latin-9.py": '# coding: latin-9\ns = "\xa4"; @\n',
  "ms874.py": '# coding: ms874\ns = "\xa1"; @\n',
  "windows-936.py": '# coding: windows-936\ns = "\x81\x5c"; @\n',
  "koi8.py": '\n# coding: KOI8-R\ns = "\xc1\xc2"; @\n',
  // The second bytes are a backslash and a bracket.
  "sjis.py": '# coding: Shift_JIS\ns = "\x95\x5c"; \x83\x5b = 1; @\n',
  "gbk.py": '# coding: gbk\ns = "\x81\x5c"; @; t = "\x81\x5d"; @\n',
  // Two spellings of one character, which a decoder cannot tell apart afterwards.
  "cp932.py": '# coding: cp932\ns = "\x81\xe0\x87\x90"; @\n',
  "gb18030.py": '# coding: gb18030\ns = "\x94\x39\xfc\x36"; @\n',
  "with space.py": "@\n",
  'quote"tab\t.py': "@\n",
  "ünï/côdé.py": "@\n",
};

function samplesWith(line: string) {
  return Object.fromEntries(
    Object.entries(SAMPLES).map(([name, text]) => [name, fromByteString(text.replaceAll("@", line))]),
  );
}

function contentsOf(project: Project) {
  return Object.fromEntries(Object.keys(SAMPLES).map((name) => [name, project.bytes(name)]));
}

describe("every byte outside an edit survives", () => {
  test.each(["kwfix .", "kwfix --diff . | git apply", "kwfix --diff . | patch -p1"])("%s", (script) => {
    const project = new Project(samplesWith(OLD));
    expect(project.shell(`set -o pipefail; ${script}`).status).toBe(0);
    expect(contentsOf(project)).toEqual(samplesWith(NEW));
  });

  test("through stdin", () => {
    const { bytes } = new Project().run(["-"], { input: samplesWith(OLD)["sjis.py"] });
    expect(bytes).toEqual(samplesWith(NEW)["sjis.py"]);
  });
});

test("a diff names the real file, relative to a working directory inside the repository", () => {
  const project = new Project({ "sub/real/a.py": OLD });
  symlinkSync("real", project.path("sub/link"));
  const { stdout } = project.shell(
    "git init -q; cd sub; kwfix --diff ./link/../link/a.py | tee ../diff | git apply; head -1 ../diff",
  );
  expect([stdout, project.read("sub/real/a.py")]).toEqual(["--- a/real/a.py\n", NEW]);
});

test("git applies the diff of any edits", () => {
  const text = (maxLength: number) =>
    fc.string({ unit: fc.constantFrom("a", "b", "\n", "\n", "\r\n"), maxLength, size: "max" });
  const steps = fc.array(fc.record({ kept: text(30), removed: text(4), added: text(4) }), {
    minLength: 1,
    maxLength: 6,
  });
  const changes = fc.sample(fc.tuple(steps, text(8)), { seed: 1, numRuns: 500 }).map(([parts, tail]) => {
    let before = "";
    const edits = parts.map(({ kept, removed, added }) => {
      before += kept + removed;
      return { start: before.length - removed.length, end: before.length, text: added };
    });
    const bytes = Buffer.from(before + tail);
    return { before: bytes, after: withEdits(bytes, edits), edits };
  });
  const real = changes.filter(({ before, after }) => Buffer.compare(before, after) !== 0);
  const project = new Project(Object.fromEntries(real.map(({ before }, index) => [`f${index}`, before])));
  const input = Buffer.concat(real.map((change, index) => unifiedDiff(`f${index}`, change)));
  expect(project.exec("git", ["apply", "--whitespace=nowarn"], { input })).toMatchObject({ status: 0, stderr: "" });
  expect(real.map((_, index) => project.bytes(`f${index}`))).toEqual(real.map(({ after }) => after));
});

test("a fix that needs a character which the encoding lacks is not written", () => {
  const source = "# coding: latin-1\ndef wait(async): pass\n";
  const project = new Project({ "a.py": source });
  const { status, stdout, stderr } = project.run([".", "--rename", "async=потом"]);
  expect([status > 0, stdout + stderr]).toEqual([true, expect.stringContaining("a character that latin_1 lacks")]);
  expect(project.read("a.py")).toBe(source);
});

test("a file that cannot be decoded is left, and is an error only if it has something to fix", () => {
  const undecodable = (line: string) => ({
    "ascii.py": fromByteString(`# coding: ascii\n${line}\n# \xe9\n`),
    "bom-and-latin.py": `\ufeff# coding: latin-1\n${line}\n`,
    "late-cookie.py": fromByteString(`${line}\n# coding: latin-1 \xe9\n`),
    "unknown.py": `# coding: klingon\n${line}\n`,
    "utf16.py": Buffer.from(`\ufeff${line}\n`, "utf16le"),
    "utf16be-no-bom.py": Buffer.from(`${line}\n`, "utf16le").swap16(),
  });
  const project = new Project(undecodable(OLD));
  const { status, errors } = project.report(["."]);
  expect(status).toBe(2);
  expect(errors.map(({ line, message }) => `${line} ${message}`)).toEqual([
    expect.stringContaining("3 has bytes that kwfix cannot decode as ascii"),
    expect.stringContaining("byte order mark but declares the encoding latin_1"),
    expect.stringContaining("2 is not valid UTF-8"),
    expect.stringContaining("encoding klingon"),
    expect.stringContaining("is UTF-16LE"),
    expect.stringContaining("is UTF-16BE"),
  ]);
  for (const [name, content] of Object.entries(undecodable(OLD)))
    expect(project.bytes(name)).toEqual(Buffer.from(content));
  expect(new Project(undecodable("pass")).report(["."])).toMatchObject({ status: 0, errors: [] });
});

test.runIf(hasPython("python3.15"))("a codec works under all of Python's names for it, or under none", () => {
  const { stdout } = runPython(
    `
import codecs, encodings.aliases, json, pkgutil
names = [*encodings.aliases.aliases, *(module.name for module in pkgutil.iter_modules(encodings.__path__))]
sources = {}
for name in names + [name.upper().replace("_", "-") for name in names]:
    try:
        codec = codecs.lookup(name).name
        compile(f"# coding: {name}\\npass\\n".encode(), name, "exec")
        # Two codecs read source as another does.
        sources[name] = {"charmap": "iso8859-1", "utf-8-sig": "utf-8"}.get(codec, codec)
    except (LookupError, SyntaxError):
        pass
print(json.dumps(sources))`,
    "python3.15",
  );
  const codecs: Record<string, string> = JSON.parse(stdout);
  const readAs = (name: string) => (encodingNamed(name).kind === "unknown" ? undefined : encodingNamed(name).name);
  const names = Object.keys(codecs);
  expect(names.filter((name) => readAs(name) !== readAs(codecs[name]))).toEqual([]);

  const known = names.filter(readAs);
  expect(known.length).toBeGreaterThan(600);
  const files = known.map((name, index) => [`f${index}.py`, `# coding: ${name}\n${OLD}\n`]);
  const { errors, summary } = new Project(Object.fromEntries(files)).report(["--check", "."]);
  expect([errors, summary.fixed]).toEqual([[], known.length]);
});

test("a file larger than the read buffer is read whole", () => {
  const padding = `# ${"-".repeat(1000)}\n`.repeat(1100);
  const project = new Project({ "big.py": padding + OLD });
  project.run(["."]);
  expect(project.read("big.py") === padding + NEW).toBe(true);
});
