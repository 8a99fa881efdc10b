"""Prints what a library read in some files, for src/formats/library_tests.rs."""

import json

import numpy as np


def text(value):
    if isinstance(value, bytes):
        return value.decode()
    return value if isinstance(value, str) else repr(float(value))


def signals(name, times, values, unit=None):
    """A signal for each element of `values`, whose first axis is the time."""
    values = np.asarray(values)
    found = {}
    for index in np.ndindex(values.shape[1:]):
        suffix = f"[{','.join(str(i + 1) for i in index)}]" if index else ""
        found[name + suffix] = {
            "unit": unit or None,
            "times": [float(time) for time in times],
            "values": [text(value) for value in values[(slice(None), *index)]],
        }
    return found


def report(files):
    print(json.dumps(files))
