// All that rules may use of the semantics.

export * from "./queries/attribute-presence.js";
export * from "./queries/code-between.js";
export * from "./queries/dict-builders.js";
export * from "./queries/effects.js";
export * from "./queries/expected-errors.js";
export * from "./queries/forwarded-keywords.js";
export * from "./queries/gettext.js";
export * from "./queries/guesses.js";
export * from "./queries/key-lookups.js";
export * from "./queries/keys.js";
export * from "./queries/name-strings.js";
export * from "./queries/namespace-contents.js";
export * from "./queries/namespace-fields.js";
export * from "./queries/namespace-uses.js";
export * from "./queries/overrides.js";
export * from "./queries/patches.js";
export * from "./queries/project.js";
export * from "./queries/references.js";
export * from "./queries/reflection.js";
export * from "./queries/required-parameters.js";
export * from "./queries/stand-ins.js";

export { type CalleeSignature, hasName, refuses } from "./signatures/callee-signature.js";
export { functionsRunBy } from "./signatures/constructors.js";
export * from "./signatures/mappings.js";
export { type Escape, flowOf, type MappingFlow, type NamedKey } from "./signatures/mapping-flow.js";
export { type Origin, originOf } from "./signatures/packages.js";
export { declaredSignature, methodSignature, parameterFor } from "./signatures/parameters.js";
export { type Callees, calleesOf, type Stop, valuesCalledBy } from "./signatures/signatures.js";

export { sourceOf } from "./evaluator/assignments.js";
export { lookupClassOf } from "./evaluator/attributes.js";
export { derivesFrom, filesOf, hasEnumMember, memberIn, mroOf } from "./evaluator/classes.js";
export { keepsSignature } from "./evaluator/decorators.js";
export { isLibraryMapping, keysOf } from "./evaluator/dicts.js";
export { argumentUseOf } from "./evaluator/library.js";
export { dottedName, importedName } from "./evaluator/modules.js";
export type { PythonFile } from "./evaluator/python-file.js";
export { maySetAnyAttribute, objectOfDict, receiverIn } from "./evaluator/stores.js";
export { literalsBehind, type Trace } from "./evaluator/trace.js";
export { classifyUse, mappingWithKey } from "./evaluator/uses.js";
export * from "./evaluator/values.js";

export { areAlternatives } from "./flow/control-flow.js";
export { mayPrecede } from "./flow/flow.js";

export type { Binding } from "./binding/bindings.js";
export type { Scope, Variable } from "./binding/scopes.js";
