"""Spells a class or a function as source text, for the call that replays a failure."""

import ast
import functools
import linecache
from types import FunctionType

UNKNOWN = "..."


def source_text(value: object) -> str:
    """How the code that defines `value` would write it, or `...` if that cannot be told."""
    if isinstance(value, functools.partial):
        keywords = [f"{key}={source_text(item)}" for key, item in value.keywords.items()]
        function, *words = [*map(source_text, (value.func, *value.args)), *keywords]
        if isinstance(value.func, type):
            # This needs no import.
            return f"lambda: {function}({', '.join(words)})"
        return f"functools.partial({', '.join([function, *words])})"
    if not callable(value):
        return repr(value)
    if isinstance(value, FunctionType) and value.__name__ == "<lambda>":
        return _lambda_text(value)
    name: str = getattr(value, "__qualname__", UNKNOWN)
    return name.rpartition("<locals>.")[2]


def _lambda_text(function: FunctionType) -> str:
    """A lambda is known by its line, unless that has several."""
    code = function.__code__
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
    except (SyntaxError, ValueError):
        return UNKNOWN
    lambdas = [node for node in ast.walk(tree) if isinstance(node, ast.Lambda)]
    found = [node for node in lambdas if node.lineno == code.co_firstlineno]
    return ast.unparse(found[0]) if len(found) == 1 else UNKNOWN
