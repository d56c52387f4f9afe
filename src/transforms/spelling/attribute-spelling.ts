// What the object, and the code around it, say about an attribute whose name is no identifier.
import { isPositional } from "../../python/lexical/item-lists.js";
import {
  isOverBudget,
  isSetByName,
  mroOf,
  originOf,
  type Presence,
  presenceOf,
  type PythonFile,
  receiverIn,
} from "../../python/semantics/index.js";
import { stringValue } from "../../python/syntax/literals.js";
import type { Attribute } from "../../python/syntax/nodes.js";
import { conventionalName, isBareName } from "../../python/words.js";
import { quoted } from "../rule.js";
import { type Clue, likelyName, renamedByLibraries, type Spelling, weigh } from "./weigh.js";

export function attributeSpelling(python: PythonFile, attribute: Attribute, key: string, createsIt: boolean): Spelling {
  return python.acrossModules((view) => {
    const presence = (it: string): Presence => presenceOf(view, attribute.value, it);
    const usual = conventionalName(key);
    const hasUsual = isBareName(usual) ? presence(usual) : "absent";
    const isKnownKey = usual !== key && isSetByName(python, key);
    if (hasUsual === "present" && !isKnownKey) return { kind: "certain", name: usual };
    const hasKey = presence(key);
    const near = (): Clue | undefined => {
      const name = [`_${usual.replace(/_$/, "")}`, usual.replaceAll("_", ""), likelyName(key) ?? usual].find(
        (it) => it !== key && isBareName(it) && presence(it) === "present",
      );
      return name === undefined ? undefined : { name, reason: "the object has it" };
    };
    if (!createsIt && hasUsual === "absent" && hasKey === "absent") {
      const clue = near();
      if (clue) return { kind: "likely", ...clue, excludesLiteral: true };
      const names = usual === key ? `no ${quoted(key)}` : `neither ${quoted(key)} nor ${quoted(usual)}`;
      return { kind: "refused", advice: `the object has ${names}, so check the name` };
    }
    const doubt = renamedByLibraries(key);
    if (doubt && originOf(view, attribute)) return { kind: "literal", doubt };
    if (isKnownKey || hasKey === "present" || usual === key) return { kind: "literal" };
    const option = optionNamed(view, key);
    if (option === key) return { kind: "literal" };
    const values = view.valuesOf(attribute.value);
    return weigh(view, key, {
      name: likelyName(key),
      specific: () =>
        option === undefined ? near() : { name: option, reason: "the command-line option is stored under that name" },
      general: () => (hasUsual === "unknown" ? namesakeClue(view, attribute, key) : undefined),
      gap: () => undefined,
      isOverBudget: values.flatMap((it) => mroOf(it.kind === "instance" ? it.of : it)).some(isOverBudget),
    });
  });
}

/** The attribute that argparse or optparse makes of `--key`. It is `dry_run` for `--dry-run`, but `from` for `--from`. */
export function optionNamed(python: PythonFile, key: string): string | undefined {
  const flag = `--${key.replace(/^-+/, "")}`;
  const own = python.derived(undefined, optionsIn);
  const declared = own.get(key) ?? own.get(flag);
  const names = declared
    ? [declared]
    : (python.modules?.holding(flag) ?? []).flatMap((it) => it.derived(undefined, optionsIn).get(flag) ?? []);
  return names.includes(key) ? key : names.find(isBareName);
}

/** Each flag or positional argument that a file declares, with its attribute. */
function optionsIn({ syntax }: PythonFile): ReadonlyMap<string, string> {
  const options = new Map<string, string>();
  for (const { parent: call } of [...syntax.nodesOf("add_argument"), ...syntax.nodesOf("add_option")]) {
    if (call?.kind !== "Call") continue;
    const flags = call.arguments.filter(isPositional).flatMap(({ value }) => stringValue(syntax, value) ?? []);
    const dest = call.arguments.find(({ keyword }) => keyword === "dest")?.value;
    const derived = flags
      .find((it) => it.startsWith("--"))
      ?.slice("--".length)
      .replaceAll("-", "_");
    const name = dest ? stringValue(syntax, dest) : (derived ?? flags[0]);
    if (name !== undefined) for (const flag of flags) options.set(flag, name);
  }
  return options;
}

/** The file has the usual spelling on the same object, or a class of the project has an attribute of that spelling. */
function namesakeClue(python: PythonFile, { value }: Attribute, key: string): Clue | undefined {
  const name = likelyName(key);
  if (name === undefined) return undefined;
  const { syntax } = python;
  const object = syntax.textOf(value);
  if (syntax.nodesOf(name).some((it) => it.kind === "Attribute" && syntax.textOf(it.value) === object)) {
    return { name, reason: `the file also has ${quoted(`${object}.${name}`)}` };
  }
  const defines = (file: PythonFile): boolean =>
    file.scopes.classesWith(name).length > 0 || file.storesUnder(name).some((store) => receiverIn(store));
  // An object of a package that is not installed, or of the standard library, is of no class of the project.
  const isForeign = python.valuesOf(value).some((it) => (it.kind === "instance" ? it.of : it).kind === "external");
  const isDefined = !isForeign && (defines(python) || python.modules?.holding(name, "class ").some(defines));
  return isDefined ? { name, reason: "a class of the project has it" } : undefined;
}
