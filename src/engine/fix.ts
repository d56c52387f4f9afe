import { loadGrammar } from "../python/syntax/grammar.js";
import { oldKeywordsIn } from "../transforms/renames/renamed-keywords.js";
import { select } from "./catalog.js";
import { plannedFor } from "./fixing/planned.js";
import { renamesToApply } from "./program/decide.js";
import type { Host } from "./program/host.js";
import { Program } from "./program/program.js";
import { screenFor } from "./screen.js";
import type { FixOptions, FixResult } from "./types.js";
import { withTarget } from "./versions.js";

const NO_DISK: Host = {
  contextOf: () => undefined,
  read: () => undefined,
  isNotebook: () => false,
  filesOf: () => [],
  filesHolding: () => [],
  otherFileHolding: () => undefined,
  peek: () => Buffer.alloc(0),
  forget() {},
};

/** Fixes one Python source. A source that cannot be fixed with certainty comes back as it is, with an `error`. */
export async function fixSource(text: string, given: FixOptions = {}): Promise<FixResult> {
  // As in the command, the rename of a keyword turns its rule on.
  const isAskedFor = given.rules && oldKeywordsIn(given.renames ?? {}).length > 0;
  const options: FixOptions = isAskedFor ? { ...given, rules: [...given.rules, "renamed-keywords"] } : given;
  const { isNotebook, lineLength, resolveModule, accept } = options;
  const selection = select(options);
  const project = withTarget(options);
  const screening = options.prefilter === false ? undefined : screenFor(Buffer.from(text), selection);
  if (screening?.candidate === false) return { text, edits: [], findings: [], parsed: false };
  const imports = resolveModule && { resolve: resolveModule, searchPath: "" };
  const context = { settings: options, project, lineLength, imports };
  const source = { path: "", text, isNotebook, rules: screening?.rules, context };
  const program = new Program(NO_DISK, await loadGrammar());
  // The one source is the whole project.
  const scope = { sources: [source], isOwnModule: () => false, isGiven: () => true, nameOf: () => "the source" };
  const renames = program.planRenames(scope, new Map(program.wordsToRename(source).map((word) => [word, options])));
  const applied = await renamesToApply(renames, accept && ((proposal) => accept(proposal)));
  return program.fix(source, accept, plannedFor(source, renames, applied));
}
