"""A report, with the keys of its JSON as attributes."""

from __future__ import annotations

import html
import json
import math
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from . import _native
from ._arguments import PathLike, path_text
from ._errors import Error
from ._trace import Trace

if TYPE_CHECKING:
    import pandas

# JSON has null for these where they are infinite.
MAY_BE_INFINITE = {"deviation", "robustness", "epsilon", "least_tau"}
# The keys of these objects are the user's names.
NAMED_BY_USER = {"margin"}
# A notebook's frame cannot take the height of its page, so it has one that suits the page's kind.
FRAME_HEIGHTS = {"fail": 760, "pass": 320, "inconclusive": 320}


class Record:
    """An object of a report's JSON. Each key is an attribute, and also an item."""

    def __init__(self, keys: dict[str, Any]) -> None:
        self._keys = keys
        for key, value in keys.items():
            if value is None and key in MAY_BE_INFINITE:
                is_negative = key == "robustness" and keys.get("verdict") == "fail"
                value = -math.inf if is_negative else math.inf
            setattr(self, key, value if key in NAMED_BY_USER else _with_records(value))

    def to_dict(self) -> dict[str, Any]:
        """The object just as the JSON has it."""
        copy: dict[str, Any] = json.loads(json.dumps(self._keys))
        return copy

    def __getitem__(self, key: str) -> Any:
        try:
            return getattr(self, key)
        except (AttributeError, TypeError):
            raise KeyError(key) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __contains__(self, key: str) -> bool:
        return key in self._keys

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._keys!r})"

    if TYPE_CHECKING:

        def __getattr__(self, key: str) -> Any: ...


def _with_records(value: Any) -> Any:
    if isinstance(value, list):
        return [_with_records(item) for item in value]
    return Record(value) if isinstance(value, dict) else value


class Failure(Record):
    """One way in which a system fails. What does not apply to it is None."""

    kind: str
    """`value`, `missing-action`, `unexpected-action`, `crash`, `timeout`, `protocol` or
    `requirement`."""
    time: float
    deviation: float
    message: str
    """What happened, in a line."""
    detail: str
    """What was expected and seen, or the traceback of a crash."""
    file: str | None = None
    signal: str | None = None
    action: str | None = None
    requirement: str | None = None
    mode: str | None = None
    marginal: Record | None = None
    found_at_test: int | None = None
    found_in: str | None = None
    """The saved case that this test ran, if the search did not make it."""
    occurrences: int | None = None
    shrink_runs: int | None = None
    flaky: bool | None = None
    inputs: str | None = None
    """The shrunk case, in a line."""
    case: str | dict[str, Any] | None = None
    """What `replay` takes: the path of the saved case or, if nothing is saved, its keys."""
    replay: str | None = None
    """The call that runs it again."""

    def __init__(self, keys: dict[str, Any], report: _native.Report, index: int) -> None:
        super().__init__(keys)
        self._report = report
        self._index = index
        if self.case is None and (text := report.case(index)):
            self.case = json.loads(text)

    @cached_property
    def sut_trace(self) -> Trace | None:
        """What the SUT did on that case."""
        return _trace(self._report.sut_trace(self._index))

    @cached_property
    def spec_trace(self) -> Trace | None:
        """What the specification did, if this is a failure of conformance."""
        return _trace(self._report.spec_trace(self._index))


def _trace(native: _native.Trace | None) -> Trace | None:
    return None if native is None else Trace(native)


class Report(Record):
    """The result of a campaign, a replay, a comparison or monitoring.

    It prints as the command's summary, and shows its page in a notebook. It is true only if the
    verdict is `pass`. A key that the JSON leaves out is None, False or empty here.
    """

    verdict: Literal["pass", "fail", "inconclusive"]
    deviation: float
    """The largest distance between the two sides, in units of epsilon. Up to 1 passes."""
    failures: list[Failure]
    requirements: list[Record]
    signals: list[Record]
    files: list[Record]
    notes: list[str]
    warnings: list[str]
    seed: int | None = None
    tests: int | None = None
    cut_short: int | None = None
    marginal_tests: int | None = None
    judged: float | None = None
    interrupted: bool = False
    has_no_reference: bool = False
    unreached: Record | None = None
    automaton: Record | None = None
    degree: Record | None = None
    subject: str | None = None
    origin: Record | None = None
    extent: Record | None = None
    error: str | None = None

    def __init__(self, native: _native.Report) -> None:
        """Reports come from `campaign`, `replay`, `compare` and `monitor`."""
        for key in ("requirements", "signals", "files", "notes", "warnings"):
            setattr(self, key, [])
        super().__init__(json.loads(native.json()))
        self._native = native
        self.failures = [Failure(keys, native, n) for n, keys in enumerate(self._keys["failures"])]

    def assert_pass(self) -> None:
        """Raises `AssertionError` with the summary, unless the verdict is `pass`.

        So it raises for `inconclusive` too. A failure comes with its case and how to replay it.
        """
        __tracebackhide__ = True
        if not self:
            errors = [f"error: {file.error}\n" for file in self.files if "error" in file]
            raise AssertionError((self._native.text_with_plots() + "".join(errors)).rstrip())

    def __bool__(self) -> bool:
        return self.verdict == "pass"

    def __repr__(self) -> str:
        return self._native.text().rstrip()

    def _repr_html_(self) -> str:
        # In a frame, since the page has styles and a script of its own.
        return (
            f'<iframe sandbox="allow-scripts" title="hyconform report" '
            f'style="width: 100%; height: {FRAME_HEIGHTS[self.verdict]}px; border: 0; '
            f'resize: vertical" srcdoc="{html.escape(self._native.page())}"></iframe>'
        )


class Replay(Report):
    """The report of one case, with what both sides did, also if it passes."""

    def __init__(
        self, native: _native.Report, sut: _native.Trace | None, spec: _native.Trace | None
    ) -> None:
        super().__init__(native)
        self._sut = sut
        self._spec = spec

    @cached_property
    def sut_trace(self) -> Trace:
        """What the SUT did."""
        if self._sut is None:
            raise Error("the replay was interrupted, so it has no trace")
        return Trace(self._sut)

    @cached_property
    def spec_trace(self) -> Trace | None:
        """What the specification did, if there is one."""
        return _trace(self._spec)

    def to_pandas(self) -> pandas.DataFrame:
        """The SUT's trace as a data frame. It needs pandas."""
        return self.sut_trace.to_pandas()


def output_folder(out: PathLike | None) -> str | None:
    """Removes an earlier run's report, whose pass must not stand if this run ends in an error."""
    if out is None:
        return None
    folder = path_text("out", out)
    _native.remove_report(folder)
    return folder
