// Every guess that a fix can rest on. `--assume`, the reports, `kwfix rules` and docs/rules.md all read this table.

export interface AssumptionDescription<Name extends string> {
  readonly name: Name;
  /** One sentence: what a user says by assuming it. */
  readonly summary: string;
  /** A fix that rests on it. */
  readonly example: { readonly before: string; readonly after: string };
}

const TABLE = [
  {
    name: "key-as-written",
    summary: "The callee or object wants the name exactly as it is spelt.",
    example: {
      before: "def publish(repo):\n    repo.save(dry-run=True)",
      after: 'def publish(repo):\n    repo.save(**{"dry-run": True})',
    },
  },
  {
    name: "likely-name",
    summary: "The name that kwfix proposes is the one that is wanted.",
    example: {
      before: "def ensure(folder):\n    folder.mkdir(exist-ok=True)",
      after: "def ensure(folder):\n    folder.mkdir(exist_ok=True)",
    },
  },
  {
    name: "no-slip",
    summary: "What reads as a keyword or a name is one, and no slip such as = for ==.",
    example: {
      before: "total, paid = 3, 2\nlog(total-paid=0)",
      after: 'total, paid = 3, 2\nlog(**{"total-paid": 0})',
    },
  },
  {
    name: "exact-callee",
    summary: "The callee or object is the one that kwfix takes it for, and no override, mock or namesake.",
    example: {
      before: 'import pathlib\ndef ensure(folder: pathlib.Path):\n    folder.mkdir(**{"exist-ok": True})',
      after: "import pathlib\ndef ensure(folder: pathlib.Path):\n    folder.mkdir(exist_ok=True)",
    },
  },
  {
    name: "plain-type",
    summary: "A value is a plain str or dict, and no subclass or stand-in.",
    example: {
      before: "def greet(template, name):\n    return template.format(**locals())",
      after: "def greet(template, name):\n    return template.format_map(locals())",
    },
  },
  {
    name: "known-template",
    summary: "A template has only the fields that kwfix sees, and nothing else uses or replaces it.",
    example: {
      before:
        'class View:\n    greeting = "Hi {name}"\n    def get(self, name):\n        return self.greeting.format(**locals())',
      after:
        'class View:\n    greeting = "Hi {name}"\n    def get(self, name):\n        return self.greeting.format(name=name)',
    },
  },
  {
    name: "plain-format",
    summary: "{x} gives the same text as %(x)s.",
    example: {
      before: 'def failure(path):\n    return "no %(path)s" % locals()',
      after: 'def failure(path):\n    return f"no {path}"',
    },
  },
  {
    name: "no-side-effects",
    summary: "An expression may be moved, repeated or dropped.",
    example: {
      before: "setup(name=read(), name=read())",
      after: "setup(name=read())",
    },
  },
  {
    name: "no-reflection",
    summary: "Nothing reads a name as text: no eval, frame, getattr or data from outside.",
    example: {
      before: "def area(formula):\n    class = 2\n    return eval(formula) * class",
      after: "def area(formula):\n    class_ = 2\n    return eval(formula) * class_",
    },
  },
  {
    name: "stray-key",
    summary: "An entry whose key is no string is not wanted.",
    example: {
      before: 'def add(frame):\n    frame.assign(**{"total": 3, None: 12})',
      after: 'def add(frame):\n    frame.assign(**{"total": 3})',
    },
  },
  {
    name: "key-as-text",
    summary: "A key that is no string was meant as its text.",
    example: { before: "show(**{n: 0 for n in range(3)})", after: "show(**{str(n): 0 for n in range(3)})" },
  },
  {
    name: "no-expected-error",
    summary: "No handler counts on the error that the code raises now.",
    example: {
      before: 'try:\n    send(**{"to": user, None: ""})\nexcept Exception:\n    pass',
      after: 'try:\n    send(**{"to": user})\nexcept Exception:\n    pass',
    },
  },
  {
    name: "python-3",
    summary: "Python 2 no longer runs the code.",
    example: {
      before: 'import six\nprint("{six}".format(**locals()))',
      after: 'import six\nprint("{six}".format_map(locals()))',
    },
  },
] as const;

export type Assumption = (typeof TABLE)[number]["name"];

export const ASSUMPTIONS: readonly AssumptionDescription<Assumption>[] = TABLE;

export function isAssumption(name: string): name is Assumption {
  return TABLE.some((it) => it.name === name);
}

/** Each once, in the order of the table. */
export function inTableOrder(names: readonly Assumption[]): Assumption[] {
  return names.length === 0 ? [] : TABLE.map(({ name }) => name).filter((name) => names.includes(name));
}
