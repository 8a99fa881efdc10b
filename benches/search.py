"""The search benchmark: tests to the first failure, for each planted fault.

Usage: python3 benches/search.py [auto] [uniform] [annealing]
"""

import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from common import RELEASE, ROOT, build
from ruamel.yaml import YAML
from staliro import Result, TestOptions, costfunc, staliro
from staliro.optimizers import DualAnnealing

SEEDS, BUDGET = 20, 3000
NEVER = BUDGET + 1


class Found(Exception):
    """Ends a search at its first failure."""


class Problem:
    """A campaign as a box of numbers, each from 0 to 1, with our deviation as the cost.

    Signals are held between as many points as the campaign allows. The times of actions are part of
    the box. So are those of the points, unless the campaign fixes the shape: then they are even.
    """

    def __init__(self, path: Path) -> None:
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
        if deviation > 1 or self.tests == NEVER:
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
        return NEVER


def uniform(path: Path, seed: int) -> int:
    problem, rng = Problem(path), np.random.default_rng(seed)
    return problem.count(
        lambda: [problem.deviation(list(rng.random(problem.size))) for _ in range(BUDGET)]
    )


def annealing(path: Path, seed: int) -> int:
    problem = Problem(path)
    box = {f"x{k}": (0.0, 1.0) for k in range(problem.size)}
    options = TestOptions(
        tspan=(0, problem.duration), static_inputs=box, iterations=BUDGET, seed=seed
    )

    def cost(inputs: Any) -> Result[float, None]:
        return Result(1 - problem.deviation([inputs.static[name] for name in box]), None)

    return problem.count(lambda: staliro(costfunc(cost), DualAnnealing(min_cost=0.0), options))


def auto(path: Path, seed: int) -> int:
    with tempfile.TemporaryDirectory() as out:
        # A copy elsewhere, which does not shrink.
        copy = Path(out, "campaign.yaml")
        copy.write_text(
            path.read_text().replace("model: ", f"model: {path.parent}/") + "shrink: { runs: 0 }"
        )
        line = [str(RELEASE / "hyconform"), "campaign", str(copy), "--json", f"--out={out}"]
        ran = subprocess.run([*line, f"--seed={seed}", f"--tests={BUDGET}"], capture_output=True)
    assert ran.returncode <= 1, ran.stderr
    found: list[int] = [failure["found_at_test"] for failure in json.loads(ran.stdout)["failures"]]
    return min(found, default=NEVER)


def counts(search: Callable[[Path, int], int], path: Path) -> list[int]:
    found: list[int] = []
    for seed in range(1, SEEDS + 1):
        # Once over half of a peer's runs have missed, the rest cannot change its median.
        is_settled = search is not auto and found.count(NEVER) > SEEDS // 2
        found.append(NEVER if is_settled else search(path, seed))
    return found


def shown(tests: float) -> str:
    return f"> {BUDGET}" if tests > BUDGET else f"{tests:g}"


def main() -> None:
    build()
    searches = [s for s in (auto, uniform, annealing) if s.__name__ in sys.argv or not sys.argv[1:]]
    print("| fault | " + " | ".join(s.__name__ for s in searches) + " | worst of the first |")
    rows = []
    for path in sorted((ROOT / "campaigns/benchmark/faults").glob("*.yaml")):
        found = [counts(search, path) for search in searches]
        rows.append([statistics.median(runs) for runs in found])
        print(f"| {path.stem} | {' | '.join(map(shown, [*rows[-1], max(found[0])]))} |", flush=True)
    if len(searches) == 3:
        hard = [row for row in rows if row[1] > 100]
        for name, column in [("uniform random", 1), ("DualAnnealing", 2)]:
            ratio = statistics.geometric_mean(row[column] / row[0] for row in hard)
            print(
                f"on the {len(hard)} hard faults, {name} needs at least {ratio:.1f} times as many"
            )


if __name__ == "__main__":
    main()
