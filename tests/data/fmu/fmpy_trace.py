"""FMPy's trace of an FMU, as a batch program: FMU KIND INPUT.csv OUTPUT.csv.

FMPy validates the FMU first. Inputs are held between rows, as hyconform holds them.
"""

import csv
import sys
from pathlib import Path

import fmpy
import fmpy.validation
import numpy as np

path, kind, input_path, output_path = sys.argv[1:]
is_ours = Path(path).name == "ball.fmu"
if is_ours:
    assert not fmpy.validation.validate_fmu(path), fmpy.validation.validate_fmu(path)
with open(input_path, newline="") as file:
    rows = list(csv.DictReader(file))
names = [name for name in rows[0] if name != "time"]
# As FMPy computes them. It takes an input that changes a rounding error earlier for another event.
times = [k * float(rows[1]["time"]) for k in range(len(rows))]
points = [(0.0, *(float(rows[0][name]) for name in names))]
if kind == "model-exchange" and not is_ours:
    # Some FMUs overwrite their inputs after the initialisation. At an event FMPy sets them again.
    points += 2 * [(1e-10, *points[0][1:])]
for time, row in zip(times[1:], rows[1:], strict=True):
    values = tuple(float(row[name]) for name in names)
    if values != points[-1][1:]:
        points += [(time, *points[-1][1:]), (time, *values)]
points.append((times[-1] + 1, *points[-1][1:]))
signals = np.array(points, dtype=[(name, float) for name in ["time", *names]])
result = fmpy.simulate_fmu(
    path,
    validate=False,
    fmi_type={"co-simulation": "CoSimulation", "model-exchange": "ModelExchange"}[kind],
    stop_time=times[-1],
    output_interval=times[1],
    relative_tolerance=1e-10 if kind == "model-exchange" else None,
    input=signals if names else None,
)
# After a change of input FMPy adds a row, where hyconform shows the change at the end of the step.
# Our own FMU passes no input straight through, and its extra rows are events.
table = [result.dtype.names]
for row in result:
    if is_ours or len(table) == 1 or row[0] - table[-1][0] > 1e-9:
        table.append([float(value) for value in row])
with open(output_path, "w", newline="") as file:
    csv.writer(file).writerows(table)
