// Runs the built command on Node for Windows under wine, which CI does not have. See docs/testing.md.
// Usage: node scripts/wine.js PATH/TO/node.exe
import assert from "node:assert/strict";
import { closeSync, cpSync, mkdirSync, openSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { ROOT } from "./build-stamp.js";
import { inTemporaryFolder, KWFIX, run } from "./support/run.js";

const OLD = 'x = "{a}".format(**locals())\n';
const NEW = 'x = "{a}".format_map(locals())\n';
// A formatter that only notes its arguments.
const RECORDER = 'require("fs").appendFileSync("seen", JSON.stringify(process.argv.slice(2)) + "\\n");';

if (process.argv.length !== 3) throw new Error("Usage: node scripts/wine.js PATH/TO/node.exe");
const nodeExe = resolve(process.argv[2]);
const onDriveZ = (path) => `Z:${path.replaceAll("/", "\\")}`;
const NODE = `"${onDriveZ(nodeExe)}"`;

class Folder {
  constructor(holder) {
    this.root = join(holder, "project");
    this.log = join(holder, "log");
    mkdirSync(this.root);
  }

  write(names, content = OLD) {
    for (const name of names) {
      mkdirSync(dirname(join(this.root, name)), { recursive: true });
      writeFileSync(join(this.root, name), content);
    }
  }

  read(name) {
    return readFileSync(join(this.root, name), "utf8");
  }

  /** Returns all that it printed. Under wine, Node cannot use a pipe of the host. */
  kwfix(args, statuses = [0]) {
    const log = openSync(this.log, "w");
    try {
      const options = { cwd: this.root, stdio: ["ignore", log, log], env: { WINEDEBUG: "-all" }, statuses };
      run("wine", [nodeExe, onDriveZ(KWFIX), ...args], options);
    } catch (error) {
      throw new Error(readFileSync(this.log, "utf8"), { cause: error });
    } finally {
      closeSync(log);
    }
    return readFileSync(this.log, "utf8");
  }

  flagged(args) {
    const { findings, errors } = JSON.parse(this.kwfix(["--check", "--output-format=json", ...args], [0, 1]));
    assert.deepEqual(errors, []);
    return findings.map(({ path }) => path);
  }

  /** The arguments of each run of the formatter. */
  seen() {
    return this.read("seen").trimEnd().split("\n").map(JSON.parse);
  }
}

function contentsOf(folder) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => join(parentPath, name));
  return new Map(paths.map((path) => [path.slice(folder.length), readFileSync(path)]));
}

const CHECKS = {
  "the fixtures give the same bytes as on this system"(folder) {
    const [windows, native] = [join(folder.root, "windows"), join(folder.root, "native")];
    for (const copy of [windows, native]) cpSync(join(ROOT, "fixtures", "input"), copy, { recursive: true });
    const before = contentsOf(native);
    const flags = ["--select=ALL", "--unsafe-fixes", "--quiet"];
    folder.kwfix([...flags, "windows"], [0, 2]);
    run(process.execPath, [KWFIX, ...flags, native], { statuses: [0, 2] });
    assert.notDeepEqual(contentsOf(native), before);
    assert.deepEqual(contentsOf(windows), contentsOf(native));
  },

  "a rename moves a package"(folder) {
    folder.write(["pyproject.toml", "async/__init__.py", "async/data.txt"], "");
    folder.write(["main.py"], "import async\n");
    assert.match(folder.kwfix(["--rename=async=later", "--diff", "."]), /^rename to later\/data\.txt$/m);
    folder.kwfix(["--rename=async=later", "."]);
    assert.equal(folder.read("main.py"), "import later\n");
    assert.deepEqual(readdirSync(folder.root), ["later", "main.py", "pyproject.toml"]);
  },

  "wildcards are expanded"(folder) {
    folder.write(["src/a.py", "src/B.PY", "src/.hidden.py", "src/deep/c.py", "other.py"]);
    assert.deepEqual(folder.flagged(["src\\*.py"]), ["src/B.PY", "src/a.py"]);
    assert.deepEqual(folder.flagged([onDriveZ(`${folder.root}/s?c/**/c.py`)]), ["src/deep/c.py"]);
    assert.match(folder.kwfix(["src\\*.pyi"], [2]), /src\/\*\.pyi: /);
  },

  "a pattern may have backslashes, and any case"(folder) {
    folder.write(["src/pkg/a.py", "src/b.py"]);
    for (const pattern of ["src\\Pkg", ".\\src\\pkg\\", "src\\*\\*.py", onDriveZ(`${folder.root}/src/pkg`)]) {
      assert.deepEqual(folder.flagged(["--extend-exclude", pattern, "."]), ["src/b.py"], pattern);
    }
  },

  "the formatter needs no sh, and gets each path as one argument"(folder) {
    const names = [
      "!OS!.py",
      "%%a%OS%%.py",
      "%OS%.py",
      "(a) b.py",
      "-x.py",
      "a&echo.py",
      "a^b;c=d.py",
      "it's.py",
      "é あ.py",
    ];
    folder.write(names);
    folder.write(["record.js"], RECORDER);
    folder.kwfix(["--format-command", `${NODE} record.js "$@" && ${NODE} record.js last "$@"`, "."]);
    const paths = names.map((name) => `.\\${name}`);
    assert.deepEqual(folder.seen(), [paths, ["last", ...paths]]);
    assert.equal(folder.read("-x.py"), NEW);
  },

  "many paths take several runs of the formatter"(folder) {
    const names = Array.from({ length: 100 }, (_, index) => `${"n".repeat(100)}${100 + index}.py`);
    folder.write(names);
    folder.write(["record.js"], RECORDER);
    folder.kwfix(["--format-command", `${NODE} record.js`, "."]);
    assert.equal(folder.seen().length, 2);
    assert.deepEqual(
      folder.seen().flat(),
      names.map((name) => `.\\${name}`),
    );
  },

  "in a batch, a formatter that fails has its files put back"(folder) {
    folder.write(["repos/app/a.py"]);
    const output = folder.kwfix(["batch", "repos\\*", "--format-command", `${NODE} -e "process.exit(3)"`], [2]);
    assert.match(output, /format command failed with exit status 3/);
    assert.equal(folder.read("repos/app/a.py"), OLD);
  },
};

for (const [name, check] of Object.entries(CHECKS)) {
  try {
    await inTemporaryFolder((holder) => check(new Folder(holder)));
    console.log(`ok      ${name}`);
  } catch (error) {
    console.log(`FAILED  ${name}\n${error.message}`);
    process.exitCode = 1;
  }
}
