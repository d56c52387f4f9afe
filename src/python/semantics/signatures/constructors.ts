// What a class takes when it is called.
import type * as ast from "../../syntax/nodes.js";
import { isAssignment, keywordValue, lastName } from "../../syntax/tree.js";
import { PythonFile } from "../evaluator/python-file.js";
import { type CalleeSignature, constructorOf, NO_PARAMETERS, opened, UNSEEN, withoutBody } from "./callee-signature.js";
import { fromClasses } from "../evaluator/attributes.js";
import { filesOf, lookUp, memberIn, mroOf } from "../evaluator/classes.js";
import { keepsSignature } from "../evaluator/decorators.js";
import { fieldSignature } from "./fields.js";
import { classOf, type ClassValue, isExternal, type Value, type Values } from "../evaluator/values.js";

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
