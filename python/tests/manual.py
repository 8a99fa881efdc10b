"""Finds the examples in docs/python.md. As a script, it writes those that are files."""

import re
from pathlib import Path
from typing import NamedTuple

MANUAL = Path(__file__).resolve().parents[2] / "docs/python.md"


class Example(NamedTuple):
    language: str
    text: str

    def write_if_file(self):
        """An example is a file if its first line is a comment with the name."""
        if name := re.match(r"# ([\w-]+\.(yaml|py))\n", self.text):
            Path(name[1]).write_text(self.text, encoding="utf-8")
        return bool(name)


def examples():
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", MANUAL.read_text("utf-8"), re.M | re.S)
    return [Example(*block) for block in blocks]


if __name__ == "__main__":
    for example in examples():
        example.write_if_file()
