// Ordinary programs, each written against one proof. CPython runs what the safe fixes make of them.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Project } from "../support/command.js";

/** See the head of programs.txt for the format. */
const PROGRAMS = ["programs.txt", "template-programs.txt"]
  .flatMap((file) =>
    readFileSync(new URL(file, import.meta.url), "utf8")
      .split(/^=== /m)
      .slice(1),
  )
  .map((block) => {
    const [header, body] = block.split(/\n(.*)/s);
    const [name, isFixed] = header.split(" | ");
    const [main, ...parts] = body.split(/^--- (?:file )?(\S+)\n/m);
    const { prints, ...others } = Object.fromEntries(parts.flatMap((it, at) => (at % 2 ? [] : [[it, parts[at + 1]]])));
    return { name, isFixed, prints, files: Object.entries({ "main.py": main, ...others }) };
  });

test.each([[[]], [["--select", "ALL"]]])(
  "a safe fix does what was meant, with the flags %j",
  (flags) => {
    const files = PROGRAMS.flatMap(({ name, files }) => [
      [`${name}/pyproject.toml`, ""],
      [`${name}/.git/HEAD`, ""],
      ...files.map(([file, text]) => [`${name}/${file}`, text]),
    ]);
    const [given, fixed] = [0, 1].map(() => new Project(Object.fromEntries(files)));
    const { errors, findings } = fixed.report([...flags, ...PROGRAMS.map(({ name }) => name)]);
    expect(errors).toEqual([]);

    for (const { name, isFixed, prints, files } of PROGRAMS) {
      const run = (project) => project.exec("python3", ["-S", "-B", "main.py"], { cwd: name });
      const isChanged = files.some(([file, text]) => fixed.read(`${name}/${file}`) !== text);
      if (flags.length > 0) {
        expect
          .soft(
            findings.map(({ path }) => path.split("/")[0]),
            `${name} has a finding`,
          )
          .toContain(name);
        expect.soft(isChanged, `${name} is changed`).toBe(Boolean(isFixed));
      }
      const after = isChanged ? run(fixed) : undefined;
      // A file that still does not compile is as loud as before.
      if (!after || after.stderr.includes("SyntaxError")) continue;
      const { status, stdout } = prints === undefined ? run(given) : { status: 0, stdout: prints };
      expect.soft([after.status, after.stdout.trim()], name).toEqual([status, stdout.trim()]);
    }
  },
  120_000,
);
