import { stringsIn, valueAt } from "../documents/data.js";
import { type Metadata, parseToml, signInClassifiers } from "./metadata.js";
import { signInToxTable } from "./tox.js";

/** Throws a TomlError. */
export function readPyprojectToml(text: string): Metadata {
  const document = parseToml(text);
  const at = (path: string): unknown => valueAt(document, ...path.split("."));
  const packages = ["project", "tool.poetry", "tool.flit.metadata"];
  const requirements = [
    { key: "requires-python", specifier: at("project.requires-python") },
    { key: "Poetry's python", specifier: at("tool.poetry.dependencies.python") },
    { key: "requires-python", specifier: at("tool.flit.metadata.requires-python") },
  ];
  const classifiers = packages.flatMap((table) => stringsIn(at(`${table}.classifiers`)));
  return {
    definesPackage: [...packages, "build-system"].some((table) => at(table) !== undefined),
    requirements: requirements.flatMap(({ key, specifier }) =>
      typeof specifier === "string" ? { key, specifier } : [],
    ),
    packageDirs: packageDirsIn(at("tool.setuptools")),
    sign: signInClassifiers(classifiers) ?? signInToxTable(at("tool.tox")),
  };
}

function packageDirsIn(setuptools: unknown): [string, string][] {
  const [where] = stringsIn(valueAt(setuptools, "packages", "find", "where"));
  const dirs = { "": where, ...(Object(valueAt(setuptools, "package-dir")) as object) };
  return Object.entries<unknown>(dirs).filter((entry): entry is [string, string] => typeof entry[1] === "string");
}
