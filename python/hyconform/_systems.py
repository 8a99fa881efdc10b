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
    from numpy.typing import NDArray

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
System: TypeAlias = "Stepped | Callable[[dict[str, NDArray[Any]]], Any]"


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
    function: Callable[[dict[str, NDArray[Any]]], Any]

    def run(self, given: _native.Trace, outputs: list[str]) -> Table | Crash | Refusal:
        from ._tables import Unreadable, is_table, table_of

        inputs = columns_of(given)
        try:
            # The function may write into its arrays.
            returned = self.function({name: array.copy() for name, array in inputs.items()})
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


def wrap(keyword: str, system: Any) -> Class | Function:
    """What needs no argument makes instances, and what needs one is a batch system."""
    if not isinstance(system, type) and hasattr(system, "reset") and hasattr(system, "step"):
        name = type(system).__name__
        raise InputError(
            f"{keyword}: a failure is confirmed on new instances, so give the class `{name}`, "
            f"or `lambda: {name}(...)`, and not an instance"
        )
    if not callable(system):
        raise InputError(f"{keyword}: expected a class or a function, found {reprlib.repr(system)}")
    if isinstance(system, type) or _takes(system):
        return Class(system)
    if _takes(system, {}):
        return Function(system)
    raise InputError(f"{keyword}: a batch function takes one argument, the dict of input arrays")


def _takes(function: Any, *arguments: object) -> bool:
    try:
        inspect.signature(function).bind(*arguments)
    except TypeError:
        return False
    except ValueError:
        # Some compiled functions do not tell.
        return True
    return True
