"""Writes MDF files with asammdf into the current folder, and prints what asammdf reads in them."""

import numpy as np
from asammdf import MDF, Signal
from expected import report, signals

ROWS = 400
random = np.random.default_rng(1)
fast = np.arange(ROWS) * 0.01
slow = np.cumsum(random.random(ROWS // 8)) / 7

CONVERSIONS = {
    "linear": {"a": 0.25, "b": -40},
    "rational": {"P1": 1, "P2": 2, "P3": 3, "P4": 0, "P5": 1, "P6": 5},
    "formula": {"formula": "2 * sin(X) + X / 4"},
    "interpolated": {"raw_0": 1, "phys_0": 5, "raw_1": 8, "phys_1": -9, "interpolation": True},
    "nearest": {"raw_0": 1, "phys_0": 5, "raw_1": 8, "phys_1": -9},
    "ranges": {"lower_0": 1, "upper_0": 4, "phys_0": 0.5, "default": -1},
    "states": {"val_0": 0, "text_0": b"off", "val_1": 3, "text_1": b"on", "default_addr": b"other"},
    "levels": {"lower_0": 2, "upper_0": 6, "text_0": b"middle", "default_addr": b"end"},
}


def numbers():
    for kind in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]:
        limits = np.iinfo(kind)
        values = random.integers(limits.min, limits.max, ROWS, kind, endpoint=True)
        yield Signal(values, fast, name=kind)
    for name, kind in {
        "f2": "f2",
        "f4": "f4",
        "f8": "f8",
        "big_f8": ">f8",
        "big_i2": ">i2",
    }.items():
        yield Signal((100 * random.normal(size=ROWS)).astype(kind), fast, name=name, unit="°C")
    yield Signal(random.random(ROWS) < 0.5, fast, name="flag")
    yield Signal(random.integers(0, 8, ROWS, "u1"), fast, name="three_bits", bit_count=3)
    for name in ["patchy", "gappy"]:
        invalid = random.random(ROWS) < 0.3
        yield Signal(random.normal(size=ROWS), fast, name=name, invalidation_bits=invalid)
    yield Signal(random.normal(size=ROWS), fast, name="twice")


def converted():
    for name, conversion in CONVERSIONS.items():
        # asammdf looks up whole numbers in the wrong range of a table of ranges.
        raw = random.integers(0, 10, len(slow)).astype("f4" if name == "ranges" else "u1")
        yield Signal(raw, slow, name=name, conversion=dict(conversion))
    yield Signal(random.normal(size=len(slow)), slow, name="twice", unit="m/s")


def composed():
    texts = random.choice([b"go", "läuft".encode(), b"stopped"], len(slow))
    yield Signal(texts, slow + 1, name="note", encoding="utf-8")
    matrix = np.zeros(len(slow), [("matrix", "f8", (2, 3))])
    matrix["matrix"] = random.normal(size=(len(slow), 2, 3))
    yield Signal(matrix, slow + 1, name="matrix")


def write(name, version, compression, fragment):
    with MDF(version=version) as mdf:
        mdf.configure(write_fragment_size=fragment)
        for group in [numbers, converted, composed]:
            mdf.append(list(group()), acq_name=group.__name__, common_timebase=True)
        mdf.save(name, compression=compression)


def read(name):
    found = {}
    with MDF(name) as mdf:
        for number, group in enumerate(mdf.groups):
            for index, channel in enumerate(group.channels):
                if index == mdf.masters_db[number] or "[" in channel.name:
                    continue
                signal = mdf.get(group=number, index=index)
                values = (
                    signal.samples[channel.name] if signal.samples.dtype.names else signal.samples
                )
                owner = f"{group.channel_group.acq_name}." if channel.name == "twice" else ""
                found |= signals(owner + channel.name, signal.timestamps, values, signal.unit)
    return {"file": name, "signals": found}


WHOLE = 1 << 22
LISTED = 1 << 10
cases = [("4.10", compression, size) for compression in [0, 1, 2] for size in [WHOLE, LISTED]]
cases += [("4.00", 0, WHOLE), ("4.20", 2, LISTED)]
for number, case in enumerate(cases):
    write(f"{number}.mf4", *case)
report([read(f"{number}.mf4") for number in range(len(cases))])
