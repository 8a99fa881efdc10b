"""simple-pid, from PyPI, in a closed loop against requirements."""

import shutil

import pytest
from simple_pid import PID
from support import copy_examples

import hyconform


class Controller:
    def reset(self, io):
        self.pid = PID(1.5, 0.8, 0.1, sample_time=None, output_limits=(0, 10))
        io.set("out", 0)

    def step(self, dt, io):
        self.pid.setpoint = io.input("setpoint")
        io.set("out", self.pid(io.input("y"), dt=dt))


class WindingUp(Controller):
    """It limits the output itself, so nothing limits the integral."""

    def step(self, dt, io):
        self.pid.output_limits = (None, None)
        self.pid.setpoint = io.input("setpoint")
        io.set("out", min(max(self.pid(io.input("y"), dt=dt), 0), 10))


def loop(**control):
    part = {"period": 0.1, "immediate": True, **control}
    steady = "time >= 10 and historically[0, 10] (setpoint == prev(setpoint))"
    return {
        "sut": {"model": "campaigns/pid/loop.yaml", "parts": {"control": part}},
        "step": 0.05,
        "duration": 30,
        "requirements": {
            "overshoot": "always (y < 9.6)",
            "settling": f"always ({steady} -> abs(y - setpoint) < 0.2)",
        },
        "generate": {"signals": {"setpoint": {"shape": "hold", "points": 3}}},
        "search": {"tests": 40, "seed": 1},
    }


@pytest.fixture(autouse=True)
def examples(scratch_folder):
    copy_examples()


def test_it_meets_the_requirements():
    report = hyconform.campaign(loop(), parts={"control": Controller})
    report.assert_pass()
    assert [result.vacuous for result in report.requirements] == [False, False]


def test_it_meets_them_just_so_in_a_host():
    shutil.copy(__file__, "controllers.py")
    shutil.copy(__file__.replace("test_simple_pid", "support"), "support.py")
    hosted = hyconform.campaign(loop(python="controllers:Controller"), tests=10)
    own = hyconform.campaign(loop(), parts={"control": Controller}, tests=10)
    assert hosted.to_dict()["requirements"] == own.to_dict()["requirements"]


def test_wind_up_is_found_and_replays():
    failure = hyconform.campaign(loop(), parts={"control": WindingUp}).failures[0]
    assert failure.requirement == "overshoot"
    assert eval(failure.replay).sut_trace["y"].max() >= 9.6
