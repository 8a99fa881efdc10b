"""What the benchmark scripts share."""

import json
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE = ROOT / "target/release"


def build() -> None:
    line = ["cargo", "build", "--quiet", "--release", "--bins", "--examples"]
    subprocess.run(line, cwd=ROOT, check=True)


def first_failure(binary: Path, campaign: Path, *flags: str) -> int | None:
    """The number of the campaign's first test that fails, if any does."""
    with tempfile.TemporaryDirectory() as out:
        line = [str(binary), "campaign", str(campaign), "--json", "--jobs=1", f"--out={out}"]
        ran = subprocess.run([*line, *flags], capture_output=True, text=True)
    assert ran.returncode <= 1, ran.stderr
    found: list[int] = [failure["found_at_test"] for failure in json.loads(ran.stdout)["failures"]]
    return min(found, default=None)
