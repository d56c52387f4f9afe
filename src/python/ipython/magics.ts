import { wordSet } from "../../util/collections.js";
import { combined, effectsOfCode, wordsIn, type Effects } from "./cell-effects.js";

// IPython's own line magics and aliases, and those of its kernel and bundled extensions, that set no variable.
const INERT_LINE_MAGICS = wordSet(
  `alias alias_magic autoawait autocall autoindent automagic autoreload autosave bookmark cat cd clear cls code_wrap
  colors conda config connect_info copy cp ddir dhist dirs doctest_mode echo env gui hist history killbgscripts ldir less
  lf lk ll load load_ext loadpy logoff logon logstart logstate logstop ls lsmagic lx magic mamba man matplotlib
  micromamba mkdir more mv notebook page pastebin pdb pdef pdoc pfile pinfo pinfo2 pip popd pprint precision psearch
  psource pushd pwd pycat qtconsole quickref recall rehashx reload_ext ren rep rm rmdir save set_env sx system tb unalias
  unload_ext uv who who_ls whos xmode`,
);
/** They run code that is not in the notebook, or delete variables. */
const BIND_ANY_NAME = wordSet("cpaste ed edit paste pylab rerun reset reset_selective run");
const NAME_THEIR_VARIABLES = wordSet("macro sc store xdel");
/** As line magics they take a statement, and as cell magics a body of Python. */
const RUN_PYTHON = wordSet("debug prun time timeit");

const TEXT_CELL_MAGICS = wordSet("HTML SVG code_wrap file html javascript js latex markdown svg writefile");
const SCRIPT_CELL_MAGICS = wordSet("! bash cmd perl pypy python python2 python3 ruby script sh sx system");

/** Whether IPython takes this name for a magic without its `%`. */
export function isLineMagic(name: string): boolean {
  return [INERT_LINE_MAGICS, BIND_ANY_NAME, NAME_THEIR_VARIABLES, RUN_PYTHON].some((names) => names.has(name));
}

/** Whether the body of this cell magic is itself a cell. */
export function hasPythonBody(name: string): boolean {
  return name === "capture" || RUN_PYTHON.has(name);
}

/** `%%timeit` runs its body in a function, so what the body binds is gone afterwards. */
export function hasOwnScope(name: string): boolean {
  return name === "timeit";
}

/** The effects of `%name args`, and of the first line of a cell magic that has a Python body. */
export function effectsOfLineMagic(name: string, args: string): Effects {
  if (INERT_LINE_MAGICS.has(name)) return {};
  if (BIND_ANY_NAME.has(name)) return { bindsAnyName: name !== "run" || args.trim() !== "" };
  if (name === "store") return effectsOfStore(args);
  if (!RUN_PYTHON.has(name)) return combined([{ bound: wordsIn(args) }, effectsOfCode(args)]);
  const [, inner, innerArgs = ""] = /(?:^|=)\s*%(\w+)(.*)/s.exec(args) ?? [];
  return combined([
    effectsOfCode(args),
    // `%timeit -v result f()`
    { bound: /(?:^|\s)-[a-z]*v\s*(\S+)/.exec(args)?.slice(1) },
    // One level is read, as in `%time %run script.py`. Deeper ones may do anything.
    inner === undefined ? {} : RUN_PYTHON.has(inner) ? { bindsAnyName: true } : effectsOfLineMagic(inner, innerArgs),
  ]);
}

/** The effects of a cell magic whose body is not Python. Nothing for an extension's magic, which is unknown. */
export function effectsOfCellMagic(name: string, args: string): Effects | undefined {
  if (TEXT_CELL_MAGICS.has(name)) return {};
  if (!SCRIPT_CELL_MAGICS.has(name)) return undefined;
  // `--out`, `--err` and `--proc` name a variable, and may be abbreviated.
  return { bound: [...args.matchAll(/--[oep]\w*[\s=]+["']?([^\s"']+)/g)].flatMap((match) => match.slice(1)) };
}

/** `%store -r a b` restores those variables, and `%store -r` all that were ever stored. */
function effectsOfStore(args: string): Effects {
  const [option, ...names] = args.trim().split(/\s+/);
  return option === "-r" ? { bound: names, bindsAnyName: names.length === 0 } : {};
}
