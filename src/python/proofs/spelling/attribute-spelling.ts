// What the object, and the code around it, say about an attribute whose name is no identifier.
import { addTo } from "../../../util/collections.js";
import { looksLikeData } from "../../language/conventions.js";
import { isPositional } from "../../lexical/item-lists.js";
import { quoted } from "../../syntax/quoted.js";
import {
  areAll,
  classOf,
  filesHolding,
  filesOf,
  isExternal,
  isOverBudget,
  keepsSignature,
  memberIn,
  mroOf,
  originOf,
  type Presence,
  presenceOf,
  type PythonFile,
  receiverIn,
  someFileHolding,
  sourceOf,
  type Value,
  withoutNone,
} from "../../semantics/index.js";
import { stringsHolding, stringValue } from "../../syntax/literals.js";
import type { Attribute, Expression, Node } from "../../syntax/nodes.js";
import { keywordValue, lastName } from "../../syntax/tree.js";
import { conventionalName, isBareName, RESERVED_WORDS } from "../../language/words.js";
import { argumentsGivenAs } from "../is-exactly.js";
import { isFragment } from "../fragments.js";
import { useOfKeyIn } from "../key-uses.js";
import { identityOf } from "./other-calls.js";
import { likelyName, nearName, usualNames } from "./names.js";
import {
  byClue,
  certain,
  type Clue,
  isRenamedByLibraries,
  type Reach,
  refused,
  type Spellings,
  weigh,
} from "./weigh.js";

const NAMESPACES: readonly string[] = ["types.SimpleNamespace", "argparse.Namespace", "optparse.Values"];
const PARSING: readonly string[] = ["parse_args", "parse_known_args", "parse_intermixed_args"];
const USUAL_FOR_OPTIONS: readonly string[] = ["args", "arguments", "opts", "options", "namespace", "parsed_args"];

export function attributeSpellings(
  python: PythonFile,
  attribute: Attribute,
  key: string,
  createsIt: boolean,
): Spellings {
  return python.acrossModules((view) => {
    const object = attribute.value;
    const presence = (it: string): Presence => presenceOf(view, object, it);
    const usual = conventionalName(key);
    const hasUsual = isBareName(usual) ? presence(usual) : "absent";
    if (usual !== key && isSetByString(view, object, key)) return certain(key);
    if (hasUsual === "present") return certain(usual);
    const near = (): Clue | undefined => {
      const homes = view.valuesOf(object).flatMap((it) => filesOf(mroOf(classOf(it))));
      const written = RESERVED_WORDS.has(key) ? homes.flatMap((file) => file.derived(key, nearWordsIn)) : [];
      const name = [`_${key}`, ...usualNames(key), ...written].find(
        (it) => isBareName(it) && presence(it) === "present",
      );
      return name === undefined ? undefined : { name, reason: "the object has it" };
    };
    // The `mail.from = a` in question would itself count as a store that gives `mail` a `from`.
    const hasKey = createsIt ? "unknown" : presence(key);
    if (hasUsual === "absent" && hasKey === "absent") {
      const clue = near();
      const names = usual === key ? `no ${quoted(key)}` : `neither ${quoted(key)} nor ${quoted(usual)}`;
      return clue ? [byClue(clue)] : refused(key, `the object has ${names}, so check the name`);
    }
    const isOfLibrary = (): boolean => originOf(view, attribute) !== undefined;
    if (hasKey === "present" && !(isRenamedByLibraries(key) && isOfLibrary())) return certain(key);
    const option = usual !== key && mayHoldOptions(view, object) ? optionNamed(view, key) : undefined;
    // `show(json.loads(text))`, for `def show(options)`
    if (option === key && argumentsGivenAs(view, object).every((it) => mayHoldOptions(view, it))) return certain(key);
    return weigh({
      python: view,
      key,
      name: likelyName(key),
      isString: attribute.attrToken.kind === "backticks",
      isMarkup: looksLikeData(key),
      isOverBudget: view.valuesOf(object).some((it) => mroOf(classOf(it)).some(isOverBudget)),
      nameEvidence: () =>
        option === undefined || option === key
          ? near()
          : { name: option, reason: "the command-line option is stored under that name" },
      calleeEvidence: () => undefined,
      packageEvidence: () => undefined,
      projectEvidence: () => (hasUsual === "unknown" ? namesakeClue(view, attribute, key) : undefined),
      isOfLibrary,
      isFragment: () => isFragment(python, object),
      reach: () => reachOf(view, object, key, createsIt),
    });
  });
}

/** What the file writes for want of a reserved word: `from_addr`, `css_class`. */
function nearWordsIn({ syntax }: PythonFile, key: string): string[] {
  return [...syntax.tokens.words.keys()].filter((word) => nearName(key, [word]) !== undefined);
}

