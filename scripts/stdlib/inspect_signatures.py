"""Prints, as JSON, the parameters that this interpreter gives functions of its library. Runs on Python 3.6.

It reads a list of `module:path`. A bare module's name stands for its public functions and the methods of its classes.
"""

import importlib
import inspect
import json
import sys
import types
import warnings
from typing import Dict, Iterator, Optional  # noqa: UP035

# Importing these runs a program or opens a browser.
NEVER_IMPORTED = ("antigravity", "this", "__main__", "idlelib", "turtledemo")


def public_paths(module: types.ModuleType) -> Iterator[str]:
    own = [name for name, it in vars(module).items() if getattr(it, "__module__", None) == module.__name__]
    for name in getattr(module, "__all__", own):
        value = None if name.startswith("_") else getattr(module, name, None)
        if inspect.isroutine(value):
            yield name
        # A named tuple's constructor is often that of a private base class.
        owners = [it for it in value.__mro__ if it is value or "_fields" in vars(it)] if inspect.isclass(value) else []
        for member, method in (item for owner in owners for item in vars(owner).items()):
            is_public = not member.startswith("_") or member in ("__init__", "__new__")
            if is_public and (inspect.isfunction(method) or isinstance(method, (staticmethod, classmethod))):  # noqa: UP038
                yield name + "." + member


def describe(module: types.ModuleType, path: str) -> Optional[Dict[str, object]]:  # noqa: UP006, UP045
    value: object = module
    try:
        for name in path.split("."):
            owner, value = value, getattr(value, name)
        if not callable(value):
            return None
        parameters = list(inspect.signature(value).parameters.values())
        is_static = isinstance(inspect.getattr_static(owner, name), staticmethod) and name != "__new__"
    except Exception:
        return None
    is_bound = inspect.ismethod(value) or (inspect.isbuiltin(value) and name != "__new__")
    if inspect.isclass(owner) and not is_static and not is_bound and parameters:
        parameters = parameters if parameters[0].kind == parameters[0].VAR_POSITIONAL else parameters[1:]
    return {
        "parameters": [[parameter.name, parameter.kind.name] for parameter in parameters],
        "is_static": inspect.isclass(owner) and (is_static or is_bound),
        # `random.choices` is `random.Random.choices`.
        "defined_as": f"{getattr(value, '__module__', '')}.{getattr(value, '__qualname__', '')}",
    }


def main() -> None:
    warnings.simplefilter("ignore")
    found = {}
    for request in json.load(sys.stdin):
        name, _, path = request.partition(":")
        if name.startswith(NEVER_IMPORTED):
            continue
        try:
            module = importlib.import_module(name)
        except Exception:
            continue
        for it in [path] if path else public_paths(module):
            found[f"{name}:{it}"] = describe(module, it)
    json.dump({key: it for key, it in found.items() if it}, sys.stdout)


if __name__ == "__main__":
    main()
