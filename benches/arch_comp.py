"""Tests to the first violation of a requirement, as ARCH-COMP's falsification track counts them.

Usage: python3 benches/arch_comp.py [--others] [--trials N] [--binary PATH] [NAME ...]
"""

import argparse
import statistics
import tempfile
from pathlib import Path

from common import RELEASE, ROOT, build, first_failure

BUDGET = 300
# The search was tuned on lower seeds.
FIRST_SEED = 5001
# The least mean of any tool on either instance, in the ARCH-COMP 2019 falsification report. No tool
# violated CC4 reliably, and CCx came later.
BEST = {
    "AT1": 11,
    "AT2": 2,
    "AT51": 7,
    "AT52": 2.7,
    "AT53": 2.5,
    "AT54": 3,
    "AT6a": 76,
    "AT6b": 82,
    "AT6c": 94,
    "CC1": 3,
    "CC2": 1,
    "CC3": 3,
    "CC5": 43,
}


def trial(binary: Path, path: Path, seed: int) -> int | None:
    """The number of the first test that fails, if any does."""
    with tempfile.TemporaryDirectory() as scratch:
        # A copy elsewhere, which does not shrink.
        copy = Path(scratch, "campaign.yaml")
        text = path.read_text().replace("model: ", f"model: {path.parent}/")
        copy.write_text(text + "shrink: { runs: 0 }")
        return first_failure(binary, copy, f"--seed={seed}", f"--tests={BUDGET}")


def print_table(binary: Path, folder: Path, names: list[str], seeds: range) -> None:
    print(f"\n| {folder.name} | violated | mean | median | most | best published |")
    ratios = []
    for path in sorted(folder.glob("*.yaml")):
        if names and path.stem not in names:
            continue
        trials = [trial(binary, path, seed) for seed in seeds]
        # As in the competition, the figures are those of the trials that found a violation.
        found = [tests for tests in trials if tests is not None]
        cells = [path.stem, f"{len(found)} of {len(seeds)}"]
        if found:
            mean = statistics.mean(found)
            cells += [f"{mean:.1f}", f"{statistics.median(found):g}", str(max(found))]
            if path.stem in BEST:
                cells.append(str(BEST[path.stem]))
                ratios.append(mean / BEST[path.stem])
        print(f"| {' | '.join(cells)} |", flush=True)
    if ratios:
        ratio = statistics.geometric_mean(ratios)
        print(f"our mean over the best, as the geometric mean of {len(ratios)} rows: {ratio:.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the campaigns with these names")
    parser.add_argument("--others", action="store_true", help="our own problems, not ARCH-COMP's")
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--binary", type=Path, help="measure this one, and build nothing")
    options = parser.parse_args()
    if options.binary is None:
        build()
    binary = options.binary or RELEASE / "hyconform"
    instances = sorted((ROOT / "campaigns/arch-comp").iterdir())
    seeds = range(FIRST_SEED, FIRST_SEED + options.trials)
    for folder in [ROOT / "campaigns/benchmark/requirements"] if options.others else instances:
        print_table(binary, folder, options.names, seeds)


if __name__ == "__main__":
    main()
