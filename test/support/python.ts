import { spawnSync } from "node:child_process";

/** Runs a program that is given on stdin. `python` is the interpreter's command. */
export function runPython(program: string, python = "python3") {
  const env = { ...process.env, PYTHONIOENCODING: "utf-8", PYTHONUTF8: "1" };
  const { status, stdout, stderr, error } = spawnSync(python, ["-W", "ignore", "-"], {
    input: program,
    encoding: "utf8",
    env,
    maxBuffer: 1 << 28,
  });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** Whether this interpreter runs here. With `CI` set, one that is `required` must. */
export function hasPython(python: string, required = false) {
  return (required && Boolean(process.env.CI)) || spawnSync(python, ["-c", ""]).status === 0;
}

/** What each program prints, or `raises` and the name of its exception. One process runs them all. */
export function outcomesOf(programs: string[], prelude = ""): string[] {
  const { status, stdout, stderr } = runPython(`
import contextlib, io, json
outcomes = []
for program in json.loads(${JSON.stringify(JSON.stringify(programs))}):
    out = io.StringIO()
    try:
        with contextlib.redirect_stdout(out):
            scope = {}
            exec(${JSON.stringify(prelude)}, scope)
            exec(program, scope)
        outcomes.append(out.getvalue())
    except Exception as error:
        outcomes.append("raises " + type(error).__name__)
print(json.dumps(outcomes))
`);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** The name of the error, if CPython does not compile the source. */
export function compileError(source: string, python = "python3") {
  const { status, stderr } = runPython(
    `import json\ncompile(json.loads(${JSON.stringify(JSON.stringify(source))}), "source", "exec")`,
    python,
  );
  return status === 0 ? undefined : stderr;
}
