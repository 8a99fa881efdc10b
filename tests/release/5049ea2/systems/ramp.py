"""models/ramp.yaml over the process protocol. An argument names a way to misbehave."""

import json
import sys
import time

fault = sys.argv[1] if sys.argv[1:] else None
for line in sys.stdin:
    request, reply = json.loads(line), {"remark": "other keys are ignored"}
    if request["op"] == "reset":
        print("standard error is the log", file=sys.stderr)
        gain, u, x, now = request["parameters"]["gain"], request["inputs"]["u"], 0.0, 0.0
    elif request["op"] == "action":
        assert request["action"] == "CLEAR" and abs(request["time"] - now) < 1e-6
        x = 0.0
    else:
        assert request["op"] == "step" and abs(request["time"] - now) < 1e-6
        u, end = request["inputs"]["u"], now + request["dt"]
        if now < 0.55 <= end:
            reply["events"] = [
                {"time": 0.52, "outputs": {"y": x + gain * u * (0.52 - now)}},
                {"time": 0.55, "outputs": {"y": x + gain * u * (0.55 - now)}, "action": "HALF"},
            ]
        if now < 0.799 <= end and fault != "mute":
            reply["actions"] = ["DONE"]
        x, now = x + gain * u * request["dt"], end
    reply["outputs"] = {"y": x}
    if now > 0.25:
        values = {"nan": float("nan"), "infinity": float("inf"), "null": None}
        reply["outputs"] = {} if fault == "no-output" else {"y": values.get(fault, x)}
        if fault == "boolean":
            reply["outputs"] = {"y": True}
        elif fault == "error":
            reply["error"] = "it broke"
        elif fault == "early" and now < 0.35:
            reply["actions"] = ["DONE"]
        elif fault == "exit":
            sys.exit(1)
        elif fault == "hang":
            time.sleep(60)
    print(json.dumps(reply), flush=True)
