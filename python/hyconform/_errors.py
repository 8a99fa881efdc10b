"""What is raised when there is no verdict. A fault of the system under test is a verdict."""

import warnings
from collections.abc import Iterable


class Error(Exception):
    """No verdict could be reached. The message names the file, the place and the cause."""

    __module__ = "hyconform"


class InputError(Error):
    """A file or an argument is wrong. The command exits with status 2."""

    __module__ = "hyconform"


class UnavailableError(Error):
    """A system would not start, or the specification broke down. The command exits with 3."""

    __module__ = "hyconform"


class HyconformWarning(UserWarning):
    """Something is unlikely to be meant, or makes a pass say less than it seems to."""

    __module__ = "hyconform"


def warn(messages: Iterable[str]) -> None:
    """For a public function, whose caller the warnings are to name."""
    for message in messages:
        warnings.warn(message, HyconformWarning, stacklevel=3)
