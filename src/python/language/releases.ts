/** A version of Python, such as `[3, 12]`. */
export type Release = readonly [major: number, minor: number];

export const TARGET_VERSIONS = [
  "py27",
  "py35",
  "py36",
  "py37",
  "py38",
  "py39",
  "py310",
  "py311",
  "py312",
  "py313",
  "py314",
  "py315",
] as const;

export type TargetVersion = (typeof TARGET_VERSIONS)[number];

/** What is known from outside a source about the versions that run it. */
export interface ProjectPython {
  readonly oldest?: Release;
  readonly newest?: Release;
  /** A reason to suspect Python 2, as a noun phrase: "the py27 environment in tox.ini". */
  readonly sign?: string;
}

export function isTargetVersion(name: unknown): name is TargetVersion {
  return TARGET_VERSIONS.some((target) => target === name);
}

/** The target that a person writes as `py39` or as `3.9`. */
export function targetNamed(name: string): TargetVersion | undefined {
  return TARGET_VERSIONS.find((target) => target === name || releaseOf(target).join(".") === name);
}

export function releaseOf(target: TargetVersion): Release {
  return [Number(target.charAt(2)), Number(target.slice(3))];
}

export function isBefore(a: Release, b: Release): boolean {
  return a[0] === b[0] ? a[1] < b[1] : a[0] < b[0];
}
