"""Tests a second for one class: in process, in a host, behind the protocol, and by PSY-TaLiRo.

Usage: pip install . && python3 benches/python_class.py

Times are CPU time, with that of child processes. Windows does not report theirs.
"""

import os
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from common import ROOT
from low_pass import LowPass
from staliro import SignalInput, TestOptions, models, signals, staliro
from staliro.optimizers import UniformRandom
from staliro.specifications.banquo import Banquo

import hyconform

ROUNDS = 5
STEP = 0.01
DURATION = 5
POINTS = 8
FORMULA = "always (y <= 1.5)"
CAMPAIGNS: dict[str, dict[str, Any]] = {
    "against a model": {
        "spec": {"model": ROOT / "examples/low-pass-model.yaml"},
        "conformance": {"tau": 0.02, "epsilon": 0.02},
    },
    "against a requirement": {
        "interface": {"inputs": {"u": {"range": [-1, 1]}}, "outputs": ["y"]},
        "requirements": {"bounded": FORMULA},
        "generate": {"signals": {"u": {"shape": "hold", "points": POINTS}}},
    },
}

# Runs so many tests.
Runner = Callable[[int], object]


def ours(file: dict[str, Any], **keywords: Any) -> Runner:
    whole = {"step": STEP, "duration": DURATION, "search": {"strategy": "random"}, **file}
    return lambda tests: hyconform.campaign(
        whole, tests=tests, seed=1, jobs=1, **keywords
    ).assert_pass()


class PlainIo(dict[str, float]):
    """The cheapest `io` that PSY-TaLiRo's user could write."""

    input = dict.__getitem__
    set = dict.__setitem__


class PeerModel(models.Model[Any, None, Any]):
    """The class as PSY-TaLiRo runs it fastest: the input is sampled in one call."""

    def simulate(self, inputs: Any) -> Any:
        times = np.linspace(0, DURATION, round(DURATION / STEP) + 1)
        sut = LowPass()
        io: Any = PlainIo()
        sut.reset(io)
        states = [{"y": io["y"]}]
        for u in inputs.signals["u"].at_times(times[:-1]):
            io["u"] = u
            sut.step(STEP, io)
            states.append({"y": io["y"]})
        return models.Result(times=times, states=states, extra=None)


def psy_taliro(tests: int) -> None:
    held = SignalInput(control_points=[(-1, 1)] * POINTS, factory=signals.piecewise_constant)
    options = TestOptions(tspan=(0, DURATION), signals={"u": held}, iterations=tests, seed=1)
    (run,) = staliro(PeerModel(), Banquo.parse_stl(FORMULA), UniformRandom(), options)
    assert len(run.evaluations) == tests
    assert all(evaluation.cost >= 0.5 for evaluation in run.evaluations)


def rate(run: Runner, tests: int) -> float:
    before = sum(os.times()[:4])
    run(tests)
    return tests / (sum(os.times()[:4]) - before)


def main() -> None:
    os.chdir(Path(__file__).parent)
    print("| judged | driven | tests a second | times the protocol's |\n|---|---|---|---|")
    for judged, file in CAMPAIGNS.items():
        # Each runs for about a second, which makes the start of a process a small part.
        runners = {
            "the process protocol": (
                ours({**file, "sut": {"command": [sys.executable, "low_pass.py"]}}),
                200,
            ),
            "`sut=LowPass`": (ours(file, sut=LowPass), 2000),
            "`python: low_pass:LowPass`": (
                ours({**file, "sut": {"python": "low_pass:LowPass"}}),
                2000,
            ),
        }
        if "requirements" in file:
            runners["PSY-TaLiRo"] = (psy_taliro, 500)
        # They take turns, since a shared machine's speed drifts.
        rounds = [[rate(*runner) for runner in runners.values()] for _ in range(ROUNDS)]
        for column, name in enumerate(runners):
            own = statistics.median(rates[column] for rates in rounds)
            ratio = statistics.median(rates[column] / rates[0] for rates in rounds)
            print(f"| {judged} | {name} | {own:,.0f} | {ratio:.1f} |", flush=True)


if __name__ == "__main__":
    main()
