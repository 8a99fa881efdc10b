"""The peers of the search benchmark: uniform random testing, and PSY-TaLiRo's DualAnnealing."""

import json
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from common import RELEASE
from ruamel.yaml import YAML
from staliro import Result, TestOptions, costfunc, staliro
from staliro.optimizers import DualAnnealing


class Found(Exception):
    """Ends a search at its first failure."""


class Problem:
    """A campaign as a box of numbers, each from 0 to 1, with our deviation as the cost.

    Signals are held between as many points as the campaign allows. The times of actions are part of
    the box. So are those of the points, unless the campaign fixes the shape: then they are even.
    """

    def __init__(self, path: Path, budget: int) -> None:
        self.budget = budget
        campaign = YAML(typ="safe").load(path)
        self.model = YAML(typ="safe").load(path.parent / campaign["spec"]["model"])
        self.limits = campaign.get("generate", {})
        self.duration = campaign["conformance"]["duration"]
        self.judge = subprocess.Popen(
            [RELEASE / "examples/score", path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.size = self.tests = 0
        self.case([0.0] * 10_000)

    def case(self, box: Sequence[float]) -> dict[str, Any]:
        self.size = 0

        def take(low: float, high: float) -> float:
            self.size += 1
            return min(low + float(box[self.size - 1]) * (high - low), high)

        declared = self.model.get("parameters", {}).items()
        parameters = {name: take(*p["range"]) for name, p in declared if isinstance(p, dict)}
        signals = {}
        for name, variable in self.model.get("inputs", {}).items():
            limits = self.limits.get("signals", {}).get(name, {})
            count = limits.get("points", 8)
            times = [
                self.duration * k / count if k == 0 or "shape" in limits else take(0, self.duration)
                for k in range(count)
            ]
            signals[name] = {"points": [[t, take(*variable["range"])] for t in sorted(times)]}
        actions = [
            [take(0, self.duration), name]
            for name in self.model.get("actions", {}).get("inputs", [])
            for _ in range(self.limits.get("actions", {}).get(name, {}).get("max_count", 8))
        ]
        return {"parameters": parameters, "signals": signals, "actions": actions}

    def deviation(self, box: Sequence[float]) -> float:
        assert self.judge.stdin and self.judge.stdout
        print(json.dumps(self.case(box)), file=self.judge.stdin, flush=True)
        deviation = float(self.judge.stdout.readline())
        self.tests += 1
        if deviation > 1 or self.tests > self.budget:
            raise Found
        return deviation

    def count(self, search: Callable[[], object]) -> int:
        self.tests = 0
        try:
            search()
        except Found:
            return self.tests
        finally:
            self.judge.communicate()
        return self.budget + 1


def uniform(path: Path, seed: int, budget: int) -> int:
    problem, rng = Problem(path, budget), np.random.default_rng(seed)
    return problem.count(
        lambda: [problem.deviation(list(rng.random(problem.size))) for _ in range(budget)]
    )


def annealing(path: Path, seed: int, budget: int) -> int:
    problem = Problem(path, budget)
    box = {f"x{k}": (0.0, 1.0) for k in range(problem.size)}
    options = TestOptions(
        tspan=(0, problem.duration), static_inputs=box, iterations=budget, seed=seed
    )

    def cost(inputs: Any) -> Result[float, None]:
        return Result(1 - problem.deviation([inputs.static[name] for name in box]), None)

    return problem.count(lambda: staliro(costfunc(cost), DualAnnealing(min_cost=0.0), options))
