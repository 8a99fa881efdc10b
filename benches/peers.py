"""Runs the peers beside hyconform, and prints the ratios as a table.

Usage: python3 benches/peers.py [campaigns] [compare] [window] [fmu]
"""

import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import fmpy
import numpy as np
import pyfunnel
import scipy_thermostat
from common import RELEASE, ROOT, build
from scipy_thermostat import Floats

HYCONFORM, LIMIT = RELEASE / "hyconform", RELEASE / "examples/limit"
CAMPAIGNS = ROOT / "benches/campaigns"
REPEATS = 5


def seconds(work: Callable[[], object], repeats: int = REPEATS) -> float:
    """The least of a few runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def timed(*line: object, status: int = 0) -> float:
    def run() -> None:
        ran = subprocess.run([str(part) for part in line], capture_output=True, text=True)
        assert ran.returncode == status, ran.stdout + ran.stderr

    return seconds(run)


def peak_bytes(*line: object) -> int:
    """Read while it runs, since a child's own figure starts from the size of its parent."""
    child, peak = subprocess.Popen([str(part) for part in line], stdout=subprocess.DEVNULL), 0
    while child.poll() is None:
        for entry in Path(f"/proc/{child.pid}/status").read_text().splitlines():
            peak = 1024 * int(entry.split()[1]) if entry.startswith("VmHWM") else peak
        time.sleep(0.001)
    return peak


def row(work: str, target: str, ratio: float, meets: bool, detail: str = "") -> None:
    print(
        f"| {work} | {target} | {ratio:.3g}{'' if meets else ' **(missed)**'} | {detail} |",
        flush=True,
    )


def per_test(campaign: Path, tests: int, *flags: str) -> float:
    return timed(HYCONFORM, "campaign", campaign, f"--tests={tests}", "--jobs=1", *flags) / tests


def campaigns() -> None:
    rng = np.random.default_rng(1)
    scipy = seconds(lambda: [scipy_thermostat.test(rng) for _ in range(40)]) / 40
    limit = timed(LIMIT, "thermostat", 20_000) / 20_000
    for name, label in [
        ("thermostat", "thermostat"),
        ("thermostat-choices", "the same with choices to search"),
    ]:
        own = per_test(CAMPAIGNS / f"{name}.yaml", 10_000)
        row(
            f"{label}: tests a second, against SciPy",
            "≥ 200",
            scipy / own,
            scipy / own >= 200,
            f"{1 / own:.0f} and {1 / scipy:.0f}",
        )
        row(
            f"{label}: time, against the hand-written loop",
            "≤ 3",
            own / limit,
            own / limit <= 3,
            f"{1e6 * own:.0f} and {1e6 * limit:.0f} µs",
        )
    thermostat = CAMPAIGNS / "thermostat.yaml"
    one, two = (
        timed(HYCONFORM, "campaign", thermostat, "--tests=20000", f"--jobs={jobs}")
        for jobs in (1, 2)
    )
    row("thermostat: two cores, against one", "≥ 1.7", one / two, one / two >= 1.7)
    own, limit = per_test(CAMPAIGNS / "rooms.yaml", 300), timed(LIMIT, "rooms", 1000) / 1000
    row(
        "ten rooms: time, against the hand-written loop",
        "≤ 3",
        own / limit,
        own / limit <= 3,
        f"{1e3 * own:.2f} and {1e3 * limit:.2f} ms",
    )
    ratio = one / timed(HYCONFORM, "campaign", thermostat, "--tests=2000", "--jobs=1")
    row("10 × the tests", "≤ 12", ratio, ratio <= 12)
    text = thermostat.read_text().replace("../..", str(ROOT))
    for step in ("0.001", "0.0001"):
        Path(f"{step}.yaml").write_text(text.replace("step: 0.01", f"step: {step}"))
    ratio = per_test(Path("0.0001.yaml"), 200) / per_test(Path("0.001.yaml"), 200)
    row("10 × the steps", "≤ 12", ratio, ratio <= 12)
    few, many = (
        peak_bytes(HYCONFORM, "campaign", thermostat, "--strategy=auto", f"--tests={n}")
        for n in (20_000, 200_000)
    )
    row(
        "10 × the tests under `auto`: memory",
        "flat",
        many / few,
        many / few < 1.2,
        f"{many / 1e6:.0f} MB",
    )
    first = (
        "cargo",
        "run",
        "-q",
        f"--manifest-path={ROOT}/Cargo.toml",
        "--",
        "campaign",
        ROOT / "campaigns/thermostat.yaml",
    )
    own = timed(*first)
    row("`cargo run -- campaign campaigns/thermostat.yaml`, in seconds", "about 1", own, own < 1.5)


