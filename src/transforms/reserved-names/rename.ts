// The rename of one word in all the files of a project.
import { keywordsThatMayBe } from "../../python/proofs/index.js";
import {
  areAll,
  classDefinedAt,
  declarationsOfParameter,
  inheritsFromElsewhere,
  type PythonFile,
  type Reference,
  withoutNone,
} from "../../python/semantics/index.js";
import { contains, type Span } from "../../python/span.js";
import { stringsHolding } from "../../python/syntax/literals.js";
import { closest } from "../../python/syntax/tree.js";
import { type Diagnostic, type Problem, quoted, report } from "../rule.js";
import { type Collision, firstCollision } from "./collisions.js";
import { type IsOwnModule, Ownership } from "./ownership.js";
import { nameStringsIn, tupleFieldIn } from "./strings.js";
import { otherUsesOf, sharedReferencesIn } from "./variables.js";
import { isReservedIn, problemWith } from "./words.js";

export interface RenameRequest {
  readonly word: string;
  readonly name: string;
  /** Whether the user gave the name, which then also goes for code that was not seen. */
  readonly isChosen: boolean;
  readonly isOwnModule: IsOwnModule;
  /** Whether the run may change this file. */
  readonly isGiven: (file: PythonFile) => boolean;
}

export interface Place extends Span {
  readonly file: PythonFile;
  readonly kind: Reference["kind"] | "string";
  readonly isDefinition: boolean;
}

export interface PlannedRename {
  /** Where the word is to be replaced, by file and in order. Empty if no file needs that. */
  readonly places: readonly Place[];
  /** The ids of the modules whose file or folder has the word for a name. */
  readonly modules: readonly string[];
  readonly collision?: Collision;
  /** What is left for a person. */
  readonly notes: ReadonlyMap<PythonFile, readonly Diagnostic[]>;
}

/** What one file has of the word. */
interface Share {
  readonly file: PythonFile;
  readonly renamed: readonly Reference[];
  /** Those of them that are the project's. Another package may well have the new name. */
  readonly own: readonly Reference[];
  readonly places: readonly Place[];
  readonly defines: boolean;
  /** Whether it may mean a definition in another file. */
  readonly looksOut: boolean;
  readonly foreign: readonly Diagnostic[];
  /** The strings, calls and keys that may use the name. */
  readonly suspects: readonly Problem[];
}

/** `files` are all that hold the word, each as the view that follows imports. */
export function planRename(files: readonly PythonFile[], request: RenameRequest): PlannedRename {
  const { word, name, isOwnModule, isGiven } = request;
  const references = files.map((file) => sharedReferencesIn(file, word));
  const ownership = new Ownership(
    references.flat(),
    files.some((file) => definesTupleField(file, word)),
    word,
    name,
    isOwnModule,
  );
  const all = files.map((file, index) => shareOf(file, references[index] ?? [], ownership, request));

  // Two scripts may each have their own `lambda`, and one can be renamed without the other.
  const given = all.filter(({ file }) => isGiven(file));
  const [defines, looksOut] = [given.some((it) => it.defines), given.some((it) => it.looksOut)];
  const linked = all.filter((it) => isGiven(it.file) || (it.looksOut && defines) || (it.defines && looksOut));
  const isNeeded = given.some(({ file, renamed }) => renamed.length > 0 && isReservedIn(file, word));
  const shares = isNeeded ? linked : [];
  const isDefined = shares.some((it) => it.defines) || ownership.modules.size > 0;
  const notesOf = ({ foreign, suspects }: Share): Diagnostic[] => [
    ...foreign,
    ...(isNeeded && isDefined ? suspects : []).map((it) => report(it, `check whether it needs ${quoted(name)}`)),
  ];
  return {
    places: shares.flatMap(({ places }) => places),
    modules: isNeeded && looksOut ? [...ownership.modules] : [],
    collision: firstCollision(
      shares.flatMap(({ own }) => own),
      name,
    ),
    notes: new Map(given.map((share) => [share.file, notesOf(share)])),
  };
}

