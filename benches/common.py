"""What the benchmark scripts share."""

import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RELEASE = ROOT / "target/release"


def build() -> None:
    line = ["cargo", "build", "--quiet", "--release", "--bins", "--examples"]
    subprocess.run(line, cwd=ROOT, check=True)
