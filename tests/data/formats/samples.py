"""Writes one small trace as run.mat, run.xlsx and run.mf4 into the current folder.

The copies beside this script are inputs of the tests and seeds of the fuzzer. With the argument
`bad`, it also fills the folder `bad` with files that are cut off, damaged or huge unpacked.
"""

import struct
import sys
import zipfile
import zlib
from pathlib import Path

import numpy as np
from asammdf import MDF, Signal
from openpyxl import Workbook
from scipy.io import savemat

u = np.array([1, 2.5, 4, 2.5, 1])
GIB = 1 << 30


def write(stem, rows, is_compressed):
    times = np.arange(rows) * 0.5
    values = np.resize(u, rows)
    logged = {"time": times, "signals": {"values": values, "label": "u"}}
    savemat(f"{stem}.mat", {"out": logged}, do_compression=is_compressed, oned_as="column")
    book = Workbook()
    for row in [("time", "u"), *zip(times, values, strict=True)]:
        book.active.append(row)
    book.save(f"{stem}.xlsx")
    with MDF(version="4.10") as mdf:
        raw = (2 * values).astype("u1")
        mdf.append([Signal(raw, times, name="u", conversion={"a": 0.5, "b": 0})])
        mdf.save(f"{stem}.mf4", overwrite=True, compression=2 * is_compressed)


def zeros(start, count):
    """A zlib stream of some bytes and then `count` zeros. It lacks its end."""
    packer = zlib.compressobj()
    head = packer.compress(start) + packer.flush(zlib.Z_FULL_FLUSH)
    chunk = packer.compress(bytes(1 << 20)) + packer.flush(zlib.Z_FULL_FLUSH)
    return head + chunk * (count >> 20)


def write_bad(bad):
    bad.mkdir()
    write("long", 2000, is_compressed=True)
    sound = {kind: Path(f"long.{kind}").read_bytes() for kind in ["mat", "xlsx", "mf4"]}
    for kind, data in sound.items():
        for tenths in [1, 5, 9]:
            (bad / f"cut{tenths}.{kind}").write_bytes(data[: len(data) * tenths // 10])
        mark = {"mat": b"IM", "xlsx": b"sheet1.xml", "mf4": b"##DZ"}[kind]
        changed = bytearray(data)
        changed[data.index(mark) + 200] ^= 0x10
        (bad / f"changed.{kind}").write_bytes(changed)

    # Each of these says how large it is, or else claims to be small.
    for name, size in {"huge": 2 * GIB, "lying": 1000}.items():
        packed = zeros(struct.pack("<II", 14, size), 2 * GIB)
        element = struct.pack("<II", 15, len(packed)) + packed
        (bad / f"{name}.mat").write_bytes(sound["mat"][:128] + element)
        sizes = struct.pack("<QQ2sBxIQQ", 48 + len(packed), 0, b"DT", 0, 0, size, len(packed))
        data = sound["mf4"]
        link = data.index(b"##DG") + 40
        data = data[:link] + struct.pack("<Q", len(data)) + data[link + 8 :]
        (bad / f"{name}.mf4").write_bytes(data + b"##DZ\0\0\0\0" + sizes + packed)

    data = sound["mf4"]
    group = data.index(b"##DG")
    circle = data[: group + 24] + struct.pack("<Q", group) + data[group + 32 :]
    (bad / "circle.mf4").write_bytes(circle)

    book = Workbook()
    book.active["XFD1048576"] = 1
    book.save(bad / "corner.xlsx")
    for name, part, filler, mebibytes in [
        ("huge", "xl/worksheets/sheet1.xml", b" ", 300),
        ("styles", "xl/styles.xml", b"<xf/>", 50),
    ]:
        with (
            zipfile.ZipFile("long.xlsx") as source,
            zipfile.ZipFile(bad / f"{name}.xlsx", "w", zipfile.ZIP_DEFLATED) as target,
        ):
            for other in set(source.namelist()) - {part}:
                target.writestr(other, source.read(other))
            with target.open(part, "w") as content:
                for _ in range(mebibytes):
                    content.write(filler * ((1 << 20) // len(filler)))


write("run", len(u), is_compressed=False)
if sys.argv[1:] == ["bad"]:
    write_bad(Path("bad"))