def records(
    rows: int, signals: int, noise: float = 0.0, fault: float = 0.0
) -> tuple[Floats, Floats]:
    """Writes a.csv and b.csv: slow waves. The second is a little late, and faulty near its end."""
    rng, t = np.random.default_rng(1), np.arange(rows) * 1e-3
    tables = []
    for name, lag, offset in [("a", 0.0, 0.0), ("b", 0.0025, fault)]:
        waves = [
            np.sin((t - lag) * (1 + 0.3 * k)) + noise * rng.uniform(-1, 1, rows)
            for k in range(signals)
        ]
        tables.append(
            np.column_stack([t, *(wave + offset * (t > t[-1] * 2 / 3) for wave in waves)])
        )
        header = ",".join(["time", *(f"y{k}" for k in range(signals))])
        np.savetxt(f"{name}.csv", tables[-1], fmt="%.9g", delimiter=",", header=header, comments="")
    return tables[0], tables[1]


def compared(tau: float) -> tuple[object, ...]:
    return (HYCONFORM, "compare", "a.csv", "b.csv", f"--tau={tau}", "--epsilon=0.1")


def compare() -> None:
    for noise, kind in [(0.01, "noisy"), (0.0, "smooth")]:
        a, b = records(100_000, 1, noise)
        options = {"outputDirectory": "funnel", "atolx": 0.01, "atoly": 0.1}
        funnel = seconds(partial(pyfunnel.compareAndReport, *a.T, *b.T, **options), 1)
        short = timed(*compared(0.01))
        row(
            f"`compare`, 100,000 {kind} rows: speed, against pyfunnel",
            "≥ 100",
            funnel / short,
            funnel / short >= 100,
            f"{1e3 * short:.0f} ms and {funnel:.1f} s",
        )
    for signals in (1, 8):
        records(1_000_000, signals)
        own, parse = timed(*compared(0.01)), timed(LIMIT, "csv", "a.csv", "b.csv")
        label = f"`compare`, a million rows of {signals}"
        row(
            f"{label}: time, against parsing with the csv crate",
            "≤ 2",
            own / parse,
            own / parse <= 2,
            f"{own:.2f} and {parse:.2f} s",
        )
        ratio = peak_bytes(*compared(0.01)) / (2 * 8 * 1_000_000 * (signals + 1))
        row(f"{label}: memory, against the numbers' size", "≤ 3", ratio, ratio <= 3)
        if signals == 1:
            row("10 × the rows", "≤ 12", own / short, own / short <= 12)


def window() -> None:
    for signals in (1, 8):
        for noise, fault in [(0.0, 0.0), (0.0, 3.0), (0.01, 0.0), (0.01, 3.0)]:
            records(200_000, signals, noise, fault)
            narrow, wide = (timed(*compared(tau), status=int(fault > 0)) for tau in (0.01, 10))
            kind = (
                f"{signals}, {'noisy' if noise else 'smooth'}, {'failing' if fault else 'passing'}"
            )
            row(f"1,000 × the window; signals: {kind}", "≤ 2", wide / narrow, wide / narrow <= 2)


def fmu() -> None:
    for name, inputs in [("Mass_Damper", ["f"]), ("pid", ["u1"])]:
        path = f"{os.environ['HYCONFORM_TEST_FMUS']}/{name}.fmu"
        zipfile.ZipFile(path).extractall(name)
        description = fmpy.read_model_description(name, validate=False)
        signal = np.array([(0.0, 0.0), (0.5, 1.0)], dtype=[(n, float) for n in ["time", *inputs]])
        options = {
            "model_description": description,
            "input": signal,
            "stop_time": 0.5,
            "output_interval": 0.0005,
        }
        peer = seconds(
            partial(
                fmpy.simulate_fmu,
                os.path.abspath(name),
                fmi_type="CoSimulation",
                validate=False,
                **options,
            )
        )
        Path("fmu.yaml").write_text(
            f"spec: {{ fmu: {name} }}\nsut: {{ fmu: {name} }}\nstep: 0.0005\n"
            f"interface: {{ inputs: {{ {inputs[0]}: {{ range: [0, 1] }} }} }}\n"
            "conformance: { tau: 0, epsilon: 1, duration: 0.5 }\nsearch: { strategy: random }"
        )
        # Each test runs it twice. It is held to one core, as FMPy is.
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, [min(cores)])
        own = per_test(Path("fmu.yaml"), 100) / 2
        os.sched_setaffinity(0, cores)
        row(
            f"{name}.fmu, 1,000 steps, isolated: runs a second, against FMPy",
            "≥ 10",
            peer / own,
            peer / own >= 10,
            f"{1 / own:.0f} and {1 / peer:.0f}",
        )


def main() -> None:
    build()
    print("| work | target | ratio | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for part in (campaigns, compare, window, fmu):
            if part.__name__ in sys.argv or not sys.argv[1:]:
                part()


if __name__ == "__main__":
    main()
