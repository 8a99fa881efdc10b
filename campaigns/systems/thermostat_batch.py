"""The thermostat as a batch simulator: thermostat_batch.py INPUT.csv OUTPUT.csv."""

import csv
import sys

from thermostat import Thermostat


def main(input_path: str, output_path: str) -> None:
    with open(input_path, newline="") as file:
        rows = list(csv.DictReader(file))
    room = Thermostat({name: float(rows[0][name]) for name in ("x0", "faulty")})
    with open(output_path, "w", newline="") as file:
        writer = csv.writer(file)
        writer.writerows([["time", "y", "action"], [0, room.temperature, ""]])
        now = 0.0
        for row in rows:
            time = float(row["time"])
            if time > now:
                actions = room.step(time - now) or [""]
                writer.writerows([time, room.temperature, action] for action in actions)
                now = time
            room.take(row["action"])


if __name__ == "__main__":
    main(*sys.argv[1:])
