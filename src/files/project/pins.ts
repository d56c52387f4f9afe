// The files that choose the interpreter to develop with. They say nothing of the other versions that run the code.
import { join } from "node:path";
import { readSpecifier } from "../../python/versions/specifiers.js";
import { parseToml, parseYaml, valueAt } from "../documents/data.js";
import { type Listings, readMetadata } from "./listings.js";

/** Each reader gives the versions that its file asks for, as specifiers. */
const READERS: Readonly<Record<string, (text: string) => string[]>> = {
  ".python-version": readPythonVersion,
  Pipfile: readPipfile,
  "environment.yml": readCondaEnvironment,
  "environment.yaml": readCondaEnvironment,
};

// pyenv's `2.7.18`, `2.7.18/envs/app`, `pypy2.7-7.3.1` and `miniconda2-latest`, and uv's `cpython@2.7`.
const INTERPRETER = /^(?:(?:c?python|pypy|jython|stackless|(?:ana|mini)conda)[-@]?)?(\d(?:\.\d+)?)(?!\w)/;
// `python=2.7`, `python >=2.7,<3` and `conda-forge::python=2.7.18=h123_0`, whose last part is a build.
const CONDA_PYTHON = /^(?:\S*::)?python(?=[\s=<>~!])\s*(?:==?)?(.*?[\d*])(?:[ =]\w\S*)?$/;

/** A sign of Python 2, as a noun phrase, if one of these files in the folder asks for it. */
export function signInPins(disk: Listings, folder: string): string | undefined {
  for (const [name, reader] of disk.present(folder, READERS)) {
    const versions = readMetadata(join(folder, name), reader) ?? [];
    const version = versions.find((specifier) => readSpecifier(specifier).oldest?.[0] === 2);
    if (version) return `the version \`${version}\` in ${name}`;
  }
  return undefined;
}

function readPythonVersion(text: string): string[] {
  const names = text.replace(/#.*/g, "").split(/\s+/);
  return names.flatMap((name) => INTERPRETER.exec(name)?.[1] ?? []);
}

function readPipfile(text: string): string[] {
  const requires = valueAt(parseToml(text), "requires");
  const versions = [valueAt(requires, "python_full_version"), valueAt(requires, "python_version")];
  return versions.filter((version) => typeof version === "string");
}

function readCondaEnvironment(text: string): string[] {
  const dependencies = valueAt(parseYaml(text), "dependencies");
  const names = Array.isArray(dependencies) ? dependencies.filter((it) => typeof it === "string") : [];
  return names.flatMap((name) => CONDA_PYTHON.exec(name)?.[1] ?? []);
}
