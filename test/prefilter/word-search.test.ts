import { expect, test } from "vitest";
import { Facts } from "../../src/python/prefilter/facts.js";
import { Project } from "../support/command.js";

const factsOf = (source: string) => new Facts(Buffer.from(`${source}\n`));

test.each([
  'getattr(job, "class")',
  'patch("jobs.class.run")',
  'setup(scripts=["run = jobs.class:main"])',
  'path("/<int:class>", view)',
  'open("jobs/class.py")',
  'print("It is a {0.class}".format(job))',
  'print("It is a %(class)s" % row)',
  'names = "size\\tclass".split()',
  'Job = namedtuple("Job", "size class")',
  'exec("print( class )")',
  '@parametrize("size, class", rows)\ndef test(): pass',
  "Job.objects.filter(class__isnull=True)",
  'def tag(**attrs):\n    """Tags.\n\n    :param class: Its style.\n    """',
  'def tag():\n    """\n    >>> link(class = "a")\n    """',
  "from styles import *\nprint(class)",
])("a rename of `class` opens %j", (source) => {
  expect(factsOf(source).mayReferTo("class")).toBe(true);
});

test.each([
  "class Job:\n    @classmethod\n    def make(cls): pass",
  'class Job:\n    """A class for jobs. Not any class, though."""',
  'raise TypeError("no class was given")  # "class"',
  "from styles import *\nclass Job: pass",
  'show("<class int>", "See :class:`Job`.", "other-class")',
])("a rename of `class` passes over %j", (source) => {
  expect(factsOf(source).mayReferTo("class")).toBe(false);
});

test.each([
  ["from html import (\n    link,\n    tag,\n)", true, true],
  ["from html import *\nrun(tag)", true, true],
  ["import html as h\nrun(h.tag)", true, true],
  ["page.tag(**attrs)", true, true],
  ["class Link(html.tag): pass", true, true],
  ["run(page.tag)", false, true],
  ["def tag(): pass", false, true],
  ["for tag in tags:\n    show(tag, **options)\n    page.tag = tag", false, false],
])("may %j use a global function `tag`, or a method?", (source, ...expected) => {
  expect(["global callable", "callable"].map((as) => factsOf(source).mayUse({ name: "tag", as }))).toEqual(expected);
});

test.each([
  ["a literal", { "use.py": 'from tags import tag\nprint(tag(**{"KEY": 1}))\n' }],
  [
    "another module",
    { "data.py": 'ATTRS = {"KEY": 1}\n', "use.py": "import data, tags\nprint(tags.tag(**data.ATTRS))\n" },
  ],
  [
    "a function that hands on its keywords",
    {
      "link.py": "from tags import tag\ndef link(**attrs):\n    return tag(**attrs)\n",
      "use.py": 'from link import link\nattrs = {}\nattrs["KEY"] = 1\nprint(link(**attrs))\n',
    },
  ],
  [
    "a helper that fills the keywords",
    {
      "fill.py": 'def fill(attrs):\n    attrs["KEY"] = 1\n',
      "use.py":
        "from fill import fill\nfrom tags import tag\ndef link(**attrs):\n    fill(attrs)\n    return tag(**attrs)\nprint(link())\n",
    },
  ],
  [
    "a default among the keywords",
    {
      "use.py":
        'from tags import tag\ndef link(**attrs):\n    attrs.setdefault("KEY", 1)\n    return tag(**attrs)\nprint(link())\n',
    },
  ],
])("a key follows from %s, and data stays", (_, files) => {
  const project = new Project({
    "pyproject.toml": '[project]\nname = "app"\n',
    "tags.py": "def tag(class=None):\n    return class\n",
    "rows.py": 'ROW = {"class": 2}\n',
    ...Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replace("KEY", "class")])),
  });
  expect(project.run(["--rename", "class=style", "--assume", "no-reflection", "."]).status).toBe(0);
  expect(project.exec("python3", ["-B", "use.py"]).stdout).toBe("1\n");
  expect(project.read("rows.py")).toBe('ROW = {"class": 2}\n');
});

test.each([
  "x = job.tag",
  "if job.tag == 1: pass",
  "f(job.tag, a=1)",
  "table[job.tag] = 1",
  "job.tag.a = 1",
  "tag = 1",
])("%j stores no attribute `tag`", (source) => {
  expect(factsOf(source).mayUse({ name: "tag", as: "stored attribute" })).toBe(false);
});
