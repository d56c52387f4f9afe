"""Reads a JSON list of statements, and says how far each gets in a function. Runs on Python 2.7 too."""

import ast
import json
import sys


def passes(statement, header, flags):
    # type: (str, str, int) -> bool
    source = header + "".join("\n " + line for line in statement.split("\n")) + "\n"
    try:
        compile(source, "mutant", "exec", flags, True)
    except SyntaxError:
        return False
    return True


def verdict(statement):
    # type: (str) -> str
    if passes(statement, "def f():", 0) or passes(statement, "async def f():", 0):
        return "compiles"
    return "parses" if passes(statement, "def f():", ast.PyCF_ONLY_AST) else "refused"


json.dump([verdict(it) for it in json.load(sys.stdin)], sys.stdout)
