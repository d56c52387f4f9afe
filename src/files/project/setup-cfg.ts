import { parseIni } from "./ini.js";
import { type Metadata, signInClassifiers } from "./metadata.js";
import { signInToxIni } from "./tox.js";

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
    packageDirs: packageDirsIn(options?.get("package_dir") ?? ""),
    sign: signInClassifiers([classifiers]) ?? signInToxIni(ini),
  };
}

/** `=lib` or `shop = lib/shop`, on lines or between commas. */
function packageDirsIn(text: string): [string, string][] {
  return text.split(/[\n,]/).flatMap((pair): [string, string][] => {
    const [name = "", folder] = pair.split("=").map((part) => part.trim());
    return folder === undefined ? [] : [[name, folder]];
  });
}
