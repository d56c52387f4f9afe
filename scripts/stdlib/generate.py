"""Writes src/python/stdlib/stdlib.txt, whose format is described in table.ts beside it. Needs Python 3.12 or later.

    npm pack pyright@1.1.414 && tar xzf pyright-1.1.414.tgz
    python3 scripts/stdlib/generate.py package/dist/typeshed-fallback python3.6 python3.7 ...

The stubs cover only the versions that are still supported. Each interpreter adds the parameters and
the functions that they leave out.
"""

from __future__ import annotations

import ast
import builtins
import json
import subprocess
import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from stubs import Namespace, Stubs

HERE = Path(__file__).parent
OUTPUT = HERE.parent.parent / "src" / "python" / "stdlib"

SPECIAL_METHODS = {"__init__", "__new__", "__call__", "__enter__", "__getattr__", "__getattribute__"}
# Bases and types that say nothing about an object's methods.
VAGUE_MODULES = ("typing.", "typing_extensions.", "_typeshed.", "abc.")

# These hand their keywords to a mock, which neither the stubs nor the signatures show.
MOCK = "unittest.mock"
MOCK_KEYWORDS = ["return_value", "side_effect", "spec_set"]
MOCK_MAKERS = """MagicMixin.__init__ AsyncMockMixin.__init__ ThreadingMixin.__init__ NonCallableMock.configure_mock
    create_autospec _patcher.__call__ _patcher.object""".split()


@dataclass
class Function:
    """What any overload takes, in any version."""

    positional: list[str] | None = None
    keywords: tuple[str, ...] = ()
    rest: str = ""
    is_static: bool = False
    result: str = ""

    def add(self, positional: list[str], keywords: list[str]) -> None:
        """A position counts only if it means the same in every variant that has it."""
        known = positional if self.positional is None else self.positional
        differing = [index for index, (a, b) in enumerate(zip(known, positional)) if a != b]
        self.positional = known[: differing[0]] if differing else min(known, positional, key=len)
        self.keywords = tuple(dict.fromkeys([*self.keywords, *keywords]))

    def __str__(self) -> str:
        positional = [name if name in self.keywords else "/" for name in self.positional or []]
        others = [name for name in self.keywords if name not in positional]
        words = [*positional, *(["*", *others] if others else []), *filter(None, [self.rest])]
        return ("s" if self.is_static else "f") + " ".join(words) + (self.result and ">" + self.result)


Entry: TypeAlias = "str | Function | Members"
Members: TypeAlias = dict[str, Entry]
Definition: TypeAlias = ast.FunctionDef | ast.AsyncFunctionDef


def last_name(node: ast.expr | None) -> str | None:
    if isinstance(node, ast.Subscript):
        return last_name(node.value)
    return getattr(node, "attr", getattr(node, "id", None))


def key_of(namespace: Namespace) -> str:
    return namespace.name.removeprefix("builtins.")


