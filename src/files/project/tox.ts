import { type Ini, parseIni, stringsIn, valueAt } from "../documents/data.js";

const MAX_EXPANSIONS = 1000;

// `django-2.2` is no Python, so a bare version must be 2.7.
const PYTHON_2 = /^(?:(?:py|pypy|c?python)2(?:\.?\d)?|2\.7)(?:\.\d+)?(?:\.exe)?$/;

/** Looks at the list of environments, at those that have a section, and at their interpreters. */
export function signInToxIni(ini: Ini): string | undefined {
  const core = ini.get("tox") ?? ini.get("tox:tox");
  const sections = [...ini].filter(([name]) => name === "testenv" || name.startsWith("testenv:"));
  return signIn(
    [core?.get("envlist") ?? core?.get("env_list") ?? "", ...sections.map(([name]) => name)],
    sections.map(([, keys]) => keys.get("basepython") ?? keys.get("base_python") ?? ""),
  );
}

/** The same for `tox.toml`, or for `[tool.tox]`, which may instead hold the text of a `tox.ini`. */
export function signInToxTable(table: unknown): string | undefined {
  const legacy = valueAt(table, "legacy_tox_ini");
  if (typeof legacy === "string") return signInToxIni(parseIni(legacy));
  const environments = Object(valueAt(table, "env")) as Record<string, unknown>;
  const settings = [valueAt(table, "env_run_base"), ...Object.values(environments)];
  return signIn(
    [...stringsIn(valueAt(table, "env_list") ?? valueAt(table, "envlist")), ...Object.keys(environments)],
    settings.flatMap((it) => stringsIn(valueAt(it, "base_python") ?? valueAt(it, "basepython"))),
  );
}

function signIn(environments: readonly string[], interpreters: readonly string[]): string | undefined {
  const environment = environments.flatMap(factorsOf).find((it) => PYTHON_2.test(it));
  if (environment) return `the tox environment \`${environment}\``;
  // Also in `/usr/bin/python2`, `legacy: python2.7` and `{env:PYTHON:python2.7}`.
  const interpreter = interpreters.flatMap((it) => it.split(/[^\w.]/)).find((it) => PYTHON_2.test(it));
  return interpreter && `tox's base Python \`${interpreter}\``;
}

/** A name is made of factors with `-` between them. */
function factorsOf(names: string): string[] {
  return (names.match(/(?:[\w.]|\{[^{}]*\})+/g) ?? []).flatMap(expandBraces).flatMap((name) => name.split("-"));
}

/** `py{27,38}` is `py27` and `py38`. */
function expandBraces(pattern: string): string[] {
  let names = [""];
  for (const [index, part] of pattern.split(/[{}]/).entries()) {
    const choices = index % 2 === 0 ? [part] : part.split(",").map((choice) => choice.trim());
    names = names.flatMap((name) => choices.map((choice) => name + choice)).slice(0, MAX_EXPANSIONS);
  }
  return names;
}
