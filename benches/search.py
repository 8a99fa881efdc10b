"""The search benchmark: tests to the first failure, for each planted fault.

It prints a Markdown table of medians for the campaigns in FOLDER/faults. A fault is hard for
another search if that needs a median of over 100 tests.
"""

import argparse
import shutil
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from common import RELEASE, ROOT, build, first_failure

HARD = 100

# Given a campaign, a seed and a budget: the tests to the first failure, or the budget and one more.
Search = Callable[[Path, int, int], int]


def hyconform(binary: Path, strategy: str, path: Path, seed: int, budget: int) -> int:
    flags = [f"--strategy={strategy}", f"--seed={seed}", f"--tests={budget}"]
    return first_failure(binary, path, *flags) or budget + 1


def copy_of_faults(folder: Path, scratch: Path) -> list[Path]:
    """Copies of a folder's campaigns that do not shrink, and build outside the project."""
    for needed in ("campaigns", "include"):
        shutil.copytree(ROOT / needed, scratch / needed)
    copy = scratch / (folder.relative_to(ROOT) if folder.is_relative_to(ROOT) else "other")
    shutil.copytree(folder, copy, dirs_exist_ok=True)
    (copy / "build").mkdir(exist_ok=True)
    paths = sorted(copy.glob("faults/*.yaml"))
    for path in paths:
        path.write_text(path.read_text() + "\nshrink: { runs: 0 }\n")
    return paths


def counts(search: Search, path: Path, seeds: int, budget: int) -> list[int]:
    found: list[int] = []
    for seed in range(1, seeds + 1):
        # Once over half of the runs have missed, the rest cannot change the median.
        is_settled = found.count(budget + 1) > seeds // 2
        found.append(budget + 1 if is_settled else search(path, seed, budget))
    return found


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "campaigns/benchmark")
    parser.add_argument("--baseline", type=Path, help="compare with this binary's `random`")
    parser.add_argument("--peers", action="store_true", help="compare with uniform and annealing")
    parser.add_argument("--binary", type=Path, help="use this binary, and build none")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--tests", type=int, default=3000, help="the budget of each run")
    return parser.parse_args()


def other_searches(options: argparse.Namespace) -> dict[str, Search]:
    others: dict[str, Search] = {}
    if options.baseline:
        others["baseline's `random`"] = partial(hyconform, options.baseline, "random")
    if options.peers:
        # Only these need packages from outside the standard library.
        import search_peers

        others |= {"uniform": search_peers.uniform, "annealing": search_peers.annealing}
    return others


def print_ratio(name: str, medians: list[tuple[float, float]]) -> None:
    """`medians` has those of `auto` and of the other search, for each fault."""
    ratios = [other / ours for ours, other in medians if other > HARD]
    if ratios:
        print(
            f"On the {len(ratios)} faults that are hard for it, {name} needs at least "
            f"{statistics.geometric_mean(ratios):.1f} times as many tests, and fewer on "
            f"{sum(ratio < 1 for ratio in ratios)}."
        )
    overall = statistics.geometric_mean(other / ours for ours, other in medians)
    print(f"On all {len(medians)}, {name} needs {overall:.1f} times as many.")


def main() -> None:
    options = arguments()
    if not options.binary:
        build()
    auto = partial(hyconform, options.binary or RELEASE / "hyconform", "auto")
    others = other_searches(options)

    def shown(tests: float) -> str:
        return f"> {options.tests}" if tests > options.tests else f"{tests:g}"

    print("| " + " | ".join(["fault", "`auto`", "its worst seed", *others]) + " |")
    print("|---" * (3 + len(others)) + "|")
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for path in copy_of_faults(options.folder.resolve(), Path(scratch)):
            searches: list[Search] = [auto, *others.values()]
            found = [counts(search, path, options.seeds, options.tests) for search in searches]
            medians = [statistics.median(runs) for runs in found]
            cells = map(shown, [medians[0], max(found[0]), *medians[1:]])
            print(f"| {path.stem} | {' | '.join(cells)} |", flush=True)
            rows.append(medians)
    overall = statistics.geometric_mean(row[0] for row in rows)
    print(f"\nThe geometric mean of `auto` is {overall:.1f} tests.")
    for column, name in enumerate(others, start=1):
        print_ratio(name, [(row[0], row[column]) for row in rows])


if __name__ == "__main__":
    main()
