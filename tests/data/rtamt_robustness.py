"""Prints RTAMT's discrete-time robustness at time 0 for each formula of a JSON file."""

import json
import sys
from pathlib import Path

import rtamt

job = json.loads(Path(sys.argv[1]).read_text())
for formula in job["formulas"]:
    specification = rtamt.StlDiscreteTimeOfflineSpecification()
    specification.declare_var("x", "float")
    specification.declare_var("y", "float")
    specification.spec = formula
    specification.parse()
    print(specification.evaluate(job["trace"])[0][1])
