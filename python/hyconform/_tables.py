"""Turns dicts of arrays and data frames into buffers of floats, which the compiled module reads."""

import numbers
import reprlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arguments import is_unicode, not_unicode

Floats: TypeAlias = NDArray[np.float64]

BILLION = 10**9
# Beyond this a float cannot tell one whole number from the next.
LARGEST_EXACT = 2**53
SECOND = np.timedelta64(1, "s")


class Unreadable(Exception):
    """Says what is wrong with a table, or with one column."""


@dataclass
class Column:
    name: str
    values: Floats
    is_boolean: bool = False
    # For a column of text: the texts, of which the values are indices.
    states: list[str] | None = None


@dataclass
class Table:
    times: Floats
    # What the table's own clock reads at time 0, in billionths.
    zero: int = 0
    is_in_seconds: bool = False
    has_dates: bool = False
    columns: list[Column] = field(default_factory=list)
    # Columns that are an error only if they are wanted, each with the reason.
    unreadable: list[tuple[str, str]] = field(default_factory=list)
    # Each with its row. None if there is no column of actions.
    actions: list[tuple[int, str]] | None = None


def table_of(data: Any, time_column: object = None, default_times: Floats | None = None) -> Table:
    """Raises `Unreadable`. The order of the times and the lengths are left to the Rust side."""
    columns = _named_columns(data)
    times = _take_times(data, columns, time_column)
    if times is None and default_times is None:
        wanted = "time" if time_column is None else time_column
        found = ", ".join(columns) or "none"
        raise Unreadable(f"there is no column `{wanted}`, and no index of times; it has: {found}")
    try:
        table = _timed_table(_array(default_times if times is None else times))
    except Unreadable as why:
        raise Unreadable(f"the column of times {why}") from None
    for name, values in columns.items():
        try:
            _add_column(table, name, _array(values))
        except Unreadable as why:
            if name == "action":
                raise Unreadable(f"the column `action` {why}") from None
            table.unreadable.append((name, str(why)))
    return table


def is_table(data: Any) -> bool:
    return _names(data) is not None


def _names(data: Any) -> list[Any] | None:
    """The keys of a mapping, the columns of a data frame, or the fields of a structured array."""
    if isinstance(data, Mapping):
        return list(data)
    names = getattr(data, "columns", None)
    if names is None:
        names = getattr(getattr(data, "dtype", None), "names", None)
    return None if names is None else list(names)


def _named_columns(data: Any) -> dict[str, Any]:
    names = _names(data)
    if names is None:
        found = reprlib.repr(data)
        raise Unreadable(f"expected a dict of arrays or a data frame, found {found}")
    columns = {}
    for name in names:
        _check_unicode([str(name)], "the name")
        if str(name) in columns:
            raise Unreadable(f"two columns are called `{name}`")
        columns[str(name)] = data[name]
    return columns


def _check_unicode(texts: Iterable[str], lead: str) -> None:
    for text in texts:
        if not is_unicode(text):
            raise Unreadable(f"{lead} {not_unicode(text)}")


def _take_times(data: Any, columns: dict[str, Any], time_column: object) -> Any:
    """Removes the times from `columns`, or finds them in the index. None if there are none."""
    if isinstance(time_column, numbers.Integral) and 1 <= int(time_column) <= len(columns):
        return columns.pop(list(columns)[int(time_column) - 1])
    wanted = "time" if time_column is None else str(time_column)
    for name in (wanted, *(name for name in columns if name.lower() == wanted.lower())):
        if name in columns:
            return columns.pop(name)
    index = getattr(data, "index", None)
    if index is None or not hasattr(index, "dtype"):
        return None
    # An index of whole numbers mostly counts the rows.
    looks_like_times = time_column is None and index.dtype.kind in "fmM"
    return index if looks_like_times or str(index.name).lower() == wanted.lower() else None


def _array(values: Any) -> NDArray[Any]:
    if getattr(getattr(values, "dtype", None), "tz", None) is not None:
        return np.asarray(values.to_numpy(dtype="datetime64[ns]"))
    if np.ma.isMaskedArray(values) and np.ma.is_masked(values):
        objects = np.array(values.data, dtype=object)
        objects[values.mask] = None
        return objects
    try:
        array = np.asarray(values)
        # NumPy turns the numbers in a list into text, if there is text among them.
        return np.asarray(values, dtype=object) if array.dtype.kind in "UT" else array
    except (TypeError, ValueError, RuntimeError) as error:
        raise Unreadable(f"is no array: {error}") from None


def _floats(array: NDArray[Any]) -> Floats:
    """The same memory, if it holds floats one after the other."""
    return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"])


def _is_inexact(array: NDArray[Any]) -> bool:
    is_whole = array.dtype.kind in "iu" and array.size > 0
    return is_whole and max(int(array.max()), -int(array.min())) > LARGEST_EXACT


