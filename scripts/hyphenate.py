"""Hyphenates every foo_bar= keyword in a copy of this Python's library, repairs it, and compares the syntax trees.

    npm run build && python3 scripts/hyphenate.py [FOLDER]
"""

import ast
import re
import subprocess
import sys
import sysconfig
import tempfile
import tokenize
import warnings
from pathlib import Path

KWFIX = Path(__file__).parent.parent / "bin" / "kwfix.js"
INNER_UNDERSCORE = re.compile(rb"(?<=[A-Za-z0-9])_(?=[A-Za-z0-9])")


def hyphenated(source: str) -> tuple[bytes, int]:
    lines = source.encode().splitlines(keepends=True)
    count = 0
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.keyword) and node.arg:
            name, line, start = node.arg.encode(), lines[node.lineno - 1], node.col_offset
            # Before Python 3.12, positions inside an f-string can be wrong.
            if line.startswith(name, start) and INNER_UNDERSCORE.search(name):
                lines[node.lineno - 1] = line[:start] + INNER_UNDERSCORE.sub(b"-", name) + line[start + len(name) :]
                count += 1
    return b"\xef\xbb\xbf" + b"".join(lines), count


def flattened(keys: list, values: list) -> ast.Dict:
    merged = ast.Dict([], [])
    for key, value in zip(keys, values):
        is_unpacked_literal = key is None and isinstance(value, ast.Dict)
        merged.keys += value.keys if is_unpacked_literal else [key]
        merged.values += value.values if is_unpacked_literal else [value]
    for key in merged.keys:
        if isinstance(key, ast.Constant) and isinstance(key.value, str):
            key.value = key.value.replace("-", "_")
    return merged


class KeywordsAsDicts(ast.NodeTransformer):
    """Gives one form to all ways of passing the same keys and values in the same order."""

    def visit_Dict(self, node):
        self.generic_visit(node)
        return flattened(node.keys, node.values)

    def visit_ClassDef(self, node):
        self.generic_visit(node)
        keys = [keyword.arg and ast.Constant(keyword.arg) for keyword in node.keywords]
        node.keywords = [ast.keyword(None, flattened(keys, [keyword.value for keyword in node.keywords]))]
        return node

    def visit_Call(self, node):
        takes_only_keywords = node.keywords and not node.args
        mapping = self.visit_ClassDef(node).keywords[0].value
        if takes_only_keywords and getattr(node.func, "id", None) == "dict":
            return mapping
        if takes_only_keywords and getattr(node.func, "attr", None) == "update":
            return ast.Call(node.func, [mapping], [ast.keyword(None, ast.Dict([], []))])
        return node


def meaning(source: str | bytes) -> str:
    compile(source, "source", "exec", dont_inherit=True)
    return ast.dump(KeywordsAsDicts().visit(ast.parse(source)))


def main() -> int:
    warnings.simplefilter("ignore")
    library = Path(sys.argv[1] if len(sys.argv) > 1 else sysconfig.get_path("stdlib"))
    with tempfile.TemporaryDirectory() as folder:
        copies, keywords = [], 0
        for path in sorted(library.rglob("*.py")):
            try:
                with tokenize.open(path) as file:
                    source = file.read()
                broken, count = hyphenated(source)
                if count and "site-packages" not in path.parts and file.encoding.startswith("utf-8"):
                    copies.append((path, Path(folder, f"{len(copies)}.py"), meaning(source)))
                    copies[-1][1].write_bytes(broken)
                    keywords += count
            except (SyntaxError, ValueError):
                continue
        names = [copy for _, copy, _ in copies]
        subprocess.run(["node", KWFIX, "--isolated", "--quiet", "--unsafe-fixes", "--select", "invalid-keywords", *names])
        failures = 0
        for path, copy, expected in copies:
            try:
                fault = meaning(copy.read_bytes()) != expected and "passes other values, or in another order"
            except SyntaxError as error:
                fault = f"line {error.lineno}: {error.msg}"
            if fault:
                failures += 1
                print(f"{path}: {fault}")
    print(f"{keywords} keywords in {len(copies)} files: {failures} files differ")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