/** `setattr(mail, "from", ...)` shows that the file means the attribute of that very name. */
function isSetByString(python: PythonFile, object: Expression, key: string): boolean {
  const stores = python.storesUnder(key).filter(({ node }) => node.kind !== "Attribute");
  return stores.some((store) => identityOf(python, store.object) === identityOf(python, object));
}

/** Only a plain object means nothing more by an attribute. `message.from = a` sets no header of an `EmailMessage`. */
function reachOf(python: PythonFile, object: Expression, key: string, createsIt: boolean): Reach {
  const { syntax } = python;
  const isGiven = (): boolean =>
    python.storesUnder(key).length > 0 ||
    stringsHolding(syntax, key).some((it) => it.parent.kind === "Entry" && stringValue(syntax, it) === key) ||
    syntax.groups.some(({ badNames }) => badNames.some((name) => syntax.textOf(name) === key));
  const takesIt = (value: Value): boolean => {
    const mro = value.kind === "instance" || value.kind === "class" ? mroOf(classOf(value)) : [];
    const hook = createsIt ? "__setattr__" : "__getattr__";
    const method = memberIn(mro, hook);
    // A hook that answers to any name would also hide that `item.class` was meant as `item.__class__`.
    if (method && key === "class" && !createsIt && !isGiven()) return false;
    if (method) return method.variable.bindings.every(({ by }) => takesNameAsText(method.owner.file, by));
    const isPlain = mro.length > 0 && mro.every((it) => it.kind === "class" || isExternal(it, "object", ...NAMESPACES));
    return isPlain && (createsIt ? !memberIn(mro, "__slots__") && !mro.some(mayGetSlots) : isGiven());
  };
  return areAll(withoutNone(python.valuesOf(object)), takesIt)
    ? { kind: "kept", files: [] }
    : { kind: "unseen", reason: "kwfix could not tell which attributes the object has" };
}

/** As from `@dataclass(slots=True)` or `@attrs.define`. Allowed: a bare `@dataclass` and its like. */
function mayGetSlots(of: Value): boolean {
  return (
    of.kind === "class" && (!keepsSignature(of.file, of.node) || of.node.decorators.some(({ kind }) => kind === "Call"))
  );
}

/** For the definition of `__getattr__(self, name)`. */
function takesNameAsText(file: PythonFile, method: Node): boolean {
  // `__getattr__ = dict.get`
  if (method.kind !== "FunctionDef") return method.kind === "Assign" && method.value.kind === "Attribute";
  const name = method.parameters[1];
  return name !== undefined && useOfKeyIn(file, name) !== "name";
}

/** What `parse_args` returns or fills, or a name that such an object usually has. */
export function mayHoldOptions(python: PythonFile, object: Expression): boolean {
  const isParse = (node: Node | undefined): boolean =>
    node?.kind === "Call" && PARSING.includes(lastName(node.func) ?? "");
  const variable = python.scopes.variableOf(object);
  const sources = variable?.bindings.map(({ name, by }) => (by.kind === "Assign" ? by.value : sourceOf(name))) ?? [];
  const takers = (variable ? python.scopes.usesOf(variable) : []).map(({ parent }) => parent.parent);
  return USUAL_FOR_OPTIONS.includes(lastName(object) ?? "") || [object, ...sources, ...takers].some(isParse);
}

/** The attribute that argparse or optparse makes of `--key`. It is `dry_run` for `--dry-run`, but `from` for `--from`. */
export function optionNamed(python: PythonFile, key: string): string | undefined {
  const flag = `--${key.replace(/^-+/, "")}`;
  const own = python.derived(undefined, optionsIn);
  const names =
    own.get(key) ??
    own.get(flag) ??
    filesHolding(python, [flag]).flatMap((it) => it.derived(undefined, optionsIn).get(flag) ?? []);
  // Another parser may give the same flag a `dest`.
  return names.find(isBareName) ?? names.find((it) => it === key);
}

/** Each flag or positional argument that a file declares, with its attributes. */
function optionsIn({ syntax }: PythonFile): ReadonlyMap<string, readonly string[]> {
  const options = new Map<string, string[]>();
  for (const call of [...syntax.callsNamed("add_argument"), ...syntax.callsNamed("add_option")]) {
    const flags = call.arguments.filter(isPositional).flatMap(({ value }) => stringValue(syntax, value) ?? []);
    const dest = keywordValue(call, "dest");
    const long = flags.find((it) => it.startsWith("--"))?.slice("--".length);
    const name = dest ? stringValue(syntax, dest) : (long?.replaceAll("-", "_") ?? flags[0]);
    if (name !== undefined) for (const flag of flags) addTo(options, flag, name);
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
  const isForeign = python.valuesOf(value).some((it) => classOf(it).kind === "external");
  const isDefined = !isForeign && someFileHolding(python, [[name, "class "]], defines);
  return isDefined ? { name, reason: "a class of the project has it" } : undefined;
}
