"""Reads typeshed's stubs of the standard library, taking every branch of a test for a version or a platform."""

import ast
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(eq=False)
class Namespace:
    """A module, or the body of a class. A name has one statement for each overload and each branch."""

    name: str
    module: "Namespace | None" = None
    statements: dict[str, list[ast.stmt]] = field(default_factory=dict)
    imports: dict[str, str] = field(default_factory=dict)
    exported_imports: set[str] = field(default_factory=set)
    stars: list[str] = field(default_factory=list)
    classes: dict[str, "Namespace"] = field(default_factory=dict)
    bases: list[ast.expr] = field(default_factory=list)

    def read(self, body: list[ast.stmt], package: str) -> None:
        for node in body:
            match node:
                case ast.If():
                    self.read(node.body + node.orelse, package)
                case ast.Import() | ast.ImportFrom():
                    self.read_import(node, package)
                case ast.ClassDef(name=name):
                    inner = self.classes.setdefault(name, Namespace(f"{self.name}.{name}", self.module or self))
                    inner.bases += node.bases
                    inner.read(node.body, package)
                case ast.Assign(targets=[ast.Name(id="__all__")]) | ast.AugAssign(target=ast.Name(id="__all__")):
                    self.exported_imports |= {str(it.value) for it in ast.walk(node) if isinstance(it, ast.Constant)}
                case (
                    ast.FunctionDef(name=name)
                    | ast.AsyncFunctionDef(name=name)
                    | ast.AnnAssign(target=ast.Name(id=name))
                    | ast.Assign(targets=[ast.Name(id=name)])
                ):
                    self.statements.setdefault(name, []).append(node)

    def read_import(self, node: ast.Import | ast.ImportFrom, package: str) -> None:
        home = []
        if isinstance(node, ast.ImportFrom):
            home = package.split(".")[: package.count(".") + 2 - node.level] if node.level else []
            home += [node.module] if node.module else []
        for alias in node.names:
            if alias.name == "*":
                self.stars.append(".".join(home))
                continue
            name = alias.name if alias.asname else alias.name.partition(".")[0]
            self.imports.setdefault(alias.asname or name, ".".join([*home, name]))
            # A stub exports an import only if it says `x as x`, or lists it in `__all__`.
            if alias.asname == alias.name:
                self.exported_imports.add(alias.name)


class Stubs:
    def __init__(self, folder: Path) -> None:
        self.modules: dict[str, Namespace] = {}
        for path in sorted(folder.rglob("*.pyi")):
            parts = path.relative_to(folder).with_suffix("").parts
            name = ".".join(parts[:-1] if parts[-1] == "__init__" else parts)
            self.modules[name] = Namespace(name)
            self.modules[name].read(ast.parse(path.read_bytes()).body, ".".join(parts[:-1]))

    def exports(self, module: Namespace) -> dict[str, str]:
        """The names that a module takes from others, each with its dotted name there."""
        names: dict[str, str] = {}
        for star in filter(None, map(self.modules.get, module.stars)):
            public = [*star.statements, *star.classes, *self.exports(star)]
            names |= {name: f"{star.name}.{name}" for name in public if not name.startswith("_")}
        return names | {name: dotted for name, dotted in module.imports.items() if name in module.exported_imports}

    def find(self, scope: Namespace, node: ast.expr | None) -> Namespace | None:
        """The module or class that an expression names."""
        match node:
            case ast.Subscript():
                return self.find(scope, node.value)
            case ast.Attribute():
                owner = self.find(scope, node.value)
                return owner and self.member(owner, node.attr)
            case ast.Name(id=name):
                for owner in filter(None, (scope, scope.module, self.modules["builtins"])):
                    if found := self.member(owner, name):
                        return found
        return None

    def member(self, owner: Namespace, name: str, depth: int = 0) -> Namespace | None:
        if name in owner.classes:
            return owner.classes[name]
        for node in owner.statements.get(name, []):
            if isinstance(node, ast.Assign) and getattr(node.value, "id", None) != name:
                return self.find(owner, node.value)
        dotted = owner.imports.get(name) or (self.exports(owner).get(name) if owner.stars else None)
        if dotted is None or dotted in self.modules:
            return self.modules.get(dotted or f"{owner.name}.{name}")
        home, _, last = dotted.rpartition(".")
        # Two modules may import a name from each other, in different versions.
        return self.member(self.modules[home], last, depth + 1) if home in self.modules and depth < 10 else None
