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
    example: { before: "repo.save(dry-run=True)", after: 'repo.save(**{"dry-run": True})' },
  },
  {
    name: "likely-name",
    summary: "The name that kwfix proposes is the one that is wanted.",
    example: { before: "folder.mkdir(exist-ok=True)", after: "folder.mkdir(exist_ok=True)" },
  },
  {
    name: "no-slip",
    summary: "What reads as a keyword or a name is one, and no slip such as = for ==.",
    example: { before: "log(total-paid=0)", after: 'log(**{"total-paid": 0})' },
  },
  {
    name: "exact-callee",
    summary: "The callee or object is the one that kwfix takes it for, and no override, mock or namesake.",
    example: { before: 'oven.heat(**{"max-temp": 90})', after: "oven.heat(max_temp=90)" },
  },
  {
    name: "plain-type",
    summary: "A value is a plain str or dict, and no subclass or stand-in.",
    example: { before: "template.format(**locals())", after: "template.format_map(locals())" },
  },
  {
    name: "known-template",
    summary: "A template has only the fields that kwfix sees, and nothing else uses or replaces it.",
    example: { before: "self.greeting.format(**locals())", after: "self.greeting.format(name=name)" },
  },
  {
    name: "plain-format",
    summary: "{x} gives the same text as %(x)s.",
    example: { before: '"%(path)s" % locals()', after: 'f"{path}"' },
  },
  {
    name: "no-side-effects",
    summary: "An expression may be moved, repeated or dropped.",
    example: { before: 'send(**{"to": user, None: load()})', after: 'send(**{"to": user})' },
  },
  {
    name: "no-reflection",
    summary: "Nothing reads a name as text: no eval, frame, getattr or data from outside.",
    example: { before: "class = 2; eval(formula)", after: "class_ = 2; eval(formula)" },
  },
  {
    name: "stray-key",
    summary: "An entry whose key is no string is not wanted.",
    example: { before: 'frame.assign(**{"total": 3, 2024: 12})', after: 'frame.assign(**{"total": 3})' },
  },
  {
    name: "key-as-text",
    summary: "A key that is no string was meant as its text.",
    example: { before: "frame.assign(**{2024: 12})", after: 'frame.assign(**{"2024": 12})' },
  },
  {
    name: "no-expected-error",
    summary: "No handler counts on the error that the code raises now.",
    example: {
      before: 'try: send(**{"to": user, 0: ""})\nexcept TypeError: ...',
      after: 'try: send(**{"to": user})\nexcept TypeError: ...',
    },
  },
  {
    name: "python-3",
    summary: "Python 2 no longer runs the code.",
    example: { before: 'import six; "{n}".format(**locals())', after: 'import six; "{n}".format_map(locals())' },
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
