"""What the tests share."""

import shutil
import subprocess
import sys
import sysconfig
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMMAND = shutil.which("hyconform", path=sysconfig.get_path("scripts"))

LOW_PASS = {
    "spec": {"model": "low-pass-model.yaml"},
    "step": 0.01,
    "conformance": {"tau": 0.02, "epsilon": 0.02, "duration": 1},
    "search": {"tests": 20, "seed": 1},
    "shrink": {"runs": 40},
}


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(textwrap.dedent(text), encoding="utf-8")


def copy_examples():
    for folder in ("campaigns", "include"):
        shutil.copytree(ROOT / folder, folder, ignore=shutil.ignore_patterns("built"))


def run(*line):
    return subprocess.run(line, capture_output=True, encoding="utf-8", errors="replace")


def command(*arguments):
    return run(COMMAND, *arguments)


def python(*arguments):
    return run(sys.executable, *arguments)
