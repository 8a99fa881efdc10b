"""Turns keywords into the command's flags, and dicts into the text of its files."""

import json
import numbers
import os
import re
import reprlib
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal, TypeAlias, TypedDict

from ._errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
# One value for both files of a comparison, or one for the reference and one for the test.
PerFile: TypeAlias = str | tuple[str, str]

# These take a list as one value, between commas. Any other flag is repeated.
JOINED = {"degree", "columns"}
REPEATED = {"signal", "rename", "ignore", "files", "ignore_files", "text", "formula", "parameter"}
SURROGATE = re.compile(r"[\ud800-\udfff]")


class Reading(TypedDict, total=False):
    """What a trace file leaves open. `docs/traces.md` has the meaning of each."""

    time_column: PerFile | int
    time_unit: PerFile
    decimal: Literal["point", "comma"] | tuple[str, str]
    dates: Literal["day-first", "month-first"] | tuple[str, str]
    encoding: PerFile
    header_line: int | tuple[int | str, int | str]
    skip_lines: PerFile
    sample_interval: PerFile | float
    sheet: PerFile | int
    columns: Sequence[str]
    text: str | Sequence[str]


def arguments(*paths: str, **keywords: object) -> list[str]:
    """A command's arguments. A keyword that is None or False gives no flag."""
    words = []
    for name, value in keywords.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bytes | bytearray):
            raise InputError(f"{name}: expected text, found {reprlib.repr(value)}")
        if _is_numpy_boolean(value):
            value = bool(value)
        if value is True:
            words.append(flag)
        elif value is not None and value is not False:
            words += [
                f"{flag}={text}" if text is not None else flag for text in _texts(name, value)
            ]
    return [*map(_system_text, words), "--", *paths]


def _is_numpy_boolean(value: Any) -> bool:
    return getattr(value, "shape", None) == () and getattr(value, "dtype", None) == "bool"


def _texts(name: str, value: object) -> Sequence[str | None]:
    """The value of a flag, each time that it is given."""
    if isinstance(value, os.PathLike):
        return [path_text(name, value)]
    if isinstance(value, Mapping) and name == "parameter":
        return [
            f"{key}={v if isinstance(v, str) else file_text(name, v)}" for key, v in value.items()
        ]
    if isinstance(value, Mapping) and name in REPEATED:
        return [_pair(*entry) for entry in value.items()]
    if isinstance(value, str) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        return [str(value)]
    items = [str(item) for item in value]
    if name in JOINED:
        return [",".join(items) or None]
    if name in REPEATED:
        return items
    if isinstance(value, tuple) and len(items) == 2:
        return [_pair(*items)]
    raise InputError(f"{name}: expected one value, found {reprlib.repr(value)}")


def _pair(first: object, second: object) -> str:
    return "=".join(str(text).replace("=", "\\=") for text in (first, second))


def path_text(what: str, path: object) -> str:
    """`what` names the argument, for the error if it is no path."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{what}: expected a path, found {reprlib.repr(path)}")
    return _system_text(os.fsdecode(path))


def _system_text(text: str) -> str:
    """A path or a flag. On Unix a surrogate in it may stand for a byte of a file's name."""
    encode = str.encode if os.name == "nt" else os.fsencode
    try:
        encode(text)
    except UnicodeEncodeError:
        raise InputError(not_unicode(text)) from None
    return text


def is_unicode(text: str) -> bool:
    """Whether Rust can hold it. A Python string may have half of a surrogate pair."""
    return SURROGATE.search(text) is None


def not_unicode(text: str) -> str:
    return f"{reprlib.repr(text)} is not valid Unicode"


def time_text(time: object) -> str:
    """A span of time as files and flags give it. A number is in seconds."""
    seconds = time.total_seconds() if hasattr(time, "total_seconds") else time
    if isinstance(seconds, numbers.Real) and 0 <= float(seconds) < float("inf"):
        return f"{round(1000 * float(seconds))}ms"
    return str(seconds)


def file_text(what: str, content: object) -> str:
    """A value as YAML, of which JSON is a part."""
    try:
        text = json.dumps(content, default=plain, ensure_ascii=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{what}: {error}") from None
    if surrogate := SURROGATE.search(text):
        raise InputError(f"{what}: {not_unicode(surrogate[0])}")
    return text


def plain(value: Any) -> object:
    """What stands in a file for a value that JSON does not have."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return dict(value)
    if callable(value):
        raise TypeError(f"give {value!r} by the keyword `sut`, `spec` or `parts`, not in the dict")
    if hasattr(value, "total_seconds"):
        return time_text(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a file cannot hold {reprlib.repr(value)}")


@contextmanager
def errors_without_lines(path: str, what: str) -> Iterator[None]:
    """Errors about the text that was made of a dict name the argument, and keep their keys."""
    try:
        yield
    except InputError as error:
        error.args = (re.sub(rf"{re.escape(path)}(:\d+:\d+)?", what, str(error)),)
        raise


@contextmanager
def as_file(what: str, given: object) -> Iterator[str | None]:
    """The path of a file that is given by its path or as a dict, or None for None."""
    if not isinstance(given, Mapping):
        yield None if given is None else path_text(what, given)
        return
    with tempfile.TemporaryDirectory(prefix="hyconform-") as folder:
        path = os.path.join(folder, f"{what}.yaml")
        with open(path, "w", encoding="utf-8") as file:
            file.write(file_text(what, given))
        with errors_without_lines(path, what):
            yield path
