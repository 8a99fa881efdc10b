"""`campaign` and `replay`."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from datetime import timedelta
from typing import Any, Literal

from . import _native
from ._arguments import (
    PathLike,
    arguments,
    as_file,
    errors_without_lines,
    file_text,
    is_unicode,
    not_unicode,
    path_text,
    time_text,
)
from ._errors import InputError, warn
from ._interrupts import stopping_on_ctrl_c
from ._report import Failure, Replay, Report, output_folder
from ._source_text import source_text
from ._systems import Class, Stepped, System, wrap

# What a report calls a campaign that is a dict. As a path, it is in the working directory.
NAME_OF_DICT = "<campaign>"


def campaign(
    file: PathLike | Mapping[str, Any],
    *,
    sut: System | None = None,
    spec: System | None = None,
    parts: Mapping[str, Stepped] | None = None,
    seed: int | None = None,
    tests: int | None = None,
    time: float | str | timedelta | None = None,
    jobs: int | None = None,
    strategy: Literal["auto", "random", "guided", "coverage"] | None = None,
    keep_going: bool = False,
    shard: str | None = None,
    corpus: PathLike | None = None,
    degree: bool | Sequence[float] = False,
    out: PathLike | None = None,
) -> Report:
    """Generates cases, runs and judges them, and shrinks the first failure.

    Args:
        file: A campaign file, or a dict of its keys, whose paths are then relative to the working
            directory.
        sut: A class or a batch function, in the place of the file's system under test.
        spec: The same for the specification.
        parts: Classes in the place of parts of the SUT's model, by the parts' names.
        seed: By default the file's, or a fresh one.
        tests: Stop after this many tests. It replaces the file's `tests` and `time`.
        time: Stop after this many seconds, or a time such as "10m". It replaces both too.
        jobs: The number of workers, by default one for each core. With `sut`, `spec` or `parts`
            there is one, which is the calling thread.
        strategy: How cases are picked.
        keep_going: Go on after a failure, and report one of each kind.
        shard: Run only the K-th of N parts, as "K/N".
        corpus: A folder of cases to start from, which keeps those that reach something new.
        degree: Also find the least tolerances that would pass, at these taus if any are given.
        out: The folder for the report and the failures. By default nothing is written.

    Raises:
        InputError: If the set-up is wrong.
        UnavailableError: If a system will not start, or the specification breaks down.
    """
    setup = Setup(file, sut, spec, parts, out)
    flags = arguments(
        setup.path,
        seed=seed,
        tests=tests,
        time=None if time is None else time_text(time),
        jobs=jobs,
        strategy=strategy,
        keep_going=keep_going,
        shard=shard,
        corpus=corpus,
        degree=degree,
    )
    with setup.running():
        native, warnings = _native.campaign(setup, flags)
    setup.add_replays(native)
    report = Report(native)
    warn([*warnings, *report.warnings])
    return report


def replay(
    file: PathLike | Mapping[str, Any],
    case: PathLike | Mapping[str, Any] | Failure | None,
    *,
    sut: System | None = None,
    spec: System | None = None,
    parts: Mapping[str, Stepped] | None = None,
    out: PathLike | None = None,
) -> Replay:
    """Runs and judges one case, and gives the traces of both sides.

    `case` is a case file or a dict of its keys, or a failure that has one. The other arguments
    and the errors are those of `campaign`.
    """
    setup = Setup(file, sut, spec, parts, out)
    if isinstance(case, Failure):
        case = case.case
    with as_file("case", case) as path, setup.running():
        (native, traces), warnings = _native.replay(setup, path_text("case", path))
    report = Replay(native, *traces)
    warn([*warnings, *report.warnings])
    return report


class Setup:
    """A campaign with the systems that code gives it. The compiled module reads the attributes."""

    def __init__(
        self, file: object, sut: object, spec: object, parts: object, out: PathLike | None
    ) -> None:
        self.out = output_folder(out)
        # The text is that of a dict, and is read in the place of the file.
        self.text = file_text("campaign", file) if isinstance(file, Mapping) else None
        self.path = path_text("campaign", file) if self.text is None else NAME_OF_DICT
        self.sut = None if sut is None else wrap("sut", sut)
        self.spec = None if spec is None else wrap("spec", spec)
        parts = {} if parts is None else parts
        if not isinstance(parts, Mapping):
            raise InputError("parts: expected a dict from the names of parts to classes")
        self.parts = [(str(name), wrap(f"parts.{name}", part)) for name, part in parts.items()]
        for name, part in self.parts:
            if not is_unicode(name):
                raise InputError(f"parts: {not_unicode(name)}")
            if not isinstance(part, Class):
                cause = "a batch function gets all its inputs at once, so it cannot be in a loop"
                raise InputError(f"parts.{name}: {cause}")
        self.keywords = _keywords(sut, spec, parts)

    @contextmanager
    def running(self) -> Iterator[None]:
        ctrl_c = stopping_on_ctrl_c() if self.keywords else nullcontext()
        with ctrl_c, errors_without_lines(NAME_OF_DICT, "campaign"):
            yield

    def add_replays(self, report: _native.Report) -> None:
        """Gives each failure the call that replays it, also in the saved report."""
        file = os.path.abspath(self.path) if self.text is None else json.loads(self.text)
        calls: list[str | None] = []
        for failure in Report(report).failures:
            case = os.path.abspath(failure.case) if isinstance(failure.case, str) else failure.case
            words = ", ".join([repr(file), repr(case), *self.keywords])
            calls.append(f"hyconform.replay({words})" if case else None)
        report.set_replays(calls)
        if calls and self.out is not None:
            report.save(self.out)


def _keywords(sut: object, spec: object, parts: Mapping[Any, object]) -> list[str]:
    """The source text of those keywords that give a system."""
    sides = {"sut": sut, "spec": spec}
    words = [f"{key}={source_text(system)}" for key, system in sides.items() if system is not None]
    entries = ", ".join(f"{name!r}: {source_text(part)}" for name, part in parts.items())
    return [*words, f"parts={{{entries}}}"] if parts else words
