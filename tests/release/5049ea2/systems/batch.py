"""models/ramp.yaml as a batch simulator, whose file can be read only with `read` options."""

import csv
import sys

duration, step, gain = map(float, sys.argv[3:])
x = now = u = 0.0
with open(sys.argv[1]) as source, open(sys.argv[2], "w") as out:

    def write(action=""):
        print(f"{x:.4f};{1000 * now:.1f};{action}".replace(".", ","), file=out)

    for row in csv.DictReader(source):
        start, now = now, float(row["time"])
        assert float(row["gain"]) == gain and now - start < 1.01 * step
        x += gain * u * (now - start)
        write("HALF" if start < 0.55 <= now else "DONE" if start < 0.799 <= now else "")
        if row["action"] == "CLEAR":
            x = 0.0
            write()
        u = float(row["u"])
assert abs(now - duration) < 1e-6
