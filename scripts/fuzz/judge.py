"""Reads a JSON list of sources. For each that compiles, lists its strings, comments and opening brackets."""

from __future__ import annotations

import io
import json
import sys
import tokenize


def landmarks(source: str) -> list[str] | None:
    try:
        compile(source, "mutant", "exec", dont_inherit=True)
        tokens = list(tokenize.generate_tokens(io.StringIO(source, newline=None).readline))
    except (SyntaxError, ValueError, MemoryError, RecursionError, tokenize.TokenError):
        return None
    found: list[str] = []
    templates = 0
    for token in tokens:
        kind, text = tokenize.tok_name[token.type], token.string
        if kind.endswith("STRING_START"):
            templates += 1
        elif kind.endswith("STRING_END"):
            templates -= 1
            found.append("template")
        elif kind == "STRING":
            body = text.lstrip("bBfFrRuU")
            found.append("template" if "f" in text[: -len(body)].lower() else body)
        elif kind == "COMMENT" or (kind == "OP" and text in ("(", "[", "{") and not (templates and text == "{")):
            found.append(text)
    return found


json.dump(
    {"seesFields": sys.version_info >= (3, 12), "landmarks": [landmarks(it) for it in json.load(sys.stdin)]}, sys.stdout
)
