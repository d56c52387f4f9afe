import { expect, test } from "vitest";
import { NEW, OLD, Project } from "../support/command.js";

const MODULE = `${OLD}\n`;

/** The paths whose fix is held back for Python 2. */
function heldBack(files, flags = []) {
  const project = new Project({ ".git/HEAD": "", ...files });
  const { findings } = project.report([...flags, "."]);
  for (const { path, fix } of findings) expect(project.read(path).includes(NEW), path).toBe(fix === "safe");
  return findings
    .filter(({ fix }) => fix === "unsafe")
    .map(({ path, message }) => `${path} ${message.match(/by `(.*?)`/)[1]}`);
}

test.each([
  ["a print statement", "import used\nprint used.x\n"],
  ["a shebang", "#!/usr/bin/env python2\nfrom used import x\n"],
  ["a handler", "try:\n    import used\nexcept ImportError, error:\n    pass\n"],
])("%s makes the importer Python 2", (_, script) => {
  expect(heldBack({ "run.py": script, "used.py": MODULE, "unused.py": MODULE })).toEqual(["used.py run.py"]);
});

test("the sign goes through packages and modules, also from a script without an extension", () => {
  const files = {
    run: "#!/usr/bin/python2\nfrom shop import cart\n",
    "shop/__init__.py": MODULE,
    "shop/cart.py": "import prices\nfrom .tax import x\n",
    "shop/prices.py": MODULE,
    "shop/tax.py": MODULE,
    "shop/web.py": MODULE,
  };
  expect(heldBack(files)).toEqual(["__init__", "prices", "tax"].map((name) => `shop/${name}.py run`));
});

test("text that only looks like Python 2, a module that Python 2 cannot read, and a target are no sign", () => {
  expect(heldBack({ "run.py": 'import used\n"""\nprint x\n"""\n', "used.py": MODULE })).toEqual([]);
  const files = { "run.py": "import new\nprint 1\n", "new.py": `import used\nf"{used}"\n${MODULE}`, "used.py": MODULE };
  expect(heldBack(files)).toEqual([]);
  expect(heldBack({ "run.py": "import used\nprint 1\n", "used.py": MODULE }, ["--target-version", "py39"])).toEqual([]);
});
