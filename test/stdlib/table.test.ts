import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { standardSignature } from "../../src/python/semantics/signatures/parameters.js";
import { standardCallablesTaking, standardMember, standardMethodsTaking } from "../../src/python/stdlib/table.js";
import { Project } from "../support/command.js";

const ROOT = join(import.meta.dirname, "../..");
const NAMED = ["POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY"];
const PRIVATE = /^_|\._|^(lib2to3|typing_extensions)/;

test("the table has each keyword that inspect.signature reports", () => {
  const lines = readFileSync(join(ROOT, "src/python/stdlib/stdlib.txt"), "latin1").trim().split("\n");
  const input = JSON.stringify(lines.map((line) => line.split("\t")[0]).filter((name) => !PRIVATE.test(name)));
  const script = join(ROOT, "scripts/stdlib/inspect_signatures.py");
  const output = execFileSync(process.env.PYTHON ?? "python3", ["-I", "-B", script], { input, maxBuffer: 1 << 26 });
  const callables = Object.entries<{ parameters: string[][] }>(JSON.parse(output.toString()));
  const missing = callables.flatMap(([key, { parameters }]) => {
    // A few classes, such as those of `tkinter.tix`, are not in typeshed at all.
    const [module, path] = key.split(":");
    if (path.includes(".") && !standardMember(module, path.split(".")[0])) return [];
    const name = key.replace(":", ".").replace(/\.__(init|new)__$/, "");
    const { keywords } = standardSignature({ kind: "external", name }, { mustRunOn27: false } as never);
    const lacking = parameters.filter(([keyword, kind]) => NAMED.includes(kind) && !keywords.has(keyword));
    return lacking.map(([keyword]) => `${name}(${keyword}=)`);
  });
  expect(missing).toEqual([]);
  expect(callables.length).toBeGreaterThan(5000);
});

test("a keyword is repaired where the stubs show no plain function", () => {
  const program = [
    "import multiprocessing, pkgutil, pstats, random, shutil, unittest",
    "from unittest import main",
    'shutil.rmtree("no-such-folder", ignore-errors=True)',
    'random.choices("a", cum-weights=[1])',
    "multiprocessing.get_start_method(allow-none=True)",
    'unittest.main(argv=["a"], exit=False, tb-locals=True)',
    'main(argv=["a"], exit=False, tb-locals=True)',
    'pkgutil.ModuleInfo(module-finder=None, name="a", ispkg=False)',
    "pstats.StatsProfile(total-tt=0, func-profiles={})",
    "",
  ].join("\n");
  const project = new Project({ "program.py": program });
  expect(project.run(["program.py"]).status).toBe(0);
  expect(project.read("program.py")).toBe(program.replaceAll(/-(?=\w+=)/g, "_"));
  expect(project.exec("python3", ["program.py"]).status).toBe(0);
});

test("methods are found by their name and a parameter", () => {
  expect(standardCallablesTaking("exist_ok")).toEqual(expect.arrayContaining(["pathlib.Path.mkdir", "os.makedirs"]));
  expect(standardCallablesTaking("keepends")).toContain("str.splitlines");
  expect(standardCallablesTaking("sort_keys")).toContain("json.encoder.JSONEncoder");
  expect(standardMethodsTaking("mkdir", "exist_ok")).toEqual(["pathlib.Path.mkdir"]);
  expect(standardMethodsTaking("makedirs", "exist_ok")).toEqual([]);
  expect(standardCallablesTaking("exists_ok")).toEqual([]);
});
