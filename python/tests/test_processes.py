"""The command, Ctrl-C and Dask, each in a process of its own."""

import inspect
import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support import COMMAND, LOW_PASS, ROOT, command, python, run, write

import hyconform
from hyconform._arguments import Reading

HANGING = """
import time
from pathlib import Path

class Sleeping:
    def reset(self, io):
        io.set("y", 0)

    def step(self, dt, io):
        Path("started").touch()
        time.sleep(1000)

class Spinning(Sleeping):
    def step(self, dt, io):
        Path("started").touch()
        while True:
            pass

class Stuck(Sleeping):
    def step(self, dt, io):
        io.set("y", 0)
"""
HOSTED = {"python": "hanging:Sleeping", "timeout": "1000s"}
INTERFACE = {"inputs": {"u": {"range": [0, 1]}}, "outputs": ["y"]}


def test_the_command_has_the_package_s_version_and_its_statuses():
    assert command("--version").stdout == f"hyconform {hyconform.__version__}\n"
    assert python("-m", "hyconform", "campaign", "absent.yaml").returncode == 2


@pytest.mark.parametrize("program", [[COMMAND], [sys.executable, "-m", "hyconform"]])
def test_the_replay_command_that_is_shown_works(program):
    write("here/hanging.py", HANGING)
    file = {**LOW_PASS, "spec": {"model": "../low-pass-model.yaml"}}
    write("here/c.yaml", json.dumps({**file, "sut": {"python": "hanging:Stuck"}}))
    (failure,) = json.loads(run(*program, "campaign", "here/c.yaml", "--json").stdout)["failures"]
    replayed = subprocess.run(failure["replay"], shell=True, capture_output=True)
    assert replayed.returncode == 1
    assert failure["message"].encode() in replayed.stdout


@pytest.mark.parametrize("name", ["campaign", "replay", "compare", "monitor", "simulate"])
def test_every_flag_is_a_keyword(name):
    flags = re.findall(r"^ +(?:-\w, )?--([\w-]+)", command(name, "--help").stdout, re.M)
    keywords = set(inspect.signature(getattr(hyconform, name)).parameters)
    if "reading" in keywords:
        keywords |= Reading.__optional_keys__
    assert {flag.replace("-", "_") for flag in flags} - keywords == {"help", "json"}


def test_importing_the_package_imports_no_large_one():
    ran = python("-c", "import sys, hyconform; print({'numpy', 'pandas'} & set(sys.modules))")
    assert ran.stdout == "set()\n"


@pytest.mark.parametrize(
    "call",
    [
        f"campaign({LOW_PASS}, sut=Sleeping)",
        f"campaign({LOW_PASS}, sut=Spinning)",
        f"campaign({LOW_PASS}, sut=lambda inputs: Sleeping().step(0, None))",
        f"campaign({LOW_PASS | {'sut': HOSTED}})",
        f"campaign({LOW_PASS | {'spec': HOSTED, 'interface': INTERFACE}}, sut=Stuck)",
    ],
    ids=["sleeping", "spinning", "function", "hosted", "hosted beside a class"],
)
def test_ctrl_c_raises_at_once_and_leaves_the_package_working(call):
    write("hanging.py", HANGING)
    script = f"""
        import os, signal, sys, threading
        from hanging import *
        from hyconform import campaign

        def press():
            while not Path("started").exists():
                time.sleep(0.01)
            if sys.platform == "win32":
                signal.raise_signal(signal.SIGINT)
            else:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=press, daemon=True).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(campaign({LOW_PASS | {"sut": {"python": "hanging:Stuck"}}}).failures[0].kind)
    """
    write("script.py", script)
    ran = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=100)
    assert (ran.stdout, ran.stderr) == ("value\n", "")


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
def test_ctrl_c_stops_the_command_with_a_report():
    write("hanging.py", HANGING)
    write("c.yaml", json.dumps({**LOW_PASS, "sut": HOSTED}))
    with subprocess.Popen([COMMAND, "campaign", "c.yaml", "--json"], stdout=subprocess.PIPE) as ran:
        while not Path("started").exists():
            with pytest.raises(subprocess.TimeoutExpired):
                ran.wait(0.05)
        ran.send_signal(signal.SIGINT)
        assert json.load(ran.stdout)["interrupted"]
    assert ran.returncode == 3


@pytest.mark.parametrize("driver", [["-m", "hyconform.dask"], [ROOT / "python/hyconform_dask.py"]])
def test_the_dask_driver_runs_from_the_package_and_as_a_script(driver):
    write("c.yaml", json.dumps({**LOW_PASS, "sut": LOW_PASS["spec"]}))
    ran = python(*driver, "c.yaml", "--shards=2", "--rounds=1", "--json")
    assert ran.returncode == 0, ran.stderr
    assert json.loads(ran.stdout)["tests"] == 20


def test_the_dask_driver_prints_utf8_whatever_the_encoding_of_its_output(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    write("hanging.py", HANGING)
    write("τ.yaml", json.dumps({**LOW_PASS, "sut": {"python": "hanging:Stuck"}}))
    ran = python("-m", "hyconform.dask", "τ.yaml", "--shards=1", "--rounds=1")
    assert ran.returncode == 1
    assert "τ.yaml" in ran.stdout, ran.stderr
