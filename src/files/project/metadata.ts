import { parseIni, parseToml, stringsIn, valueAt } from "../documents/data.js";
import { signInToxIni, signInToxTable } from "./tox.js";

export const PYTHON_CLASSIFIER = "Programming Language :: Python ::";

/** What one file says about its project. */
export interface Metadata {
  /** Whether it describes a package, and does not only configure tools. */
  readonly definesPackage?: boolean;
  /** The specifiers of Python versions, the most authoritative first. */
  readonly requirements?: readonly { readonly key: string; readonly specifier: string }[];
  /** Whether it gives a specifier that cannot be read without running it. */
  readonly hidesRequirement?: boolean;
  /** setuptools' `package-dir`: the folder of each package, and under `""` the folder that holds the others. */
  readonly packageDirs?: readonly (readonly [name: string, folder: string])[];
  /** A reason to suspect Python 2, as a noun phrase without the file's name. */
  readonly sign?: string;
}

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
    packageDirs: packageDirsInTable(at("tool.setuptools")),
    sign: signInClassifiers(classifiers) ?? signInToxTable(at("tool.tox")),
  };
}

function packageDirsInTable(setuptools: unknown): [string, string][] {
  const [where] = stringsIn(valueAt(setuptools, "packages", "find", "where"));
  const dirs = { "": where, ...(Object(valueAt(setuptools, "package-dir")) as object) };
  return Object.entries<unknown>(dirs).filter((entry): entry is [string, string] => typeof entry[1] === "string");
}

export function readSetupCfg(text: string): Metadata {
  const ini = parseIni(text);
  const [metadata, options] = [ini.get("metadata"), ini.get("options")];
  // pbr has `python-requires` and `classifier` under `[metadata]`.
  const specifier = options?.get("python_requires") ?? metadata?.get("python_requires");
  const classifiers = metadata?.get("classifiers") ?? metadata?.get("classifier") ?? "";
  return {
    definesPackage: metadata?.has("name") === true || options !== undefined,
    requirements:
      specifier === undefined ? [] : [{ key: "python_requires", specifier: specifier.replaceAll(/["']/g, "") }],
    // As when the header of its section is lost.
    hidesRequirement: specifier === undefined && /^\s*python[_-]requires\b/m.test(text),
    packageDirs: packageDirsInText(options?.get("package_dir") ?? ""),
    sign: signInClassifiers([classifiers]) ?? signInToxIni(ini),
  };
}

/** `=lib` or `shop = lib/shop`, on lines or between commas. */
function packageDirsInText(text: string): [string, string][] {
  return text.split(/[\n,]/).flatMap((pair): [string, string][] => {
    const [name = "", folder] = pair.split("=").map((part) => part.trim());
    return folder === undefined ? [] : [[name, folder]];
  });
}

/** Each text may hold several classifiers, on lines or between commas. */
export function signInClassifiers(texts: readonly string[]): string | undefined {
  const versions = texts
    .flatMap((text) => text.split(/[\r\n,]/))
    .map((classifier) => classifier.trim())
    .filter((classifier) => classifier.startsWith(PYTHON_CLASSIFIER))
    .map((classifier) => classifier.slice(PYTHON_CLASSIFIER.length).trim());
  const version = versions.findLast((it) => /^2(?:\.\d| :: Only)?$/.test(it));
  return version && `the classifier \`Python :: ${version}\``;
}