def _timed_table(times: NDArray[Any]) -> Table:
    """Dates, and whole numbers with more digits than a float, are counted from the first row."""
    if times.ndim == 2 and times.shape[1] == 1:
        times = times[:, 0]
    if times.ndim != 1:
        raise Unreadable(f"has the shape {times.shape}, and not one value for each row")
    if times.size == 0:
        return Table(np.empty(0))
    if times.dtype == object:
        times = _typed_times(times.tolist())
    if times.dtype.kind in "mM" and np.isnat(times).any():
        raise Unreadable(f"has NaT in row {np.isnat(times).argmax()}")
    if times.dtype.kind == "M":
        # Months and years have no length in seconds until they are given a finer unit.
        dates = times + 0 * SECOND
        second = dates[0].astype("datetime64[s]")
        nanoseconds = round((dates[0] - second) / SECOND * BILLION)
        zero = int(second.astype(np.int64)) * BILLION + nanoseconds
        return Table(_floats((dates - dates[0]) / SECOND), zero, is_in_seconds=True, has_dates=True)
    if times.dtype.kind == "m":
        if np.datetime_data(times.dtype)[0] in ("Y", "M", "generic"):
            raise Unreadable(f"holds {times.dtype}, which has no length in seconds")
        return Table(_floats(times / SECOND), is_in_seconds=True)
    if _is_inexact(times):
        first = times[0]
        # Unsigned times that go back must not wrap round.
        counted = np.where(times >= first, _floats(times - first), -_floats(first - times))
        return Table(counted, int(first) * BILLION)
    if times.dtype.kind not in "fiu":
        raise Unreadable(f"holds {times.dtype}, and not numbers, dates or durations")
    return Table(_floats(times))


def _typed_times(times: list[Any]) -> NDArray[Any]:
    if all(isinstance(time, datetime) for time in times):
        naive = [t.astimezone(UTC).replace(tzinfo=None) if t.tzinfo else t for t in times]
        return np.array([str(time) for time in naive], dtype="datetime64")
    if all(isinstance(time, timedelta) for time in times):
        return np.array(times, dtype="timedelta64[us]")
    for row, time in enumerate(times):
        if not isinstance(time, numbers.Real):
            raise Unreadable(f"has {reprlib.repr(time)} in row {row}, which is no time")
    try:
        return np.array(times, dtype=float)
    except OverflowError:
        raise Unreadable("has a number that a float cannot hold") from None


def _add_column(table: Table, name: str, array: NDArray[Any]) -> None:
    """A column of several values in each row becomes `y[1]`, `y[2]` and so on, as in a file."""
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if name == "action":
        table.actions = _actions(array, len(table.times))
    elif array.ndim == 1:
        table.columns.append(_column(name, array))
    elif array.ndim == 2 and array.shape[1] > 1 and len(array) == len(table.times):
        table.columns += [_column(f"{name}[{n}]", part) for n, part in enumerate(array.T, 1)]
    else:
        raise Unreadable(f"has the shape {array.shape}, and not one value for each row")


def _column(name: str, array: NDArray[Any]) -> Column:
    if array.dtype == object:
        return _column_of_objects(name, array.tolist())
    if _is_inexact(array):
        raise Unreadable("has whole numbers that a float cannot hold; give it as strings")
    if array.dtype.kind not in "fiub":
        raise Unreadable(f"holds {array.dtype}, and not real numbers, booleans or text")
    return Column(name, _floats(array), is_boolean=array.dtype.kind == "b")


def _column_of_objects(name: str, items: list[Any]) -> Column:
    """Whatever stands for a missing value becomes NaN."""
    rows = [row for row, item in enumerate(items) if not _is_missing(item)]
    present = [items[row] for row in rows]
    column = Column(name, np.full(len(items), np.nan))
    if present and all(isinstance(item, str) for item in present):
        indices: dict[str, int] = {}
        column.values[rows] = [indices.setdefault(item, len(indices)) for item in present]
        _check_unicode(indices, "cannot be read:")
        column.states = list(indices)
        return column
    for row, item in zip(rows, present, strict=True):
        if not isinstance(item, numbers.Real | np.bool_):
            raise Unreadable(f"is not all numbers or all text: row {row} is {reprlib.repr(item)}")
        if isinstance(item, numbers.Integral) and abs(int(item)) > LARGEST_EXACT:
            raise Unreadable("has whole numbers that a float cannot hold; give it as strings")
    column.values[rows] = present
    column.is_boolean = bool(present) and all(isinstance(item, bool | np.bool_) for item in present)
    return column


def _actions(array: NDArray[Any], rows: int) -> list[tuple[int, str]]:
    if array.shape != (rows,):
        raise Unreadable(f"has the shape {array.shape}, and there are {rows} times")
    actions = [(row, item) for row, item in enumerate(array.tolist()) if not _is_missing(item)]
    for row, item in actions:
        if not isinstance(item, str):
            raise Unreadable(f"has {reprlib.repr(item)} in row {row}, which is no name")
    _check_unicode({item for _, item in actions}, "cannot be read:")
    return actions


def _is_missing(item: object) -> bool:
    if isinstance(item, str):
        return not item
    if isinstance(item, float | np.floating):
        return bool(item != item)
    return item is None or type(item).__name__ in ("NAType", "NaTType")
