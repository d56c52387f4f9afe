// All that rules may use of the semantics.

export { type Presence, presenceOf } from "./queries/attribute-presence.js";
export { CodeBetween } from "./queries/code-between.js";
export {
  type DictBuilder,
  dictBuilderOf,
  hasDefaults,
  isDict,
  isDictOrSubclass,
  isMappingClass,
} from "./queries/dict-builders.js";
export { bindsName, mayHaveEffect, yields } from "./queries/effects.js";
export { expectsTypeError, handlerOf, isExpectedToFail } from "./queries/expected-errors.js";
export { keywordsHandedOn } from "./queries/forwarded-keywords.js";
export { gettextNameOf } from "./queries/gettext.js";
export { hasTooManyGuesses, isPartial } from "./queries/guesses.js";
export { type Lookup, lookupBehind, lookupsOf } from "./queries/key-lookups.js";
export {
  alwaysHasStringKey,
  hasImportedNonString,
  hasKeysOverBudget,
  hasOnlyStringKeys,
  isNonString,
  type Key,
  keyOf,
  keysIn,
  mayBeNonString,
} from "./queries/keys.js";
export { fieldsNamed, namesTupleFields, objectNamedIn } from "./queries/name-strings.js";
export { type Absence, isDeletedByHandler, leaksInto, namespaceContents } from "./queries/namespace-contents.js";
export {
  fieldsFilledBy,
  fieldsOf,
  fieldsOfValues,
  impossibleFieldsOf,
  keysReadFrom,
  piecesOf,
  type Style,
  textsIn,
} from "./queries/namespace-fields.js";
export { type LocalsTemplate, LOGGING_METHODS, mayBeWritten, namespaceUses } from "./queries/namespace-uses.js";
export { literalsBehind, type StringPieces } from "./queries/string-pieces.js";
export { overridesInProject } from "./queries/overrides.js";
export { type Patch, patchesOf } from "./queries/patches.js";
export { callablesNamed, filesHolding, someCallableTakes } from "./queries/project.js";
export {
  areRelated,
  classDefinedAt,
  importedFrom,
  isImported,
  isParameter,
  type Reference,
  referencesIn,
  variableNamedBy,
} from "./queries/references.js";
export { callersFrameReaderIn, type Reflection, reflectionsIn, reflectionsOn } from "./queries/reflection.js";
export { isSetByComputedName, type SharedPlace, sharedPlacesBehind, valuesStoredIn } from "./queries/stand-ins.js";
export { missingParameter } from "./queries/required-parameters.js";

export { type CalleeSignature, hasName, refuses } from "./signatures/callee-signature.js";
export { functionsRunBy } from "./signatures/constructors.js";
export {
  certainKeywordsOf,
  choiceDecidedBy,
  firstRepeated,
  isPair,
  knownKeywordsOf,
  operandsOf,
  type Pair,
  partsOfMapping,
  type Source,
  sourcesOf,
} from "./signatures/mappings.js";
export { type Escape, flowOf, type MappingFlow, type NamedKey } from "./signatures/mapping-flow.js";
export { type Origin, originOf } from "./signatures/packages.js";
export { declaredSignature, methodSignature, parameterFor } from "./signatures/parameters.js";
export { type Callees, calleesOf, type Stop, valuesCalledBy } from "./signatures/signatures.js";
export { callsOfDecorated, type Forwarding, forwardingsOf, isDecorated } from "./signatures/wrappers.js";

export { sourceOf } from "./evaluator/assignments.js";
export { lookupClassOf } from "./evaluator/attributes.js";
export { derivesFrom, filesOf, hasEnumMember, memberIn, mroOf } from "./evaluator/classes.js";
export { keepsSignature } from "./evaluator/decorators.js";
export { isLibraryMapping, keysOf } from "./evaluator/dicts.js";
export { argumentUseOf } from "./evaluator/library.js";
export { dottedName, importedName } from "./evaluator/modules.js";
export type { PythonFile } from "./evaluator/python-file.js";
export { maySetAnyAttribute, receiverIn } from "./evaluator/stores.js";
export { classifyUse, mappingWithKey } from "./evaluator/uses.js";
export {
  areAll,
  classOf,
  type ClassValue,
  exactText,
  type FunctionValue,
  GAP,
  isExact,
  isExternal,
  isKnownText,
  isNone,
  isOverBudget,
  isStr,
  type Value,
  type Values,
  withoutNone,
} from "./evaluator/values.js";

export { areAlternatives, mayPrecede } from "./flow/control-flow.js";

export type { Binding } from "./binding/bindings.js";
export type { Scope, Variable } from "./binding/scopes.js";
