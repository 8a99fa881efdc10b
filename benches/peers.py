"""Runs the peers beside hyconform, and prints the ratios as a table.

Usage: python3 benches/peers.py [thermostat] [campaigns] [compare] [window] [fmu]

It runs the sections that are named, or else all. Times are CPU time, but for work on two cores.
"""

import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import fmpy
import numpy as np
import pyfunnel
import scipy_thermostat
from common import RELEASE, ROOT, build
from scipy_thermostat import Floats

HYCONFORM, LIMIT = RELEASE / "hyconform", RELEASE / "examples/limit"
CAMPAIGNS = ROOT / "benches/campaigns"
ROUNDS = 15

# Does some work, and returns the seconds for one unit of it.
Timer = Callable[[], float]
Clock = Callable[[], float]


class Race(NamedTuple):
    """The medians of two sides' times, and of the ratio of the first to the second."""

    first: float
    second: float
    ratio: float


def race(first: Timer, second: Timer, rounds: int = ROUNDS) -> Race:
    """The sides take turns, since a shared machine's speed drifts by more than the margins here."""
    times = [(first(), second()) for _ in range(rounds)]
    columns = zip(*((a, b, a / b) for a, b in times), strict=True)
    return Race(*map(statistics.median, columns))


def cpu_time() -> float:
    """Of this process, and of the children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def call(work: Callable[[], object], units: int = 1, clock: Clock = cpu_time) -> Timer:
    def timer() -> float:
        start = clock()
        work()
        return (clock() - start) / units

    return timer


def process(*line: object, units: int = 1, status: int = 0, clock: Clock = cpu_time) -> Timer:
    def run() -> None:
        ran = subprocess.run([str(part) for part in line], capture_output=True, text=True)
        assert ran.returncode == status, ran.stdout + ran.stderr

    return call(run, units, clock)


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


def at_least(work: str, target: float, ratio: float, detail: str = "") -> None:
    row(work, f"≥ {target}", ratio, ratio >= target, detail)


def at_most(work: str, target: float, ratio: float, detail: str = "") -> None:
    row(work, f"≤ {target}", ratio, ratio <= target, detail)


def per_test(campaign: Path, tests: int, jobs: int = 1, clock: Clock = cpu_time) -> Timer:
    flags = (f"--tests={tests}", f"--jobs={jobs}")
    return process(HYCONFORM, "campaign", campaign, *flags, units=tests, clock=clock)


def by_hand(model: str, tests: int) -> Timer:
    return process(LIMIT, model, tests, units=tests)


def thermostat() -> None:
    rng = np.random.default_rng(1)
    scipy = call(lambda: [scipy_thermostat.test(rng) for _ in range(40)], 40)
    plain = per_test(CAMPAIGNS / "thermostat.yaml", 10_000)
    with_choices = per_test(CAMPAIGNS / "thermostat-choices.yaml", 5000)
    for label, ours, target in [
        ("thermostat", plain, 300),
        ("the same with choices to search", with_choices, 100),
    ]:
        peer, own, ratio = race(scipy, ours)
        detail = f"{1 / own:.0f} and {1 / peer:.0f}"
        at_least(f"{label}: tests a second, against SciPy", target, ratio, detail)
    own, peer, ratio = race(plain, by_hand("thermostat", 15_000))
    detail = f"{1e6 * own:.0f} and {1e6 * peer:.0f} µs"
    at_most("thermostat: time, against the hand-written loop", 2, ratio, detail)


def campaigns() -> None:
    thermostat = CAMPAIGNS / "thermostat.yaml"
    one_core, two_cores = (per_test(thermostat, 20_000, jobs, time.perf_counter) for jobs in (1, 2))
    at_least("thermostat: two cores, against one", 1.7, race(one_core, two_cores).ratio)
    own, peer, ratio = race(per_test(CAMPAIGNS / "rooms.yaml", 300), by_hand("rooms", 600))
    detail = f"{1e3 * own:.2f} and {1e3 * peer:.2f} ms"
    at_most("ten rooms: time, against the hand-written loop", 3, ratio, detail)
    longer, shorter = (per_test(thermostat, tests) for tests in (10_000, 1000))
    at_most("10 × the tests", 12, 10 * race(longer, shorter).ratio)
    text = thermostat.read_text().replace("../..", str(ROOT))
    for step in ("0.001", "0.0001"):
        Path(f"{step}.yaml").write_text(text.replace("step: 0.01", f"step: {step}"))
    fine, coarse = (per_test(Path(f"{step}.yaml"), 200) for step in ("0.0001", "0.001"))
    at_most("10 × the steps", 12, race(fine, coarse).ratio)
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
    own = statistics.median(process(*first, clock=time.perf_counter)() for _ in range(5))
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


def compare_line(tau: float, name: str = "") -> tuple[object, ...]:
    return (HYCONFORM, "compare", f"a{name}.csv", f"b{name}.csv", f"--tau={tau}", "--epsilon=0.1")


def compare() -> None:
    # The two files are read side by side.
    clock = time.perf_counter
    ours = process(*compare_line(0.01), clock=clock)
    for noise, kind in [(0.01, "noisy"), (0.0, "smooth")]:
        a, b = records(100_000, 1, noise)
        options = {"outputDirectory": "funnel", "atolx": 0.01, "atoly": 0.1}
        funnel = call(partial(pyfunnel.compareAndReport, *a.T, *b.T, **options), clock=clock)
        peer, own, ratio = race(funnel, ours, 3)
        detail = f"{1e3 * own:.0f} ms and {peer:.1f} s"
        at_least(f"`compare`, 100,000 {kind} rows: speed, against pyfunnel", 100, ratio, detail)
    for side in "ab":
        Path(f"{side}.csv").rename(f"{side}-short.csv")
    for signals in (1, 8):
        records(1_000_000, signals)
        label = f"`compare`, a million rows of {signals}"
        own, peer, ratio = race(ours, process(LIMIT, "csv", "a.csv", "b.csv", clock=clock))
        detail = f"{own:.2f} and {peer:.2f} s"
        at_most(f"{label}: time, against parsing with the csv crate", 2, ratio, detail)
        ratio = peak_bytes(*compare_line(0.01)) / (2 * 8 * 1_000_000 * (signals + 1))
        at_most(f"{label}: memory, against the numbers' size", 3, ratio)
        if signals == 1:
            short = process(*compare_line(0.01, "-short"), clock=clock)
            at_most("10 × the rows", 12, race(ours, short).ratio)


def window() -> None:
    for signals in (1, 8):
        for noise, fault in [(0.0, 0.0), (0.0, 3.0), (0.01, 0.0), (0.01, 3.0)]:
            records(200_000, signals, noise, fault)
            wide, narrow = (
                process(*compare_line(tau), status=int(fault > 0)) for tau in (10, 0.01)
            )
            kind = (
                f"{signals}, {'noisy' if noise else 'smooth'}, {'failing' if fault else 'passing'}"
            )
            at_most(f"1,000 × the window; signals: {kind}", 2, race(wide, narrow).ratio)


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
        simulate = call(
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
        peer, test, ratio = race(simulate, per_test(Path("fmu.yaml"), 100))
        os.sched_setaffinity(0, cores)
        label = f"{name}.fmu, 1,000 steps, isolated: runs a second, against FMPy"
        at_least(label, 10, 2 * ratio, f"{2 / test:.0f} and {1 / peer:.0f}")


def main() -> None:
    sections = {own.__name__: own for own in (thermostat, campaigns, compare, window, fmu)}
    names = sys.argv[1:] or list(sections)
    if not set(names) <= set(sections):
        sys.exit(__doc__)
    build()
    print("| work | target | ratio | |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in names:
            sections[name]()


if __name__ == "__main__":
    main()
