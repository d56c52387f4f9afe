"""Runs each program of a JSON list with many sets of choices, and lists what its variables held at each mark."""

import contextlib
import json
import random
import sys

RUNS = 40


class Error(Exception):
    pass


def described(value):
    if isinstance(value, dict):
        return {"type": "dict", "keys": [described(key) for key in value]}
    return {
        "type": "None" if value is None else type(value).__name__,
        "text": value if isinstance(value, str) else None,
    }


def observe(program):
    seen = set()
    code = compile(program, "program", "exec")
    for seed in range(RUNS):
        choices = random.Random(seed)

        def maybe():
            return choices.random() < 0.4

        def may_raise():
            if maybe():
                raise Error

        def reveal(mark, variables):
            for name in "xy":
                seen.add(json.dumps([mark, name, described(variables[name]) if name in variables else None]))

        scope = {"maybe": maybe, "may_raise": may_raise, "reveal": reveal, "Error": Error}
        scope.update(some=lambda: range(choices.randrange(3)), suppress=contextlib.suppress)
        exec(code, scope)
        with contextlib.suppress(BaseException):
            scope["run"]()
    return [json.loads(entry) for entry in sorted(seen)]


json.dump([observe(program) for program in json.load(sys.stdin)], sys.stdout)
