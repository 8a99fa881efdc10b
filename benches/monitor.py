"""The cost of monitoring, against reading the trace and against RTAMT.

Usage: python3 benches/monitor.py [BINARY]

Each time is CPU time, and the least of several turns. Ours is that of the whole process, less that
of a run which reads the same columns and judges only the first row.
"""

import math
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import rtamt
from common import RELEASE, build

ROWS = 1_000_000
TURNS = 7
WINDOWS = (10, 10_000)
# RTAMT's windows, with the rows that it is timed on. Its time for fewer rows is scaled up.
RTAMT_RUNS = ((10, ROWS), (1_000, 20_000))
READ_ONLY = "always[0, 0] (x > -9 and y > -9)"
# All of them hold, so that no time goes into plotting a failure.
FORMULAS = {
    "always": "always (always[0:{w}] (x + y > -9))",
    "response": "always ((x > 0.5) implies (eventually[0:{w}] (y > -2)))",
    "once": "always (once[0:{w}] (x + y > -9))",
    "until": "always ((x > -9) until[0:{w}] (y > -2))",
    "since": "always ((x > -9) since[0:{w}] (y > -2))",
}


def columns(rows: int) -> dict[str, list[float]]:
    noise = random.Random(1)
    return {
        "time": list(range(rows)),
        "x": [math.sin(row / 700) + noise.uniform(-0.1, 0.1) for row in range(rows)],
        "y": [math.cos(row / 900) + noise.uniform(-0.1, 0.1) for row in range(rows)],
    }


def write(path: Path, rows: int) -> Path:
    lines = (f"{t},{x!r},{y!r}\n" for t, x, y in zip(*columns(rows).values(), strict=True))
    path.write_text("time,x,y\n" + "".join(lines))
    return path


def process_time(binary: str, trace: Path, formula: str) -> float:
    line = [binary, "monitor", str(trace), "--formula", formula]
    child = subprocess.Popen(line, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = status
    if status != 0:
        sys.exit(f"{formula} did not pass")
    return usage.ru_utime + usage.ru_stime


def our_times(binary: str, trace: Path, formulas: list[str]) -> tuple[float, dict[str, float]]:
    """The time to read the trace, and the further time that each formula takes."""
    least = dict.fromkeys([READ_ONLY, *formulas], math.inf)
    for _ in range(TURNS):
        for formula, known in least.items():
            least[formula] = min(known, process_time(binary, trace, formula))
    reading = least.pop(READ_ONLY)
    return reading, {formula: total - reading for formula, total in least.items()}


def rtamt_time_per_row(formula: str, rows: int) -> float:
    specification = rtamt.StlDiscreteTimeOfflineSpecification()
    specification.declare_var("x", "float")
    specification.declare_var("y", "float")
    specification.spec = formula
    specification.parse()
    trace = columns(rows)
    start = time.process_time()
    specification.evaluate(trace)
    return (time.process_time() - start) / rows


def main() -> None:
    if len(sys.argv) < 2:
        build()
    binary = sys.argv[1] if len(sys.argv) > 1 else str(RELEASE / "hyconform")
    texts = [text.format(w=window) for text in FORMULAS.values() for window in WINDOWS]
    with tempfile.TemporaryDirectory() as folder:
        reading, large = our_times(binary, write(Path(folder, "large.csv"), ROWS), texts)
        _, small = our_times(binary, write(Path(folder, "small.csv"), ROWS // 10), texts[::2])
    print(f"reading {ROWS} rows takes {1000 * reading:.0f} ms")
    print("| operator | time | against reading | 10 x the rows | 1,000 x the window | RTAMT |")
    for name, text in FORMULAS.items():
        narrow, wide = (text.format(w=window) for window in WINDOWS)
        ours = large[narrow]
        # Its `until` and `since` take the square of the window for each row.
        runs = RTAMT_RUNS[:1] if name in ("until", "since") else RTAMT_RUNS
        theirs = [ROWS * rtamt_time_per_row(text.format(w=w), rows) for w, rows in runs]
        against = ", ".join(f"{their / ours:.0f}" for their in theirs)
        print(
            f"| {name} | {1000 * ours:.0f} ms | {ours / reading:.2f} | {ours / small[narrow]:.1f} "
            f"| {large[wide] / ours:.2f} | {against} |"
        )


if __name__ == "__main__":
    main()
