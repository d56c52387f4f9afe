"""Reads a JSON list of ASCII sources. For each, lists its statements and expressions as "kind start end parent"."""

import ast
import json
import sys

KINDS = {
    "AsyncFunctionDef": "FunctionDef",
    "AsyncFor": "For",
    "AsyncWith": "With",
    "TryStar": "Try",
    "YieldFrom": "Yield",
    "JoinedStr": "Str",
    "TemplateStr": "Str",
}


def nodes_of(source):
    starts = [0]
    for line in source.split("\n"):
        starts.append(starts[-1] + len(line) + 1)
    found = []
    pending = [(ast.parse(source), "Module")]
    for node, parent in pending:
        kind = KINDS.get(type(node).__name__, type(node).__name__)
        if kind == "Constant" and isinstance(node.value, (str, bytes)):
            kind = "Str"
        if isinstance(node, ast.expr):
            start, end = starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset
            found.append(f"{kind} {start} {end} {parent}")
        if isinstance(node, (ast.expr, ast.stmt)):
            parent = kind
        # Before Python 3.12, positions inside an f-string can be wrong.
        if kind not in ("Str", "TypeVar", "TypeVarTuple", "ParamSpec") and not isinstance(node, ast.pattern):
            for child in ast.iter_child_nodes(node):
                # The star of an argument is no node of its own in kwfix.
                is_unpacked = isinstance(child, ast.Starred) and kind in ("Call", "ClassDef")
                pending.append((child.value if is_unpacked else child, parent))
    return found


json.dump([nodes_of(source) for source in json.load(sys.stdin)], sys.stdout)
