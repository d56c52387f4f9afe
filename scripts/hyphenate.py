"""Hyphenates every foo_bar= keyword in a copy of a folder, repairs it, and says how many got their name back.

    npm run build && python3 scripts/hyphenate.py [FOLDER [KWFIX FLAGS]]

FOLDER is this Python's library unless given. It is repaired twice: by default, and with --unsafe-fixes. Every hyphen
here is a slip, so each dict literal of the default run is a wrong safe fix. It lists each call that has no fix, and
fails if a repaired file passes other values, or in another order.
"""

import ast
import json
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import tokenize
import warnings
from collections import Counter
from pathlib import Path

KWFIX = Path(__file__).parent.parent / "bin" / "kwfix.js"
LITERAL = "in a dict literal"
INNER_UNDERSCORE = re.compile(rb"(?<=[A-Za-z0-9])_(?=[A-Za-z0-9])")


def with_underscores(source: str | bytes) -> list[ast.keyword]:
    keywords = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.keyword)]
    return [node for node in keywords if node.arg and INNER_UNDERSCORE.search(node.arg.encode())]


def hyphenated(source: str) -> tuple[bytes, list[str]]:
    """The source, and the keywords as they now are."""
    lines = source.encode().splitlines(keepends=True)
    names = []
    for node in with_underscores(source):
        name, line, start = (node.arg or "").encode(), lines[node.lineno - 1], node.col_offset
        # Before Python 3.12, positions inside an f-string can be wrong.
        if line.startswith(name, start):
            broken = INNER_UNDERSCORE.sub(b"-", name)
            lines[node.lineno - 1] = line[:start] + broken + line[start + len(name) :]
            names.append(broken.decode())
    return b"\xef\xbb\xbf" + b"".join(lines), names


def unhyphenated(source: str, names: list[str]) -> tuple[str, int]:
    """Makes a source compile in which keywords were left. It changes strings too, so compare only two such results."""
    pattern = rf"(?<![\w-])(?:{'|'.join(set(names))})(?=\s*=(?!=))"
    return re.subn(pattern, lambda match: match[0].replace("-", "_"), source)


def flattened(keys: list[ast.expr | None], values: list[ast.expr]) -> ast.Dict:
    merged = ast.Dict([], [])
    for key, value in zip(keys, values, strict=True):
        entries = value if key is None and isinstance(value, ast.Dict) else ast.Dict([key], [value])
        merged.keys += entries.keys
        merged.values += entries.values
    for key in merged.keys:
        if isinstance(key, ast.Constant) and isinstance(key.value, str):
            key.value = key.value.replace("-", "_")
    return merged


class KeywordsAsDicts(ast.NodeTransformer):
    """Gives one form to all ways of passing the same keys and values in the same order."""

    def visit_Dict(self, node: ast.Dict) -> ast.AST:
        self.generic_visit(node)
        return flattened(node.keys, node.values)

    def merge_keywords(self, node: ast.ClassDef | ast.Call) -> ast.Dict:
        self.generic_visit(node)
        keys: list[ast.expr | None] = [ast.Constant(it.arg) if it.arg else None for it in node.keywords]
        mapping = flattened(keys, [keyword.value for keyword in node.keywords])
        node.keywords = [ast.keyword(None, mapping)]
        return mapping

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.AST:
        self.merge_keywords(node)
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        takes_only_keywords = node.keywords and not node.args
        mapping = self.merge_keywords(node)
        if takes_only_keywords and getattr(node.func, "id", None) == "dict":
            return mapping
        # For Python 2, the keys are merged as `dict({...}, **others)`.
        if getattr(node.func, "id", None) == "dict" and [type(it) for it in node.args] == [ast.Dict]:
            return flattened([None, None], [node.args[0], mapping])
        if takes_only_keywords and getattr(node.func, "attr", None) == "update":
            return ast.Call(node.func, [mapping], [ast.keyword(None, ast.Dict([], []))])
        return node


def meaning(source: str | bytes) -> str:
    compile(source, "source", "exec", dont_inherit=True)
    return ast.dump(KeywordsAsDicts().visit(ast.parse(source)))


def hyphenate_all(folder: Path) -> list[tuple[Path, str, list[str]]]:
    """Rewrites the files that Python compiles. Gives each with its former text and its keywords."""
    changed = []
    for path in sorted(folder.rglob("*.py")):
        try:
            with tokenize.open(path) as file:
                source = file.read()
            meaning(source)
            broken, names = hyphenated(source)
        except (SyntaxError, ValueError, RecursionError):
            continue
        if names and file.encoding.startswith("utf-8"):
            path.write_bytes(broken)
            changed.append((path, source, names))
    return changed


def judge(result: str, source: str, names: list[str]) -> Counter[str]:
    """What became of a file's keywords. Raises ValueError or SyntaxError if the repair changed what is passed."""
    (before, in_strings), (after, hyphens) = unhyphenated(source, names), unhyphenated(result, names)
    if meaning(after) != meaning(before):
        raise ValueError("passes other values, or in another order")
    literal = len(with_underscores(before)) - len(with_underscores(after))
    left = hyphens - in_strings
    return Counter({"restored": len(names) - literal - left, LITERAL: literal, "left": left})


def not_python(folder: str, names: list[str]) -> list[str]:
    def is_needed(name: str) -> bool:
        return name.endswith((".py", ".pyi", ".toml", ".cfg")) or Path(folder, name).is_dir()

    return [name for name in names if name in ("site-packages", ".git") or not is_needed(name)]


def measure(original: Path, flags: list[str]) -> tuple[Counter[str], int]:
    """Repairs a hyphenated copy. Gives what became of its keywords, and how many files now mean something else."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, original.name).resolve()
        shutil.copytree(original, copy, ignore=not_python)
        changed = hyphenate_all(copy)
        command = ["node", str(KWFIX), "--isolated", "--select", "invalid-keywords", "--output-format", "json", *flags]
        run = subprocess.run([*command, *(path for path, _, _ in changed)], stdout=subprocess.PIPE, check=False)
        for finding in json.loads(run.stdout)["findings"]:
            if finding["fix"] == "none" and "--unsafe-fixes" in flags:
                print(f"{Path(finding['path']).resolve().relative_to(copy)}:{finding['line']}: {finding['message']}")
        counts: Counter[str] = Counter()
        failures = 0
        for path, source, names in changed:
            try:
                counts += judge(path.read_text(encoding="utf-8-sig"), source, names)
            except (SyntaxError, ValueError) as error:
                failures += 1
                counts["in a file that differs"] += len(names)
                print(f"{path.relative_to(copy)}: {error}")
    return counts, failures


def shares(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {fate} ({count / counts.total():.1%})" for fate, count in counts.most_common())


def main() -> int:
    warnings.simplefilter("ignore")
    original = Path(sys.argv[1] if len(sys.argv) > 1 else sysconfig.get_path("stdlib")).resolve()
    flags = [flag for flag in sys.argv[2:] if flag != "--unsafe-fixes"]
    safe, safe_failures = measure(original, flags)
    unsafe, unsafe_failures = measure(original, [*flags, "--unsafe-fixes"])
    safe["with a wrong safe fix"] = safe.pop(LITERAL, 0)
    print(f"{safe.total()} keywords")
    print(f"by default: {shares(safe)}")
    print(f"with --unsafe-fixes: {shares(unsafe)}")
    return 1 if safe_failures or unsafe_failures else 0


if __name__ == "__main__":
    sys.exit(main())
