import type { VersionClues } from "./clues.js";
import { isBefore, type ProjectPython, type Release } from "../language/releases.js";
import { PYTHON_2_NAMES } from "../language/words.js";

/** What a fix may write, and the version that brought it. */
const FEATURES = {
  format_map: [3, 2],
  // `{**a}`, `f(**a, **b)`, and a comma or a keyword after `**a`.
  "general unpacking": [3, 5],
  "f-strings": [3, 6],
} as const satisfies Record<string, Release>;

/** Which versions of Python run one source. The source is looked at only when the answer depends on it. */
export class PythonVersion {
  constructor(
    private readonly project: ProjectPython,
    private readonly clues: () => VersionClues,
    /** Whether to write for 2.7 too, although no target asks for it. */
    private readonly assumesPython2 = false,
  ) {}

  /** Whether the source has syntax that only Python 2 accepts. */
  get isPython2Only(): boolean {
    return this.clues().isPython2Only;
  }

  /** Whether the source means what it does in Python 2, where `b""` is a str and `async` a name. */
  get readsAsPython2(): boolean {
    return this.project.oldest?.[0] === 2 || this.isPython2Only;
  }

  /** Whether a word that Python 3 reserves is a valid name in this source, as `async` is in Python 2. */
  takesAsName(word: string): boolean {
    return word !== "None" && PYTHON_2_NAMES.includes(word) && this.readsAsPython2;
  }

  /** Whether the output must run on 2.7. Unless `isPython2Only`, it must run on Python 3 as well. */
  get mustRunOn27(): boolean {
    return this.assumesPython2 || this.readsAsPython2;
  }

  /** Why Python 2 is suspected, if neither a target nor the syntax settles the matter. */
  get sign(): string | undefined {
    return this.project.oldest ? undefined : this.clues().sign;
  }

  /** Whether neither a target nor the syntax rules Python 2 out. */
  get mayRunOn2(): boolean {
    return this.readsAsPython2 || (!this.project.oldest && !this.clues().isPython3Only);
  }

  /** Whether `"a"` may be of another type than the keyword `a`, as under Python 2's `unicode_literals`. */
  get hasUnicodeLiterals(): boolean {
    return this.mustRunOn27 && this.clues().hasUnicodeLiterals;
  }

  /** Whether a fix may use this. With no target, every feature is allowed. */
  allows(feature: keyof typeof FEATURES): boolean {
    const { oldest } = this.project;
    return !this.mustRunOn27 && !(oldest && isBefore(oldest, FEATURES[feature]));
  }

  mayRunBefore(release: Release): boolean {
    const { oldest } = this.project;
    return !oldest || isBefore(oldest, release) || this.isPython2Only;
  }

  /** Whether this version or a later one may run the source. */
  mayRunFrom(release: Release): boolean {
    const { newest } = this.project;
    return !(newest && isBefore(newest, release)) && !this.isPython2Only;
  }

  /** The same source, with output for 2.7 too. */
  assumingPython2(): PythonVersion {
    return new PythonVersion(this.project, this.clues, true);
  }

  /** The same source, as if its project had left Python 2. */
  withoutPython2(): PythonVersion {
    return new PythonVersion({}, this.clues);
  }
}
