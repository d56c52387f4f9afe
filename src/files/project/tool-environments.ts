// The environments that Poetry and hatch keep outside a project, under a hash of its path.
import { homedir } from "node:os";
import { join } from "node:path";
import { parseToml, valueAt } from "../documents/data.js";
import { type Listings, readMetadata } from "./listings.js";
import { isEnvironment, newestFirst } from "./sites.js";

const { env, platform } = process;

export function toolEnvironments(disk: Listings, root: string): string[] {
  return disk.entriesOf(root).has("pyproject.toml") ? [...ofPoetry(disk, root), ...ofHatch(disk, root)] : [];
}

/** `virtualenvs/NAME-HASH-py3.12`. There is one for each Python, and `envs.toml` has the choice of `poetry env use`. */
function ofPoetry(disk: Listings, root: string): string[] {
  const cache = env.POETRY_CACHE_DIR || userFolders("pypoetry").cache;
  const store = env.POETRY_VIRTUALENVS_PATH || join(cache, "virtualenvs");
  const all = [...disk.entriesOf(store)];
  if (all.length === 0) return [];
  const hash = hashOf(platform === "win32" ? root.toLowerCase() : root);
  const names = all.filter((name) => name.includes(`-${hash}-py`)).sort(newestFirst);
  const choices = readMetadata(join(store, "envs.toml"), parseToml);
  const isChosen = (name: string): boolean => {
    const at = name.lastIndexOf("-py");
    return valueAt(choices, name.slice(0, at), "minor") === name.slice(at + "-py".length);
  };
  const name = names.find(isChosen) ?? names[0];
  return name === undefined ? [] : [join(store, name)];
}

/** `env/virtual/NAME/HASH/NAME` is the default one. Those beside it are for tests, documentation and the like. */
function ofHatch(disk: Listings, root: string): string[] {
  const store = join(env.HATCH_DATA_DIR || userFolders("hatch").data, "env", "virtual");
  const names = [...disk.entriesOf(store)];
  if (names.length === 0) return [];
  const hash = hashOf(platform === "win32" || platform === "darwin" ? root.toLowerCase() : root);
  return names.map((name) => join(store, name, hash, name)).filter(isEnvironment);
}

function hashOf(path: string): string {
  // Few runs need it, and it is slow to load.
  return process.getBuiltinModule("node:crypto").createHash("sha256").update(path).digest("base64url").slice(0, 8);
}

/** As Python's platformdirs has it. */
function userFolders(tool: string): { cache: string; data: string } {
  if (platform === "win32") {
    const data = join(env.LOCALAPPDATA ?? "", tool);
    return { cache: join(data, "Cache"), data };
  }
  const isMac = platform === "darwin";
  return {
    cache: join(env.XDG_CACHE_HOME || join(homedir(), isMac ? "Library/Caches" : ".cache"), tool),
    data: join(env.XDG_DATA_HOME || join(homedir(), isMac ? "Library/Application Support" : ".local/share"), tool),
  };
}
