"""Finds the examples in a page. As a script, it writes those of docs/python.md that are files."""

import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]


class Example(NamedTuple):
    language: str
    text: str

    def write_if_file(self):
        """An example is a file if its first line is a comment with the name."""
        if name := re.match(r"# ([\w-]+\.(yaml|py))\n", self.text):
            Path(name[1]).write_text(self.text, encoding="utf-8")
        return bool(name)


def examples(page="docs/python.md"):
    blocks = re.findall(r"^```(\w*)\n(.*?)^```$", (ROOT / page).read_text("utf-8"), re.M | re.S)
    return [Example(*block) for block in blocks]


if __name__ == "__main__":
    for example in examples():
        example.write_if_file()
