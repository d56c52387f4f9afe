// Whether a keyword or a key is the project's name, or only data.
import {
  areAll,
  asKwargs,
  callablesNamed,
  declaredSignature,
  destinationsOf,
  functionsRunBy,
  type FunctionValue,
  mappingBuiltBy,
  mappingWithKey,
  maySetAnyAttribute,
  memberIn,
  mroOf,
  type PythonFile,
  signaturesOf,
  type Value,
  variableNamedBy,
} from "../../python/semantics/index.js";
import { stringsHolding } from "../../python/syntax/literals.js";
import type { Call, CallSite, Expression } from "../../python/syntax/nodes.js";
import { asMethod, lastName } from "../../python/syntax/tree.js";

/** `unseen` is a name of code outside the project, which may have renamed it. `data` stays as it is spelled. */
export type Owner = "project" | "unseen" | "data";

/** What the project has of one word. */
export interface Definitions {
  readonly word: string;
  readonly newName: string;
  readonly definesParameter: boolean;
  readonly definesAttribute: boolean;
  isForeign(value: Value): boolean;
}

export class KeywordOwners {
  private readonly byCall = new Map<CallSite, Owner>();

  constructor(private readonly project: Definitions) {}

  /** For `call(word=...)`. */
  ownerOf(file: PythonFile, call: CallSite): Owner {
    // A function may hand its `**kwargs` to itself.
    if (!this.byCall.has(call)) {
      this.byCall.set(call, "data");
      this.byCall.set(call, call.kind === "Call" ? this.ownerByCallee(file, call) : "data");
    }
    return this.byCall.get(call) as Owner;
  }

  /** Whether the key `"word"` of this mapping is the name. */
  isNameIn(file: PythonFile, mapping: Expression): boolean {
    if (this.reachesName(file, mapping)) return true;
    const { calls, escapes } = destinationsOf(file, mapping);
    // `kwargs.pop("word")` declares a parameter, unless the keys go on as data.
    const isDefined = this.project.definesParameter || this.project.definesAttribute;
    return isDefined && asKwargs(file, mapping) !== undefined && !escapes && calls.length === 0;
  }

  private ownerByCallee(file: PythonFile, call: Call): Owner {
    const { word, newName, definesParameter, definesAttribute } = this.project;
    const callees = file.valuesOf(call.func);
    const signatures = signaturesOf(file, call);
    const takes = (name: string): boolean => signatures.some((it) => it.keywords.has(name) || it.declares?.(name));
    // A dataclass defines a parameter by an attribute.
    if (takes(word)) return definesParameter || definesAttribute ? "project" : "data";
    if (definesAttribute && callees.some((it) => !this.project.isForeign(it) && makesAttributes(it))) return "project";
    const mapping = mappingBuiltBy(file, call);
    if (mapping) return this.isNameIn(file, mapping) ? "project" : "data";
    if (asMethod(call.func, "format")) return "data";
    if (functionsRunBy(file, call).some((it) => it.kind === "function" && this.takesName(it))) return "project";
    if (takes(newName)) return "unseen";
    if (signatures.every(({ rest }) => rest !== "unseen")) return "data";
    const isForeign = areAll(callees, (it) => this.project.isForeign(it));
    return isForeign || !(definesParameter || definesAttribute) ? "unseen" : this.ownerByName(file, call);
  }

  /** For a callee that is not known: `anything.send(word=1)` is taken for a call of the project's `send`. */
  private ownerByName(file: PythonFile, { func }: Call): Owner {
    const { definesParameter } = this.project;
    const namesakes = func.kind === "Attribute" ? callablesNamed(file, func.attr) : [];
    if (namesakes.some((it) => this.takesName(it))) return "project";
    if (namesakes.some((it) => declaredSignature(it).rest === "any")) return "data";
    // `factory(word=1)`, `self.factory(word=1)`, `module.Worker(word=1)`
    const mayBeOwn =
      func.kind !== "Attribute" ||
      ["self", "cls"].includes(lastName(func.value) ?? "") ||
      (file.modules?.holding(`class ${func.attr}`).length ?? 0) > 0;
    return definesParameter && mayBeOwn ? "project" : "unseen";
  }

  /** By a parameter, or by `**kwargs` that reach one or are read like one. */
  private takesName(callee: FunctionValue): boolean {
    const { file, node } = callee;
    if (declaredSignature(callee).keywords.has(this.project.word)) return true;
    const target = node.parameters.find(({ stars }) => stars === "**")?.target;
    const kwargs = target?.kind === "Name" ? variableNamedBy(file, target) : undefined;
    const [use] = kwargs ? file.scopes.usesOf(kwargs) : [];
    if (!use) return false;
    const isRead = stringsHolding(file.syntax, this.project.word, node).some((key) => {
      const mapping = mappingWithKey(key);
      return mapping && asKwargs(file, mapping) === kwargs;
    });
    return isRead ? this.isNameIn(file, use) : this.reachesName(file, use);
  }

  private reachesName(file: PythonFile, mapping: Expression): boolean {
    return destinationsOf(file, mapping).calls.some((call) => this.ownerOf(file, call) === "project");
  }
}

/** `Features(word=1).word` works by `__getattr__`, or by `self.__dict__.update(kwargs)`. */
function makesAttributes(callee: Value): boolean {
  const mro = callee.kind === "class" ? mroOf(callee) : [];
  return (
    memberIn(mro, "__getattr__") !== undefined ||
    mro.some((it) => it.kind === "class" && maySetAnyAttribute(it.file, it.node))
  );
}
