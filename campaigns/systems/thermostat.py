"""The thermostat as a process that speaks hyconform's protocol: one JSON object a line."""

import json
import sys
from typing import Any


class Thermostat:
    """A sampled controller, and the room that it heats."""

    def __init__(self, parameters: dict[str, float]) -> None:
        self.temperature = parameters.get("x0", 5.0)
        self.faulty = bool(parameters.get("faulty"))
        self.heating = True

    def step(self, dt: float) -> list[str]:
        """Advance by dt, and return the output actions."""
        self.temperature += dt * ((20.0 if self.heating else 0.0) - self.temperature)
        if self.heating and self.temperature >= 18.1:
            self.heating = False
            return ["OFF"]
        return []

    def take(self, action: str) -> None:
        """The planted fault: a very low reading is taken for a dead sensor."""
        if action == "ON" and not (self.faulty and self.temperature < 0.25):
            self.heating = True


def main() -> None:
    for line in sys.stdin:
        request: dict[str, Any] = json.loads(line)
        actions = []
        if request["op"] == "reset":
            room = Thermostat(request["parameters"])
        elif request["op"] == "step":
            actions = room.step(request["dt"])
        else:
            room.take(request["action"])
        print(json.dumps({"outputs": {"y": room.temperature}, "actions": actions}), flush=True)


if __name__ == "__main__":
    main()
