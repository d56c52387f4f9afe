import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const APPLICATIONS = "ansible-core calibre cloud-init mercurial-common meson scons snakemake";
const LIBRARIES =
  "astropy biopython botocore bs4 celery cinder dask django docutils ipython matplotlib mne networkx neutron nipype " +
  "nova openpyxl openstacksdk pandas plotly pygments scipy seaborn sklearn sphinx sqlalchemy statsmodels sympy " +
  "twisted xarray yt";
const PACKAGES = [...APPLICATIONS.split(" "), ...LIBRARIES.split(" ").map((name) => `python3-${name}`)];

/** The Python files of 38 Debian packages, downloaded at first need. Needs `apt-get` and `dpkg-deb`, but not root. */
export function debianCorpus() {
  const corpus = join(homedir(), ".cache", "kwfix-corpus");
  if (existsSync(corpus)) return corpus;
  // Under another name until it is whole.
  const partial = `${corpus}.partial`;
  rmSync(partial, { recursive: true, force: true });
  mkdirSync(partial, { recursive: true });
  console.error(`Downloading ${PACKAGES.length} Debian packages into ${corpus}. If this fails, run apt-get update.`);
  execFileSync("apt-get", ["download", "-qq", ...PACKAGES], { cwd: partial, stdio: "inherit" });
  for (const archive of readdirSync(partial)) {
    const folder = join(partial, archive.split("_")[0]);
    execFileSync("dpkg-deb", ["--extract", archive, folder], { cwd: partial });
    rmSync(join(partial, archive));
    execFileSync("find", [folder, "!", "-type", "d", "!", "-name", "*.py", "-delete"]);
    execFileSync("find", [folder, "-type", "d", "-empty", "-delete"]);
  }
  renameSync(partial, corpus);
  return corpus;
}

export function pythonFilesIn(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name.endsWith(".py"))
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}