function shareOf(
  file: PythonFile,
  references: readonly Reference[],
  ownership: Ownership,
  request: RenameRequest,
): Share {
  const { word, isChosen } = request;
  const owners = new Map(references.map((it) => [it, ownership.ownerOf(it)]));
  const own = references.filter((it) => owners.get(it) === "project");
  const renamed = references.filter((it) => owners.get(it) === "project" || (isChosen && owners.get(it) === "unseen"));
  const variables = new Set(renamed.flatMap((it) => (it.kind === "variable" && it.variable) || []));
  const otherUses = [...variables].map((variable) => otherUsesOf(file, variable));
  const fields = otherUses.flatMap((it) => it.fields);
  const strings = nameStringsIn(file, word, ownership);
  const proven = [...fields, ...strings.flatMap(({ owner, span }) => (owner ? span : []))];
  const places = new Map<number, Place>();
  for (const { start, end } of proven) places.set(start, { file, start, end, kind: "string", isDefinition: false });
  for (const it of renamed) {
    const { start, end } = it.token;
    places.set(start, { file, start, end, kind: it.kind, isDefinition: isDefinition(it) });
  }
  const defines = own.some(isDefinition) || definesTupleField(file, word);
  const unproven = strings.flatMap(({ owner, node }) => (owner || fields.some((it) => contains(node, it)) ? [] : node));
  const keys = references.filter((it) => it.kind === "keyword" && owners.get(it) === "data");
  return {
    file,
    renamed,
    own,
    places: [...places.values()].sort((a, b) => a.start - b.start),
    defines,
    looksOut: own.some(mayMeanAnotherFile) || (!defines && places.size > renamed.length - own.length),
    foreign:
      isReservedIn(file, word) && !isChosen
        ? references.flatMap((it) => (owners.get(it) === "unseen" ? reportForeign(it) : []))
        : [],
    suspects: [
      ...[
        ...unproven,
        ...otherUses.flatMap(({ doubts }) => doubts),
        ...[...variables].flatMap((it) => keywordsThatMayBe(file, it)),
      ].map((site) => ({
        site,
        message: `${quoted(file.syntax.textOf(site))} may use the reserved name ${quoted(word)}`,
      })),
      ...strings.flatMap(({ node, doubt }) =>
        doubt ? { site: node, message: `the rename changes this string, but ${doubt}` } : [],
      ),
      ...keys.map(({ token }) => ({
        site: token,
        message: `${quoted(word)} stays a key here, as the callee takes it as data`,
      })),
    ],
  };
}

function definesTupleField(file: PythonFile, word: string): boolean {
  return stringsHolding(file.syntax, word).some((node) => tupleFieldIn(file, node, word));
}

function isDefinition(reference: Reference): boolean {
  const bindings = reference.kind === "variable" ? reference.variable?.bindings : undefined;
  return bindings?.some(({ name }) => name.start === reference.token.start) || classDefinedAt(reference) !== undefined;
}

function mayMeanAnotherFile(reference: Reference): boolean {
  const { file } = reference;
  if (reference.kind === "import") return true;
  if (reference.kind === "variable") {
    // A method may override another file's.
    const node = closest(reference.variable?.scope, "ClassDef");
    return !reference.variable || (node !== undefined && inheritsFromElsewhere({ kind: "class", file, node }));
  }
  if (reference.kind === "keyword") {
    const call = reference.node.parent;
    const declared = call.kind === "Call" ? declarationsOfParameter(file, call, reference.token.text) : [];
    return declared.length === 0 || declared.some((it) => it.file.syntax !== file.syntax);
  }
  return !areAll(reference.node ? withoutNone(file.valuesOf(reference.node.value)) : [], (value) => {
    const of = value.kind === "instance" ? value.of : value;
    return of.kind === "class" && of.file.syntax === file.syntax && !inheritsFromElsewhere(of);
  });
}

/** `invalid-keywords` and `invalid-attributes` see to the others. */
function reportForeign(reference: Reference): Diagnostic[] {
  const { file, token } = reference;
  const problem = { ...problemWith(file, token.text), site: token };
  const flag = `--rename ${token.text}=NAME`;
  if (reference.kind === "import") {
    return [
      report(
        problem,
        `it comes from outside the project, and that package must have renamed it: give its new name with ${flag}`,
      ),
    ];
  }
  const isUndefined = reference.kind === "variable" && !reference.variable;
  return isUndefined ? [report(problem, `the project does not define it, so give its new name with ${flag}`)] : [];
}
