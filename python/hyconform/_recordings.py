"""`compare`, `monitor`, `simulate` and `read`."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, Unpack

from . import _native
from ._arguments import PathLike, Reading, arguments, as_file, path_text
from ._errors import InputError, warn
from ._report import Report, output_folder
from ._trace import Trace

if TYPE_CHECKING:
    from ._tables import Table


class Columns(Protocol):
    """A dict of arrays, a data frame, a structured array or a `Trace`."""

    def __getitem__(self, name: str, /) -> Any: ...


Recording: TypeAlias = PathLike | Columns
Patterns: TypeAlias = str | Sequence[str]


def compare(
    reference: Recording,
    test: Recording,
    *,
    tau: float | timedelta | None = None,
    epsilon: float | Mapping[str, Any] | None = None,
    tau_of_span: float | None = None,
    relative: float | None = None,
    of_range: float | None = None,
    of_minimum: float | None = None,
    tolerances: PathLike | None = None,
    overlap: bool = False,
    reference_span: bool = False,
    align_starts: bool = False,
    start: float | timedelta | None = None,
    duration: float | timedelta | None = None,
    max_jumps: int | None = None,
    relation: Literal["extended", "hconf"] | None = None,
    norm: Literal["euclidean", "each"] | None = None,
    between: Literal["linear", "hold", "none"] | None = None,
    actions: Literal["any", "paired", "ordered"] | None = None,
    gaps: Literal["auto", "unsampled", "nan"] | None = None,
    degree: bool | Sequence[float] = False,
    signal: Patterns | Mapping[str, str] | None = None,
    rename: Patterns | Mapping[str, str] | None = None,
    ignore: Patterns | None = None,
    files: Patterns | None = None,
    ignore_files: Patterns | None = None,
    out: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Report:
    """Judges whether `test` is within `tau` in time and `epsilon` in value of `reference`.

    Each is a file, a dict of arrays or a data frame, or both are folders. `epsilon` may be a dict
    with a tolerance for each signal, as in a campaign file. `docs/compare.md` has the other
    keywords, as flags.

    Raises:
        InputError: If a trace cannot be read, or a keyword is wrong.
    """
    folder = output_folder(out)
    time_column = reading.get("time_column")
    is_for_each_file = isinstance(time_column, tuple) and len(time_column) == 2
    time_columns: Any = time_column if is_for_each_file else (time_column, time_column)
    reference_path, reference_table = _source("reference", reference, time_columns[0])
    test_path, test_table = _source("test", test, time_columns[1])
    is_for_each = isinstance(epsilon, Mapping)
    if is_for_each and tolerances is not None:
        raise InputError("give `tolerances` or a dict as `epsilon`, not both")
    with as_file("tolerances", {"epsilon": epsilon} if is_for_each else tolerances) as settings:
        flags = arguments(
            reference_path,
            test_path,
            tau=_span("tau", tau, reference_table),
            epsilon=None if is_for_each else epsilon,
            tau_of_span=tau_of_span,
            relative=relative,
            of_range=of_range,
            of_minimum=of_minimum,
            tolerances=settings,
            overlap=overlap,
            reference_span=reference_span,
            align_starts=align_starts,
            start=_span("start", start, reference_table),
            duration=_span("duration", duration, reference_table),
            max_jumps=max_jumps,
            relation=relation,
            norm=norm,
            between=between,
            actions=actions,
            gaps=gaps,
            degree=degree,
            signal=signal,
            rename=rename,
            ignore=ignore,
            files=files,
            ignore_files=ignore_files,
            **reading,
        )
        report = _saved(_native.compare(flags, reference_table, test_table), folder)
    warn(report.warnings)
    return report


def monitor(
    trace: Recording,
    formula: str | Sequence[str] | Mapping[str, str] | None = None,
    *,
    requirements: PathLike | None = None,
    parameter: Mapping[str, float] | None = None,
    files: Patterns | None = None,
    ignore_files: Patterns | None = None,
    out: PathLike | None = None,
    **reading: Unpack[Reading],
) -> Report:
    """Judges a recorded trace by requirements in temporal logic.

    Args:
        trace: A file, a folder of them, a dict of arrays or a data frame.
        formula: A formula such as "always (speed < 120)", several, or a dict of them by name.
        requirements: A campaign, or a file with just its `requirements`.
        parameter: Values for names in the formulas.
        files: In a folder, judge the files that match.
        ignore_files: In a folder, leave out the files and folders that match.
        out: A folder to save the report in.

    Raises:
        InputError: If the trace cannot be read, or a formula is wrong.
    """
    folder = output_folder(out)
    path, table = _source("trace", trace, reading.get("time_column"))
    is_named = isinstance(formula, Mapping)
    if is_named and requirements is not None:
        raise InputError("give `requirements` or a dict as `formula`, not both")
    with as_file("formula", {"requirements": formula} if is_named else requirements) as file:
        flags = arguments(
            path,
            formula=None if is_named else _formulas(formula),
            requirements=file,
            parameter=parameter,
            files=files,
            ignore_files=ignore_files,
            **reading,
        )
        report = _saved(_native.monitor(flags, table), folder)
    warn(report.warnings)
    return report


def simulate(
    model: PathLike,
    *,
    step: float | None = None,
    duration: float | None = None,
    case: PathLike | Mapping[str, Any] | None = None,
    input: Recording | None = None,
    choices: Literal["earliest", "latest", "random"] | None = None,
    seed: int | None = None,
    max_jumps: int | None = None,
    parameter: Mapping[str, float | str | Sequence[float]] | None = None,
    kind: Literal["co-simulation", "model-exchange"] | None = None,
    start_time: float | None = None,
    states: bool = False,
    ignore: Patterns | None = None,
    align_starts: bool = False,
    **reading: Unpack[Reading],
) -> Trace:
    """Runs a model or an FMU. Its trace has a row at each step, and two at each transition.

    Args:
        model: The model file, or an FMU.
        step: The time between rows. An FMU has a default.
        duration: By default the case's, the input's last time, or an FMU's own.
        case: Parameters, inputs and actions from a case file, or a dict of its keys.
        input: Inputs and actions from a trace: a file, a dict of arrays or a data frame.
        choices: When transitions with `urgent: false` fire.
        seed: For random choices that the case does not give.
        max_jumps: End the run after this many jumps.
        parameter: Fixed values for parameters. An FMU also takes texts and lists.
        kind: How to run an FMU.
        start_time: An FMU's own time at the first row.
        states: Also give the states and the mode.
        ignore: Leave out these columns of `input`.
        align_starts: Count the times of `input` from its first row.

    Raises:
        InputError: If the set-up is wrong, or the run halts before its end.
        UnavailableError: If an FMU, or a part that is not a model, will not start.
    """
    time_column = reading.get("time_column")
    path, table = (None, None) if input is None else _source("input", input, time_column)
    with as_file("case", case) as case_file:
        flags = arguments(
            path_text("model", model),
            step=step,
            duration=duration,
            case=case_file,
            input=path,
            choices=choices,
            seed=seed,
            max_jumps=max_jumps,
            parameter=parameter,
            kind=kind,
            start_time=start_time,
            states=states,
            ignore=ignore,
            align_starts=align_starts,
            **reading,
        )
        native, warnings = _native.simulate(flags, table)
    warn(warnings)
    return Trace(native)


def read(file: PathLike, *, ignore: Patterns | None = None, **reading: Unpack[Reading]) -> Trace:
    """Reads a trace file as `compare` does, without the columns that `ignore` matches.

    Raises:
        InputError: If the file cannot be read, is no trace, or is ambiguous.
    """
    native, warnings = _native.read(arguments(path_text("file", file), ignore=ignore, **reading))
    warn(warnings)
    return Trace(native)


def _source(
    what: str, given: object, time_column: object
) -> tuple[str, _native.Trace | Table | None]:
    """A path alone, or else a table with the name that messages give it."""
    if isinstance(given, str | os.PathLike):
        return path_text(what, given), None
    name = f"<{what}>"
    if isinstance(given, Trace):
        return name, given._native

    from ._tables import Unreadable, table_of

    try:
        return name, table_of(given, time_column)
    except Unreadable as why:
        raise InputError(f"{name}: {why}") from None


def _span(what: str, span: object, reference: object) -> object:
    """A `timedelta` becomes seconds, if those are known to be the unit of the reference's times."""
    if not isinstance(span, timedelta):
        return span
    if not getattr(reference, "is_in_seconds", False):
        cause = "a timedelta needs a table of dates or durations as the reference"
        raise InputError(f"{what}: {cause}; give a number")
    return span.total_seconds()


def _formulas(given: object) -> list[str]:
    """Only text will do: a number that is spelt out is a formula too, and one that always holds."""
    if given is None:
        return []
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    formulas = [item for item in items if isinstance(item, str)]
    if len(formulas) < len(items):
        example = '"always (speed < 120)"'
        raise InputError(f"formula: expected text such as {example}, found {reprlib.repr(given)}")
    return formulas


def _saved(native: _native.Report, folder: str | None) -> Report:
    if folder is not None:
        native.save(folder)
    return Report(native)
