"""Makes one-token slips in real functions, and counts those that kwfix's safe fixes turn into another program.

    npm run build && python3 scripts/slips.py [FOLDER] [--count N] [--seed N]

FOLDER is this Python's library unless given. Each slip is a syntax error, in a copy of its module in a folder of its
own. kwfix may leave it or restore the module. Any other result that compiles is listed, and more than 5 in 4,000 fail.
"""

import argparse
import ast
import io
import keyword
import random
import subprocess
import sys
import sysconfig
import tempfile
import tokenize
import warnings
from dataclasses import dataclass
from pathlib import Path

KWFIX = Path(__file__).parent.parent / "bin" / "kwfix.js"
MAX_MODULE_SIZE = 30_000
ALLOWED_SHARE = 5 / 4000
SIGNS = [*"=.,-:*@()[]", "==", "**"]
# What a finger hits instead.
NEIGHBOURS = {
    ",": ".=-",
    ".": ",-",
    "==": "=",
    "=": "-.",
    "-": "=",
    "+": "=",
    "%": "=",
    "!=": "=",
    ":": "=.",
    "<=": "=",
}


@dataclass(frozen=True)
class Function:
    module: str
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.module[self.start : self.end]


@dataclass(frozen=True)
class Slip:
    original: str
    module: str
    line: str


def parses(source: str) -> bool:
    try:
        ast.parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return False
    return True


def offsets_of_lines(text: str) -> list[int]:
    return [0, *(at + 1 for at, character in enumerate(text) if character == "\n"), len(text)]


def functions_in(path: Path) -> list[Function]:
    module = path.read_text(encoding="utf-8", errors="replace")
    if not module.isascii() or not parses(module):
        return []
    lines = offsets_of_lines(module)
    nodes = [node for node in ast.walk(ast.parse(module)) if isinstance(node, ast.FunctionDef)]
    return [Function(module, lines[node.lineno - 1], lines[node.end_lineno or node.lineno]) for node in nodes]


def mistyped(token: str, chance: random.Random) -> str:
    """The token left out, doubled, replaced, or with a sign before or after it."""
    sign = chance.choice(SIGNS)
    slips: list[str] = [
        "",
        f"{token} {token}",
        sign,
        chance.choice(keyword.kwlist),
        sign + token,
        token + sign,
        token + ".",
    ]
    if keyword.iskeyword(token):
        slips += [f"{token} ="] * 4
    if token in NEIGHBOURS:
        slips += [chance.choice(NEIGHBOURS[token]), "." + token] * 4
    return chance.choice(slips)


def slip_in(function: Function, chance: random.Random) -> Slip | None:
    """Nothing if the slip is valid Python, which is no work for kwfix."""
    text, lines = function.text, offsets_of_lines(function.text)
    kinds = (tokenize.NAME, tokenize.OP, tokenize.NUMBER, tokenize.STRING)
    token = chance.choice([it for it in tokenize.generate_tokens(io.StringIO(text).readline) if it.type in kinds])
    start, end = (lines[line - 1] + column for line, column in (token.start, token.end))
    slipped = text[:start] + mistyped(token.string, chance) + text[end:]
    if parses("if 1:\n" + slipped if text[0].isspace() else slipped):
        return None
    module = function.module[: function.start] + slipped + function.module[function.end :]
    return Slip(function.module, module, slipped.split("\n")[token.start[0] - 1].strip())


def make_slips(folder: Path, count: int, chance: random.Random) -> list[Slip]:
    paths = [path for path in sorted(folder.rglob("*.py")) if "site-packages" not in path.relative_to(folder).parts]
    small = [path for path in paths if path.stat().st_size < MAX_MODULE_SIZE]
    functions = [it for path in chance.sample(small, min(len(small), count // 8 + 1)) for it in functions_in(path)]
    slips: list[Slip] = []
    while len(slips) < count:
        if slip := slip_in(chance.choice(functions), chance):
            slips.append(slip)
    return slips


def repaired(slips: list[Slip], search_path: Path | None) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(number), "slipped.py") for number in range(len(slips))]
        for path, slip in zip(paths, slips, strict=True):
            path.parent.mkdir()
            path.write_text(slip.module)
        flags = ["--search-path", str(search_path)] if search_path else []
        # Only the rules that mend syntax, since the others would also change what has no slip.
        rules = "invalid-keywords,invalid-attributes,reserved-names"
        subprocess.run(["node", KWFIX, "--isolated", "--silent", "--select", rules, *flags, folder], check=False)
        return [path.read_text() for path in paths]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path)
    parser.add_argument("--count", type=int, default=4000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    folder = options.folder or Path(sysconfig.get_path("stdlib"))
    slips = make_slips(folder, options.count, random.Random(options.seed))
    restored = others = 0
    for slip, result in zip(slips, repaired(slips, options.folder), strict=True):
        if result == slip.module or not parses(result):
            continue
        if ast.dump(ast.parse(result)) == ast.dump(ast.parse(slip.original)):
            restored += 1
        else:
            others += 1
            print(slip.line)
    print(f"{len(slips)} slips: {restored} restored, {others} compile as another program")
    return 1 if others > ALLOWED_SHARE * len(slips) else 0


if __name__ == "__main__":
    sys.exit(main())
