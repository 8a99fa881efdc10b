"""The class that `python_class.py` times. As a script, it is the same code behind the protocol."""

from __future__ import annotations

import json
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hyconform import Io


class LowPass:
    def reset(self, io: Io) -> None:
        self.y = 0.0
        io.set("y", self.y)

    def step(self, dt: float, io: Io) -> None:
        self.y += dt * (io.input("u") - self.y) / 0.5
        io.set("y", self.y)


def main() -> None:
    """The loop that a user would write, with no class and no `io` to slow it."""
    y = 0.0
    for line in sys.stdin:
        request = json.loads(line)
        if request["op"] == "reset":
            y = 0.0
        else:
            y += request["dt"] * (request["inputs"]["u"] - y) / 0.5
        print(json.dumps({"outputs": {"y": y}}), flush=True)


if __name__ == "__main__":
    main()
