// What a class takes when it is called.
import type * as ast from "../../syntax/nodes.js";
import { isAssignment, keywordValue, lastName } from "../../syntax/tree.js";
import type { PythonFile } from "../evaluator/python-file.js";
import { type CalleeSignature, constructorOf, NO_PARAMETERS, opened, UNSEEN, withoutBody } from "./callee-signature.js";
import { fromClasses } from "../evaluator/attributes.js";
import { filesOf, hasFields, isComplete, lookUp, memberIn, mroOf } from "../evaluator/classes.js";
import { hasDecorator, keepsSignature, turnsInitOff } from "../evaluator/decorators.js";
import { classOf, type ClassValue, isExternal, type MadeClass, type Value, type Values } from "../evaluator/values.js";
import { repairedKeywordsOf } from "./mappings.js";

/** What one of these callees takes. */
type SignatureOf = (callees: Values) => CalleeSignature;

export function classSignature(callee: ClassValue, place: ast.Node, signatureOf: SignatureOf): CalleeSignature {
  const mro = mroOf(callee);
  const signature = constructorSignature(callee, place, signatureOf);
  const classes = mro.filter((owner) => owner.kind === "class");
  const isDecorated = classes.some(({ file, node }) => !keepsSignature(file, node));
  const mayBeOther = callee.mayBeSubclass === true || isDecorated || classes.some(hasMetaclass);
  const result = mayBeOther ? opened(signature) : signature;
  if (result.rest === "none" || mro.some((base) => isExternal(base, "dict"))) return result;
  // Models, schemas and forms take a keyword for each attribute that their body declares.
  const isDeclared = (name: string): boolean =>
    memberIn(mro, name)?.variable.bindings.every(({ by }) => isAssignment(by)) === true;
  return { ...result, declares: isDeclared };
}

export function functionsRunBy(python: PythonFile, call: ast.Call): Values {
  return python.valuesOf(call.func).flatMap((callee) => functionsOf(callee, call));
}

/** The function itself, or the constructors of a class, or the `__call__` of an instance. */
export function functionsOf(callee: Value, call: ast.Node): Values {
  const of = classOf(callee);
  if (of.kind !== "class") return [callee];
  const methods = callee.kind === "instance" ? ["__call__"] : ["__new__", "__init__"];
  return methods.flatMap((method) => {
    const found = fromClasses(mroOf(of), of, "instance", method, call) ?? [];
    // `__new__` is a static method, but the call gives it the class.
    return method === "__new__" ? found.map((it) => ({ ...it, isBound: true })) : found;
  });
}

function constructorSignature(callee: ClassValue, place: ast.Node, signatureOf: SignatureOf): CalleeSignature {
  const mro = mroOf(callee);
  const special = (name: string): CalleeSignature | undefined => {
    const methods = fromClasses(mro, callee, "instance", name, place)?.map((it) => ({ ...it, isBound: true }));
    return methods && signatureOf(methods);
  };
  const initialiser = lookUp(mro, "__init__");
  if (initialiser?.kind === "fields") {
    const fields = withoutBody(fieldSignature(initialiser.owner));
    return initialiser.mayBeHidden ? opened(fields) : fields;
  }
  const namedTuple = mro.find((base) => base.kind === "unknown" && base.file !== undefined);
  if (namedTuple && !memberIn(mro, "__new__")) return signatureOf([namedTuple]);
  const [init, creator] = [special("__init__"), special("__new__")];
  // `__new__` gets the arguments first, so it refuses whatever `__init__` would take.
  if (creator?.rest === "none" && memberIn(mro, "__new__")) return creator;
  // It may return an object of another class, which this `__init__` then never sees.
  if (init && memberIn(mro, "__new__")) return opened(constructorOf(init, creator) ?? init);
  const isAllInSources = filesOf(mro).length === mro.length;
  return constructorOf(init, creator) ?? (isAllInSources ? NO_PARAMETERS : UNSEEN);
}

export function hasMetaclass({ node }: ClassValue): boolean {
  const metaclass = keywordValue(node.header, "metaclass");
  return metaclass !== undefined && lastName(metaclass) !== "ABCMeta";
}

/** For a dataclass, an attrs class, a `NamedTuple` or a `TypedDict`. */
export function fieldSignature(of: ClassValue): CalleeSignature {
  const mro = mroOf(of);
  const owners = mro.filter((owner) => owner.kind === "class").filter(hasFields);
  const fields = [...new Set(owners.toReversed().flatMap(declaredFields))];
  const keywords = new Set(fields);
  if (mro.some((base) => isExternal(base, "typing.TypedDict"))) return { ...NO_PARAMETERS, keywords, rest: "any" };
  const isStandard = owners.every(
    ({ file, node }) => node.decorators.length === 0 || hasDecorator(file, node, "dataclasses.dataclass"),
  );
  const isClosed = isStandard && isComplete(mro) && !optionsOf(of.file, of.node.decorators).includes("init");
  const positional = isClosed && !owners.some(hasKeywordOnlyFields) ? fields : [];
  return { ...NO_PARAMETERS, positional, keywords, rest: isClosed ? "none" : "unseen" };
}

/** The keys that `**options: Unpack[Options]` declares. */
export function unpackedKeysOf(python: PythonFile, { annotation }: ast.Parameter): string[] {
  const isUnpack = annotation?.kind === "Subscript" && lastName(annotation.value) === "Unpack";
  const classes = isUnpack ? python.valuesOf(annotation.slice).filter((it) => it.kind === "class") : [];
  return classes.flatMap((of) => [...fieldSignature(of).keywords]);
}

function hasKeywordOnlyFields({ file, node }: ClassValue): boolean {
  const fields = node.body.statements.filter((statement) => statement.kind === "AnnAssign");
  return (
    fields.some(({ annotation }) => lastName(annotation) === "KW_ONLY") ||
    optionsOf(file, [...node.decorators, ...fields.map(({ value }) => value)]).includes("kw_only")
  );
}

/** The keywords of `dataclass(...)` and `field(...)`. */
function optionsOf({ syntax }: PythonFile, nodes: readonly (ast.Expression | undefined)[]): string[] {
  return nodes.flatMap((node) => (node?.kind === "Call" ? repairedKeywordsOf(syntax, node) : []));
}

function declaredFields({ node }: ClassValue): string[] {
  return node.body.statements.flatMap((statement) => {
    if (statement.kind === "AnnAssign" && statement.target.kind === "Name") {
      const { annotation, value } = statement;
      const type = lastName(annotation.kind === "Subscript" ? annotation.value : annotation);
      return type === "ClassVar" || type === "KW_ONLY" || turnsInitOff(value) ? [] : statement.target.id;
    }
    // `name = attr.ib()`
    const maker = statement.kind === "Assign" && statement.value.kind === "Call" ? statement.value.func : undefined;
    const isAttrsField = ["ib", "attrib"].includes(lastName(maker) ?? "");
    return isAttrsField && statement.kind === "Assign" ? statement.targets.flatMap((it) => lastName(it) ?? []) : [];
  });
}

/** For `namedtuple("P", "x y")`, `namedtuple("P", ["x", "y"])` and `NamedTuple("P", [("x", int)])`. */
export function namedTupleSignature({ members }: MadeClass): CalleeSignature {
  return members ? { ...NO_PARAMETERS, positional: members, keywords: new Set(members) } : UNSEEN;
}
