// Runs the built command over a sample, and for the workers over the fixtures too.
// It stores what V8 compiled for each run. See bin/bundle.js.
import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./build-stamp.js";
import { inTemporaryFolder } from "./support/run.js";

// The commonest findings, syntax and flow, so that the code of an ordinary run is in the cache. A reserved name would
// send the file to a worker.
const SAMPLE = `from __future__ import division
import os
from os.path import join as join_path

from helper import quote

TITLE = "{name}"


@quote
def run(paths, limit=None, *rest):
    """Builds a command."""
    global count
    first, last = paths[0], paths[1:-1]
    flags = " ".join(quote(path) for path in paths if path is not None) or "-"
    command = ("sort {flags} " "{first:>10}" if limit else "cat %s" % last) + quote(first)
    try:
        with open(join_path("a", "b")) as handle:
            while -limit < 2 * len(rest):
                if handle in {1, 2}:
                    break
                elif [x for x in rest]:
                    continue
                else:
                    raise ValueError("%(first)s" % locals())
        print(command.strip().format(**locals()),
              first)
    except (KeyError, OSError) as error:
        assert error, lambda: 1
    finally:
        del last
    options = dict(a=1)
    options.update({key: value for key, value in paths.items()})
    options["b"] = options.copy()
    return quote(**options), command.format(**locals()), command.format(**options)


class Greeter:
    def __init__(self):
        self.text = "Hi {name}"

    def greet(self, name, args, **options):
        template = "Hello {name} from {self.place}"
        for index in range(3):
            if index and not name:
                template += " again"
        options = {"a": 1, 2: 3}
        show(data-id=args.first, **options)  # A comment.
        unknown.format(**locals()), TITLE.format(**locals()), self.text.format(**locals())
        return template.format(**locals()), dict(**{"a-b": os.sep}), f"{name!r}"
`;

// V8 refuses a cache that was made under other flags than those at the start of a run, so this run sets none.
const WARM_UP = `
require("node:v8").setFlagsFromString = () => {};
const [, loader, role, ...args] = process.argv;
const bundle = require(loader).load(role);
process.on("exit", bundle.saveCache);
bundle.exports.main(args);
`;

export function writeCodeCache() {
  return inTemporaryFolder((folder) => {
    writeFileSync(join(folder, "sample.py"), SAMPLE);
    writeFileSync(join(folder, "helper.py"), 'def quote(text, **rest):\n    return "<%s>" % text\n');
    writeFileSync(join(folder, "final.py"), 'def greet(name):\n    return "{name}".format(**locals())\n');
    writeFileSync(join(folder, ".gitignore"), "build/\n*.pyc\n");
    writeFileSync(join(folder, "pyproject.toml"), '[project]\nname = "sample"\n\n[tool.kwfix]\n');
    warmUp("main", folder, ["--diff", "."]);
    cpSync(join(ROOT, "fixtures", "input"), join(folder, "fixtures"), { recursive: true });
    // The second run adds to the cache of the first, which takes shortcuts that the opt-in rules rule out.
    warmUp("worker", folder, ["--diff", "."]);
    warmUp("worker", folder, ["--diff", "--select", "ALL", "."]);
    warmUp("worker", folder, ["batch", "--diff", "."]);
  });
}

function warmUp(role, cwd, args) {
  const env = { ...process.env, NODE_OPTIONS: undefined };
  const command = ["-e", WARM_UP, join(ROOT, "bin", "bundle.js"), role, ...args];
  const { status, stderr, error } = spawnSync(process.execPath, command, { cwd, env });
  // The command works without it.
  if (status !== 0) console.error(`The run that fills the code cache failed:\n${error?.message ?? stderr}`);
}
