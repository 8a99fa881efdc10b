"""What a class reads its inputs from and writes its outputs to.

The plain binary runs this file too, on any Python from 3.8, so it uses only the standard library.
"""

from __future__ import annotations

import math
import numbers
import reprlib
from typing import Any, SupportsFloat

# A test with more fails anyway. This bounds the memory of a class that emits without end.
MOST_OPERATIONS = 2_000_000


class Io:
    """The inputs and outputs of one call, by the specification's names.

    hyconform makes it, and hands it to `reset`, `step` and `action`.
    """

    __slots__ = (
        "_input_places",
        "_operations",
        "_output_names",
        "_outputs",
        "_parameters",
        "_request",
    )

    def __init__(self, inputs: list[str], outputs: list[str]) -> None:
        # A request is the call's code, its time, and the inputs.
        self._request: tuple[float, ...] = ()
        self._input_places = {name: place for place, name in enumerate(inputs, 2)}
        self._parameters: dict[str, float] = {}
        self._output_names = frozenset(outputs)
        self._outputs: dict[str, float] = {}
        # For the Rust side to do again: a method or a kind of fault, a text, and a number as text.
        self._operations: list[tuple[str, str, str]] = []

    def time(self) -> float:
        """The time at the start of this call."""
        return self._request[1]

    def input(self, name: str) -> float:
        """The value of an input signal. An unknown name ends the campaign with an error."""
        try:
            return self._request[self._input_places[name]]
        except KeyError:
            self._note("input", str(name))
            raise

    def parameter(self, name: str) -> float:
        """This test's value of a parameter. An unknown name ends the campaign with an error."""
        try:
            return self._parameters[name]
        except KeyError:
            self._note("parameter", str(name))
            raise

    def inputs(self) -> dict[str, float]:
        """Every input signal, with its value."""
        return {name: self._request[place] for name, place in self._input_places.items()}

    def parameters(self) -> dict[str, float]:
        """Every parameter, with its value in this test."""
        return dict(self._parameters)

    def set(self, name: str, value: SupportsFloat) -> None:
        """Sets an output. One that the specification does not have is ignored.

        The value is a real number, a boolean, or an array of one. Anything else fails the test.
        """
        self._outputs[name] = value if isinstance(value, float) else self._convert(name, value)

    def emit(self, action: str) -> None:
        """Reports an output action. It is stamped with the end of this call."""
        self._note("emit", _checked_action(action))

    def emit_at(self, time: float, action: str) -> None:
        """Reports an output action inside this step, with the outputs as they are set so far.

        Calls must come in order of time.
        """
        self._note_outputs()
        self._note("emit_at", _checked_action(action), float(time))

    def _convert(self, name: str, value: object) -> float:
        number = _as_number(value)
        if number is None and name in self._output_names:
            shown = reprlib.repr(value)
            self._note("protocol", f"its output `{name}` is {shown}, which is not a real number")
        return math.nan if number is None else number

    def _note(self, operation: str, text: str, number: float = 0.0) -> None:
        self._operations.append((operation, text, repr(number)))
        if len(self._operations) > MOST_OPERATIONS:
            self._operations[:] = [("protocol", "it emitted actions without end", "")]
            raise RuntimeError("too many actions")

    def _note_outputs(self) -> None:
        for name, value in self._outputs.items():
            self._operations.append(("set", str(name), repr(float(value))))


def _checked_action(action: object) -> str:
    if not isinstance(action, str):
        raise TypeError(f"an action is a str, not {reprlib.repr(action)}")
    return action


def _as_number(value: Any) -> float | None:
    """None for anything else. `float` alone would take text, and drop an imaginary part."""
    try:
        if isinstance(value, int):
            return float(value)
        if hasattr(value, "tolist"):
            value = value.tolist()
            while isinstance(value, list) and len(value) == 1:
                value = value[0]
        is_complex = isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)
        return float(value) if hasattr(value, "__float__") and not is_complex else None
    except (TypeError, ValueError, OverflowError):
        return None
