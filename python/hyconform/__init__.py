"""Conformance testing for cyber-physical systems.

hyconform generates inputs, drives a system with them, judges what it does against a specification
or against requirements, and shrinks a failure to a case that a person can read:

    hyconform.campaign("low-pass.yaml", sut=LowPass, seed=1, tests=200).assert_pass()

Each function is the command of the same name, and its keywords are that command's flags.
`docs/python.md` is the manual.
"""

import os as _os
import sys as _sys

from . import _native
from ._campaigns import campaign, replay
from ._errors import Error, HyconformWarning, InputError, UnavailableError
from ._io import Io
from ._recordings import compare, monitor, read, simulate
from ._report import Failure, Record, Replay, Report
from ._systems import Sut
from ._trace import Trace

__all__ = [
    "Error",
    "Failure",
    "HyconformWarning",
    "InputError",
    "Io",
    "Record",
    "Replay",
    "Report",
    "Sut",
    "Trace",
    "UnavailableError",
    "campaign",
    "compare",
    "monitor",
    "read",
    "replay",
    "simulate",
]
__version__: str = _native.VERSION

_native.set_interpreter(
    _sys.executable or "", _os.path.join(_os.path.dirname(__file__), "_native_host.py")
)