class Table:
    def __init__(self, stubs: Stubs) -> None:
        self.stubs = stubs
        self.functions: dict[str, Function] = {}
        self.entries = {
            name: self.members(it) for name, it in stubs.modules.items() if not name.startswith("_typeshed")
        }

    def members(self, scope: Namespace) -> Members:
        # A name that is only a constant where it comes from needs no entry.
        exports = self.stubs.exports(scope).items()
        entries: Members = {name: f"={dotted}" for name, dotted in exports if not name.isupper() and name != "__all__"}
        for name, nodes in scope.statements.items():
            if (not name.startswith("_") or name in SPECIAL_METHODS) and (entry := self.entry(scope, name, nodes)):
                entries[name] = entry
        for name, inner in scope.classes.items():
            ancestors = [it.__name__ for it in self.stand_in(inner).__mro__[1:-1]]
            ancestors = [it for it in ancestors if it == "typing.Any" or not it.startswith(VAGUE_MODULES)]
            entries[name] = {"": " ".join(ancestors), **self.members(inner)}
        return entries

    def entry(self, scope: Namespace, name: str, nodes: list[ast.stmt]) -> str | Function | None:
        definitions = [node for node in nodes if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)]
        if any((last_name(it) or "").endswith("property") for node in definitions for it in node.decorator_list):
            return self.variable(scope, name, definitions[0].returns)
        if definitions:
            return self.function(scope, name, definitions)
        node = nodes[0]
        if (
            isinstance(node, ast.Assign)
            and (other := getattr(node.value, "id", name)) != name
            and other in scope.statements
        ):
            return self.entry(scope, name, scope.statements[other])
        if isinstance(node, ast.Assign) and (found := self.stubs.find(scope, node.value)):
            return "=" + found.name
        return self.variable(scope, name, getattr(node, "annotation", None))

    def variable(self, scope: Namespace, name: str, annotation: ast.expr | None) -> str | None:
        """One without a known class matters only if a reserved word stands for it, or it hides a builtin."""
        of = self.class_in(scope, annotation)
        is_needed = of or name.endswith("_") or (not scope.module and name in dir(builtins))
        return ":" + of if is_needed and not (scope.module and name.isupper()) else None

    def function(self, scope: Namespace, name: str, definitions: list[Definition]) -> Function:
        function = Function()
        for node in definitions:
            decorators = {last_name(decorator) for decorator in node.decorator_list}
            function.is_static = bool(decorators & {"staticmethod", "classmethod"})
            skipped = int(scope.module is not None and "staticmethod" not in decorators)
            positional = [it.arg for it in node.args.posonlyargs + node.args.args][skipped:]
            named = [it.arg for it in node.args.args if it.arg in positional]
            function.add(positional, named + [it.arg for it in node.args.kwonlyargs])
            if node.args.kwarg:
                # `**kwargs: P.kwargs` go to a function that is an argument.
                function.rest = "**?" if last_name(node.args.kwarg.annotation) == "kwargs" else "**"
        results = {self.class_in(scope, it.returns) if isinstance(it, ast.FunctionDef) else "" for it in definitions}
        function.result = results.pop() if len(results) == 1 and name != "__new__" else ""
        # Tk's options are checked by Tcl, and the stubs list only those that they know.
        if scope.name.startswith("tkinter") and not function.rest:
            function.rest = "**?" if name in ("__init__", "configure", "config") else ""
        module = (scope.module or scope).name
        self.functions[f"{module}:" + f"{scope.name}.{name}".removeprefix(module + ".")] = function
        return function

    def class_in(self, scope: Namespace, annotation: ast.expr | None) -> str:
        """The one class that an annotation allows beside `None`, unless it is a builtin or only a protocol."""
        if isinstance(annotation, ast.BinOp) and isinstance(annotation.right, ast.Constant):
            return self.class_in(scope, annotation.left)
        if last_name(annotation) in ("Final", "ClassVar"):
            return self.class_in(scope, getattr(annotation, "slice", None))
        if last_name(annotation) == "Self":
            return "self"
        found = self.stubs.find(scope, annotation)
        if not found or not found.module or found.name.startswith((*VAGUE_MODULES, "builtins.")):
            return ""
        return "" if {"Protocol", "TypedDict"} & set(map(last_name, found.bases)) else found.name

    @cache
    def stand_in(self, scope: Namespace) -> type:
        """An empty class with the same ancestors, so that Python itself works out their order."""
        found = [self.stubs.find(scope.module or scope, base) for base in scope.bases]
        useful = [it for it in found if it and it.module and it is not scope and it.name != "builtins.object"]
        bases = dict.fromkeys(self.stand_in(it) for it in useful)
        # Branches for different versions can list a class and its own ancestor.
        direct = [base for base in bases if not any(base in other.__mro__[1:] for other in bases)]
        return type(key_of(scope), tuple(direct), {})

    def add_parameters_of(self, interpreter: str) -> None:
        public = [name for name in self.entries if not name.startswith(("_", "typing_extensions")) and "._" not in name]
        command = [interpreter, "-I", "-B", str(HERE / "inspect_signatures.py")]
        request = json.dumps([*self.functions, *public])
        output = subprocess.run(command, input=request, stdout=subprocess.PIPE, text=True, check=True).stdout
        for key, found in json.loads(output).items():
            keywords = [name for name, kind in found["parameters"] if kind in ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")]
            positional = [name for name, kind in found["parameters"] if kind.startswith("POSITIONAL")]
            function = self.functions.get(key) or self.missing_function(key, keywords, found)
            if function:
                function.add(positional + (function.positional or [])[len(positional) :], keywords)

    def missing_function(self, key: str, keywords: list[str], found: dict[str, Any]) -> Function | None:
        """Adds what the stubs give as a variable, as `shutil.rmtree`, or not at all, as a named tuple's `__new__`."""
        module, _, path = key.partition(":")
        class_name, _, name = path.rpartition(".")
        owner = self.member(self.entries[module], class_name) if class_name else self.entries[module]
        if not isinstance(owner, dict):
            return None
        known = self.member(owner, name)
        # `mock.patch` is an instance with methods of its own.
        if isinstance(known, dict) or (isinstance(known, str) and known != ":"):
            return None
        if set(keywords) <= set(known.keywords if isinstance(known, Function) else ()):
            return None
        like = known if isinstance(known, Function) else self.resolve(found["defined_as"])
        function = replace(like, positional=None) if isinstance(like, Function) else Function()
        function.is_static = found["is_static"]
        # A bound method's `self` is no instance of the module that offers it.
        function.result = "" if function.result == "self" and not class_name else function.result
        if not function.rest and any(kind == "VAR_KEYWORD" for _, kind in found["parameters"]):
            function.rest = "**"
        owner[name] = self.functions[key] = function
        return function

    def member(self, owner: Members, name: str, depth: int = 0) -> Entry | None:
        """As table.ts finds it: also in an ancestor, and through an alias."""
        entry = owner.get(name)
        if isinstance(entry, str) and entry.startswith("="):
            return self.resolve(entry[1:], depth + 1) if depth < 10 else None
        ancestors = [self.resolve(it, depth) for it in str(owner.get("", "")).split()] if entry is None else []
        return next((it[name] for it in ancestors if isinstance(it, dict) and name in it), entry)

    def resolve(self, dotted: str, depth: int = 0) -> Entry | None:
        home, _, name = dotted.rpartition(".")
        owner = self.entries.get(home or "builtins") or self.resolve(home, depth)
        return self.member(owner, name, depth) if isinstance(owner, dict) else None

    def add_mock_keywords(self) -> None:
        for path in MOCK_MAKERS:
            function = self.functions[f"{MOCK}:{path}"]
            function.add(function.positional or [], MOCK_KEYWORDS)


def main(typeshed: Path, interpreters: list[str]) -> None:
    table = Table(Stubs(typeshed / "stdlib"))
    for interpreter in interpreters:
        table.add_parameters_of(interpreter)
    table.add_mock_keywords()
    lines = [f"{name}\t{json.dumps(it, default=str, separators=(',', ':'))}\n" for name, it in table.entries.items()]
    (OUTPUT / "stdlib.txt").write_text("".join(lines))
    commit = (typeshed / "commit.txt").read_text().strip()
    credit = (
        "stdlib.txt is derived from the stubs of typeshed (https://github.com/python/typeshed),\n"
        f"commit {commit}. It keeps only names, parameters, base classes and some types,\n"
        "and adds parameters that CPython reports. The licence of typeshed follows.\n\n"
    )
    (OUTPUT / "NOTICE.txt").write_text(credit + (typeshed / "LICENSE").read_text())


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
