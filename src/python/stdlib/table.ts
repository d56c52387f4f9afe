// What the standard library defines, in any version from 3.6 on. scripts/stdlib/generate.py writes the table.
//
// A line of stdlib.txt is a module's name, a tab, and a JSON object of its members:
//   "=json.decoder.JSONDecoder"   another name for this
//   ":re.Pattern"                 a variable, with its class if that is known
//   "f/ mode * strict **>self"    a function, or with `s` a static or class method. `self` is left out, `/` is a
//                                 positional-only parameter, `**?` goes on to other code, and `>` gives the result's class
//   {"": "Base Other", ...}       a class, with its ancestors in the order of lookup
import { remembered } from "../../util/collections.js";

interface Members {
  readonly [name: string]: string | Members | undefined;
}

export interface StandardFunction {
  readonly kind: "function";
  readonly isStatic: boolean;
  readonly positional: readonly string[];
  readonly keywords: readonly string[];
  readonly rest: "none" | "any" | "unseen";
  /** A class's dotted name, or `self`. */
  readonly result: string | undefined;
}

export type StandardDefinition =
  | StandardFunction
  | { readonly kind: "variable"; readonly of: string | undefined }
  | { readonly kind: "module" | "class"; readonly name: string; readonly members: Members };

// An alias may lead to another, and those of different versions may lead to each other.
const MAX_ALIASES = 10;

/** Each module's line of the table, and those that have been parsed. */
let modules: Map<string, string> | undefined;
const parsed = new Map<string, Members>();
const takers = new Map<string, readonly string[]>();

function allModules(): Map<string, string> {
  if (modules) return modules;
  const text = process.getBuiltinModule("node:fs").readFileSync(new URL("stdlib.txt", import.meta.url), "latin1");
  const lines = text.trimEnd().split("\n");
  return (modules = new Map(lines.map((line) => line.split("\t") as [string, string])));
}

export function isStandardModule(name: string): boolean {
  return allModules().has(name);
}

function moduleNamed(name: string): StandardDefinition | undefined {
  const line = allModules().get(name);
  if (line === undefined) return undefined;
  let members = parsed.get(name);
  if (!members) parsed.set(name, (members = JSON.parse(line) as Members));
  return { kind: "module", name, members };
}

/** For a dotted name such as `pathlib.Path.mkdir`, or a builtin's own name. */
export function standardDefinition(dotted: string, aliases = 0): StandardDefinition | undefined {
  const dot = dotted.lastIndexOf(".");
  if (dot < 0) return moduleNamed(dotted) ?? memberOf(moduleNamed("builtins"), dotted, aliases);
  return standardMember(dotted.slice(0, dot), dotted.slice(dot + 1), aliases);
}

/** An attribute of a module, or one of a class or its instance, which may be inherited. */
export function standardMember(owner: string, name: string, aliases = 0): StandardDefinition | undefined {
  // `unittest.main` is both a module and a class.
  return memberOf(moduleNamed(owner), name, aliases) ?? memberOf(standardDefinition(owner, aliases), name, aliases);
}

/** The dotted names, such as `json.dumps` and `pathlib.Path.mkdir`, of all that has this parameter. */
export function standardCallablesTaking(keyword: string): readonly string[] {
  const within = (owner: string, members: Members): string[] =>
    Object.entries(members).flatMap(([name, entry = ""]) => {
      if (typeof entry === "object") return within(dottedName(owner, name), entry);
      const takesIt =
        "fs".includes(entry[0] ?? "=") &&
        entry.includes(keyword) &&
        readFunction(entry.slice(1), false).keywords.includes(keyword);
      return !takesIt || name === "" ? [] : name === "__init__" || name === "__new__" ? owner : dottedName(owner, name);
    });
  return remembered(takers, keyword, () =>
    [...allModules()].flatMap(([name, text]) => {
      const module = text.includes(keyword) ? moduleNamed(name) : undefined;
      return module?.kind === "module" ? within(name, module.members) : [];
    }),
  );
}

/** Those of them that are methods called `name`. */
export function standardMethodsTaking(name: string, keyword: string): string[] {
  const isMethod = (dotted: string): boolean =>
    standardDefinition(dotted.slice(0, -`.${name}`.length))?.kind === "class";
  return standardCallablesTaking(keyword).filter((it) => it.endsWith(`.${name}`) && isMethod(it));
}

function dottedName(owner: string, name: string): string {
  return owner === "builtins" ? name : `${owner}.${name}`;
}

export function standardAncestors(name: string): string[] {
  const found = standardDefinition(name);
  return found?.kind === "class" ? ancestorsIn(found.members) : [];
}

function ancestorsIn({ "": ancestors }: Members): string[] {
  return typeof ancestors === "string" && ancestors !== "" ? ancestors.split(" ") : [];
}

function memberOf(
  owner: StandardDefinition | undefined,
  name: string,
  aliases: number,
): StandardDefinition | undefined {
  if (!owner || owner.kind === "function" || name === "" || aliases > MAX_ALIASES) return undefined;
  if (owner.kind === "variable") return memberOf(owner.of ? standardDefinition(owner.of) : undefined, name, aliases);
  const own = ownMemberOf(owner, name, aliases);
  if (own || owner.kind === "module") return own ?? moduleNamed(`${owner.name}.${name}`);
  for (const ancestor of ancestorsIn(owner.members)) {
    const found = standardDefinition(ancestor);
    const inherited = found?.kind === "class" ? ownMemberOf(found, name, aliases) : undefined;
    if (inherited) return inherited;
  }
  return undefined;
}

function ownMemberOf(
  { name: owner, members }: { readonly name: string; readonly members: Members },
  name: string,
  aliases: number,
): StandardDefinition | undefined {
  const entry = Object.hasOwn(members, name) ? members[name] : undefined;
  if (typeof entry !== "string") {
    return entry && { kind: "class", name: dottedName(owner, name), members: entry };
  }
  const text = entry.slice(1);
  if (entry.startsWith("=")) return moduleNamed(text) ?? standardDefinition(text, aliases + 1);
  return entry.startsWith(":") ? { kind: "variable", of: text || undefined } : readFunction(text, entry[0] === "s");
}

function readFunction(text: string, isStatic: boolean): StandardFunction {
  const [parameters = "", result] = text.split(">");
  const words = parameters.split(" ").filter((word) => word !== "");
  const star = words.findIndex((word) => word.startsWith("*"));
  return {
    kind: "function",
    isStatic,
    positional: star < 0 ? words : words.slice(0, star),
    keywords: words.filter((word) => word !== "/" && !word.startsWith("*")),
    rest: words.includes("**") ? "any" : words.includes("**?") ? "unseen" : "none",
    result,
  };
}
