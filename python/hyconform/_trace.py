"""A trace, as arrays."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _native

# NumPy is imported where it is used, since the command and a campaign on a class do without it.
if TYPE_CHECKING:
    import pandas
    from numpy.typing import NDArray


class Trace(Mapping[str, "NDArray[Any]"]):
    """Rows of times, values and actions: a mapping from the names of columns to NumPy arrays.

    The columns are `time`, each signal, and `action` if actions are recorded, where a row without
    one has "". Two rows with one time are the two sides of a jump. The arrays are read-only.
    """

    def __init__(self, native: _native.Trace) -> None:
        """Traces come from `read`, `simulate` and reports. A dict of arrays can stand for one."""
        self._native = native
        self._columns = columns_of(native)
        for array in self._columns.values():
            array.flags.writeable = False

    @property
    def time(self) -> NDArray[Any]:
        """The time of each row."""
        return self._columns["time"]

    @property
    def actions(self) -> list[tuple[float, str]]:
        """The time and the name of each action."""
        return [(float(self.time[row]), name) for row, name in self._native.actions() or []]

    def to_pandas(self) -> pandas.DataFrame:
        """A data frame with a copy of the columns. It needs pandas."""
        import pandas

        return pandas.DataFrame(self._columns, copy=True)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __eq__(self, other: object) -> bool:
        """Whether both have the same columns, with the same values. NaN equals NaN."""
        import numpy as np

        if not isinstance(other, Trace):
            return NotImplemented
        return self.keys() == other.keys() and all(
            np.array_equal(own, other[name], equal_nan=own.dtype == other[name].dtype == float)
            for name, own in self.items()
        )

    def __repr__(self) -> str:
        return f"<Trace of {len(self.time)} rows: {', '.join(self)}>"


def columns_of(native: _native.Trace) -> dict[str, NDArray[Any]]:
    """Numbers are floats, booleans without a gap are booleans, and texts are objects."""
    import numpy as np

    columns: dict[str, NDArray[Any]] = {"time": np.frombuffer(native.times())}
    for name, is_boolean, data in native.signals():
        if isinstance(data, bytes):
            values = np.frombuffer(data)
            has_only_bits = is_boolean and bool(((values == 0) | (values == 1)).all())
            columns[name] = values.astype(bool) if has_only_bits else values
        else:
            columns[name] = np.array(data, dtype=object)
    if (actions := native.actions()) is not None:
        columns["action"] = np.full(len(columns["time"]), "", dtype=object)
        for row, name in actions:
            columns["action"][row] = name
    return columns
