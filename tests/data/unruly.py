"""A wire, y = u, that misbehaves as its argument says once u is above 5 at t >= 0.3."""

import json
import os
import sys
import time

way = sys.argv[1]
tests = 0
for line in sys.stdin:
    request = json.loads(line)
    y = request["inputs"]["u"]
    tests += request["op"] == "reset"
    if way == "flood":
        sys.stderr.write("x" * 100_000)
    if way == "forgetful":
        y += tests
    if way == "bad-start" and y > 5:
        sys.exit(1)
    if y > 5 and request.get("time", 0) >= 0.3:
        print("last words", file=sys.stderr, flush=True)
        if way == "crash":
            os.abort()
        elif way == "exit":
            sys.exit(0)
        elif way == "hang":
            time.sleep(600)
        elif way == "rubbish":
            print("hello")
        elif way == "nan":
            y = float("nan")
        elif way == "text":
            y = "high"
        elif way == "slip":
            print(json.dumps({"outputs": {"y": y}, "action": "ALARM"}), flush=True)
            continue
        elif way == "mute":
            print('{"outputs": {}}', flush=True)
            continue
        while way == "endless":
            sys.stdout.write("x" * 100_000)
        while way == "babble":
            print(file=sys.stderr)
            print()
    print(json.dumps({"outputs": {"y": y, "note": "ignored"}, "tests": tests}), flush=True)
