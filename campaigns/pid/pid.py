"""The controller as a process that speaks hyconform's protocol."""

import json
import sys

KP, KI, KD, LIMIT = 1.5, 0.8, 0.1, 10.0


def clamp(value: float) -> float:
    return min(max(value, 0.0), LIMIT)


class Pid:
    def __init__(self) -> None:
        self.integral = 0.0
        self.last_y = 0.0

    def update(self, dt: float, setpoint: float, y: float) -> float:
        error = setpoint - y
        slope = (y - self.last_y) / dt
        self.integral = clamp(self.integral + KI * dt * error)
        self.last_y = y
        return clamp(KP * error + self.integral - KD * slope)


def main() -> None:
    pid = Pid()
    for line in sys.stdin:
        request = json.loads(line)
        if request["op"] == "reset":
            pid = Pid()
            out = 0.0
        else:
            out = pid.update(request["dt"], **request["inputs"])
        print(json.dumps({"outputs": {"out": out}}), flush=True)


if __name__ == "__main__":
    main()
