"""Writes MAT files with SciPy into the current folder, and prints what SciPy reads in them."""

import numpy as np
from expected import report, signals
from scipy.io import loadmat, savemat

ROWS = 300
random = np.random.default_rng(1)
time = np.cumsum(random.random(ROWS))


def noise(*shape):
    return random.normal(size=shape)


def vectors():
    variables = {"time": time, "flag": noise(ROWS) > 0, "single": noise(ROWS).astype("f4")}
    variables["double"] = np.r_[np.nan, np.inf, -np.inf, 5e-324, noise(ROWS - 4)]
    for kind in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"]:
        limits = np.iinfo(kind)
        variables[kind] = random.integers(limits.min, limits.max, ROWS, kind, endpoint=True)
    variables["tall"] = noise(ROWS, 3)
    variables["cells"] = random.choice(["aus", "läuft"], ROWS).astype(object)
    variables["characters"] = random.choice(["low", "top"], ROWS)
    return variables


def read_vectors(data):
    names = [name for name in data if name != "time" and not name.startswith("__")]
    return [signals(name, data["time"], data[name]) for name in names]


def structures():
    logged = np.array(
        [
            (noise(ROWS, 1), 1, "speed", "model/Out1"),
            (noise(ROWS, 2), 2, "", "model/Out2"),
            (noise(2, 3, ROWS), [2, 3], "gain", "model/Out3"),
        ],
        dtype=[(field, object) for field in ["values", "dimensions", "label", "blockName"]],
    )
    slow = {"t": time[::7] + 0.25, "motor": {"current": noise(len(time[::7]))}}
    return {"yout": {"time": time[:, None], "signals": logged}, "bench": {"slow": slow}}


def read_structures(data):
    times = data["yout"]["time"]
    speed, second, gain = (signal["values"] for signal in data["yout"]["signals"])
    slow = data["bench"]["slow"]
    return [
        signals("speed", times, speed),
        signals("Out2", times, second),
        signals("gain", times, np.moveaxis(gain, -1, 0)),
        signals("bench.slow.motor.current", slow["t"], slow["motor"]["current"]),
    ]


def read_to_file(data):
    return [signals("ans", data["ans"][0], data["ans"][1:].T)]


def read_table(data):
    return [signals("log", data["log"][:, 0], data["log"][:, 1:])]


to_file = {"ans": np.vstack([time, noise(2, ROWS)])}
packed = {"do_compression": True}
cases = [
    (vectors(), {}, read_vectors),
    (vectors(), packed, read_vectors),
    (vectors(), {"oned_as": "column"}, read_vectors),
    ({"time": time, "y": noise(ROWS, 2)}, {"format": "4"}, read_vectors),
    (structures(), {}, read_structures),
    (structures(), packed | {"long_field_names": True}, read_structures),
    ({"run": vectors()}, packed, lambda data: read_vectors(data["run"])),
    (to_file, packed, read_to_file),
    (to_file, {"format": "4"}, read_to_file),
    ({"log": np.c_[time, noise(ROWS, 2)]}, {}, read_table),
]
files = []
for number, (variables, options, read) in enumerate(cases):
    name = f"{number}.mat"
    savemat(name, variables, **options)
    parts = read(loadmat(name, simplify_cells=True))
    files.append({"file": name, "signals": {k: v for part in parts for k, v in part.items()}})
report(files)
