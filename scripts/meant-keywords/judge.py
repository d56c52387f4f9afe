"""Types an invalid keyword into each program of calls.txt, repairs it, and lets CPython judge the result.

    npm run build && python3 scripts/meant-keywords/judge.py [--verbose] [--kwfix BIN]

Run it with a Python that has the packages which the programs import. kwfix runs without them and with them. A fix is
right if the program then prints what it prints as it was meant.
"""

import argparse
import contextlib
import functools
import importlib
import io
import os
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Call:
    meant: str
    typed: str
    keyword: str
    is_true_hyphen: bool


def read_calls() -> list[Call]:
    calls = []
    for block in (HERE / "calls.txt").read_text(encoding="utf-8").split("\n=== ")[1:]:
        header, meant = block.split("\n", 1)
        piece, keyword = header.split(" <- ")
        before, found, after = meant.rpartition(piece)
        if not found:
            raise ValueError(f"calls.txt: the program of {header!r} does not hold that piece")
        calls.append(Call(meant, before + keyword + after, keyword, piece.startswith("**")))
    return calls


@functools.cache
def printed_by(source: str) -> str | None:
    """None if the program raises."""
    out = io.StringIO()
    try:
        with contextlib.redirect_stdout(out):
            exec(source, {"__name__": "__main__"})
    except Exception:
        return None
    return out.getvalue()


def repaired(calls: list[Call], command: list[str]) -> list[str]:
    """Each program is a project of its own, so that none is evidence for another."""
    environment = {**os.environ, "VIRTUAL_ENV": "/no-environment"}
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, str(number), "main.py") for number in range(len(calls))]
        for path, call in zip(paths, calls, strict=True):
            path.parent.mkdir()
            path.with_name("pyproject.toml").touch()
            path.write_text(call.typed, encoding="utf-8")
        run = subprocess.run([*command, folder], env=environment, capture_output=True, text=True, check=False)
        if run.returncode > 1:
            raise RuntimeError(run.stdout + run.stderr)
        return [path.read_text(encoding="utf-8") for path in paths]


def fate_of(call: Call, safely: str, unsafely: str) -> str:
    if unsafely == call.typed:
        return "no fix"
    kind, result = ("unsafe", unsafely) if safely == call.typed else ("safe", safely)
    return f"{'right' if printed_by(result) == printed_by(call.meant) else 'wrong'} {kind}"


def report(title: str, calls: list[Call], command: list[str], is_verbose: bool) -> None:
    fates = list(map(fate_of, calls, repaired(calls, command), repaired(calls, [*command, "--unsafe-fixes"])))
    print(title)
    for name, is_true_hyphen in (("typos", False), ("true hyphens", True)):
        group = [(call, fate) for call, fate in zip(calls, fates, strict=True) if call.is_true_hyphen == is_true_hyphen]
        counts = Counter(fate for _, fate in group)
        print(f"  {len(group)} {name}: " + ", ".join(f"{count} {fate}" for fate, count in sorted(counts.items())))
        for call, fate in group:
            if is_verbose and fate != "right safe" and (is_true_hyphen or fate != "right unsafe"):
                print(f"    {fate}: {call.keyword}")


def set_up_packages() -> None:
    warnings.simplefilter("ignore")
    os.environ["MPLBACKEND"] = "agg"
    importlib.import_module("django.conf").settings.configure(
        INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth"],
        DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": ":memory:"}},
    )
    importlib.import_module("django").setup()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--verbose", action="store_true", help="list the calls that did not get their best result")
    parser.add_argument("--kwfix", default=str(HERE.parent.parent / "bin" / "kwfix.js"), metavar="BIN")
    options = parser.parse_args()
    set_up_packages()
    calls = read_calls()
    if failing := [call.keyword for call in calls if printed_by(call.meant) is None]:
        print(f"These programs fail as they were meant, so a package may be missing: {failing}", file=sys.stderr)
        return 2
    command = ["node", options.kwfix, "--isolated"]
    report("without the packages", calls, command, options.verbose)
    report("with the packages", calls, [*command, "--search-path", sysconfig.get_path("purelib")], options.verbose)
    return 0


if __name__ == "__main__":
    sys.exit(main())
