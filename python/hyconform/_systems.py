"""Wraps the user's classes and functions for the compiled module, which calls them as systems."""

from __future__ import annotations

import inspect
import reprlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from . import _native
from ._driver import Driver, describe, is_fault
from ._errors import InputError
from ._io import Io
from ._trace import columns_of

if TYPE_CHECKING:
    from ._tables import Table


class Sut(Protocol):
    """A system under test, a reference, or a part of a loop. A class need not derive from this.

    One instance serves many tests. A test is one `reset` followed by steps. If the specification
    has input actions, the class also needs `action(self, name, io)`, which takes one in no time.
    """

    def reset(self, io: Io, /) -> object:
        """Starts a test at time 0, forgetting the last one, and sets every output."""

    def step(self, dt: float, io: Io, /) -> object:
        """Advances by `dt` with the inputs held, and sets every output to its value at the end."""


# A class, or anything else that makes an instance when it is called without arguments.
Stepped: TypeAlias = Callable[[], Sut]
System: TypeAlias = Stepped | Callable[..., Any]


class Connection:
    """One instance of a class. Its first reply says whether it could be made."""

    def __init__(self, job: str, make: Callable[[], object]) -> None:
        self.driver = Driver(job)
        self.make = make

    def exchange(self, block: bytes) -> bytes:
        return b"".join(self.driver.replies(block)) if block else self.driver.start(self.make)


@dataclass
class Class:
    make: Callable[[], object]

    def connect(self, job: str) -> Connection:
        return Connection(job, self.make)


@dataclass
class Crash:
    traceback: str


@dataclass
class Refusal:
    reason: str


@dataclass
class Function:
    keyword: str
    function: Callable[..., Any]
    signature: inspect.Signature

    def run(self, given: _native.Trace, outputs: list[str]) -> Table | Crash | Refusal:
        from ._tables import Unreadable, is_table, table_of

        inputs = columns_of(given)
        # The function may write into its arrays.
        call = self.bind({name: array.copy() for name, array in inputs.items()})
        try:
            returned = self.function(*call.args, **call.kwargs)
        except BaseException as error:
            if not is_fault(error):
                raise
            return Crash(describe(error))
        if len(outputs) == 1 and hasattr(returned, "__len__") and not is_table(returned):
            returned = {outputs[0]: returned}
        try:
            return table_of(returned, default_times=inputs["time"])
        except Unreadable as why:
            return Refusal(str(why))

    def bind(self, columns: dict[str, Any]) -> inspect.BoundArguments:
        """An argument with a column's name gets that array, and one other may get the dict."""
        parameters = self.signature.parameters.values()
        named = [p for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
        arrays = {"t": columns["time"], **columns}
        others = [p.name for p in named if p.default is p.empty and p.name not in arrays]
        if len(others) > 1:
            raise InputError(
                f"{self.keyword}: one argument of a batch function may take the dict of all "
                f"arrays, but `{'` and `'.join(others)}` are not among: {', '.join(columns)}"
            )
        call = self.signature.bind_partial()
        call.arguments.update(dict.fromkeys(others, columns))
        # A default stands if the function has the dict to read from, or `partial` has set it.
        fixed = getattr(self.function, "keywords", {})
        for p in named:
            if p.name in arrays and (p.default is p.empty or not (others or p.name in fixed)):
                call.arguments[p.name] = arrays[p.name]
        for p in parameters:
            if p.kind is p.VAR_KEYWORD and not others:
                taken = self.signature.parameters
                call.arguments[p.name] = {k: v for k, v in columns.items() if k not in taken}
        call.apply_defaults()
        return call


def wrap(keyword: str, system: Any) -> Class | Function:
    """What needs no argument makes instances, and what needs any is a batch system."""
    if not isinstance(system, type) and hasattr(system, "reset") and hasattr(system, "step"):
        name = type(system).__name__
        raise InputError(
            f"{keyword}: a failure is confirmed on new instances, so give the class `{name}`, "
            f"or `lambda: {name}(...)`, and not an instance"
        )
    if not callable(system):
        raise InputError(f"{keyword}: expected a class or a function, found {reprlib.repr(system)}")
    signature = _batch_signature(system)
    return Class(system) if signature is None else Function(keyword, system, signature)


def _batch_signature(system: Any) -> inspect.Signature | None:
    """None for what makes instances."""
    if isinstance(system, type):
        return None
    try:
        signature = inspect.signature(system)
    except ValueError:
        # Some compiled functions do not tell.
        return None
    try:
        signature.bind()
    except TypeError:
        return signature
    kinds = [parameter.kind for parameter in signature.parameters.values()]
    return signature if kinds == [inspect.Parameter.VAR_KEYWORD] else None
