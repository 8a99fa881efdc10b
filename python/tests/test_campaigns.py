import functools
import html
import json
import math
import re
import threading
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
from support import LOW_PASS, copy_examples, python, write
from systems import Fragile, LowPass

import hyconform

INTERFACE = {"inputs": {"u": {"range": [-1, 1]}}, "outputs": ["y"]}


class Offset(LowPass):
    def __init__(self, offset=0.5):
        self.offset = offset

    def report(self, io):
        io.set("y", self.y + self.offset * (io.input("u") > 0.5))


def test_keywords_are_the_flags():
    report = hyconform.campaign(
        Path("low-pass.yaml"), sut=LowPass, seed=0, tests=np.int64(6), shard="1/2", degree=[0, 0.5]
    )
    assert (report.seed, report.tests, report.origin.shard.count) == (0, 3, 2)
    assert [point.tau for point in report.degree.curve] == [0, 0.5]
    for time in (0.01, "10ms", timedelta(milliseconds=10)):
        assert hyconform.campaign(LOW_PASS, sut=LowPass, time=time).origin.tests is None
    report = hyconform.campaign(LOW_PASS, sut=Offset, keep_going=True, strategy="random")
    assert report.tests == 20
    assert report.failures[0].occurrences > 1


def test_nothing_is_written_unless_asked_for():
    before = set(Path().iterdir())
    assert not hyconform.campaign(LOW_PASS, sut=Offset)
    assert set(Path().iterdir()) == before


def test_a_report_has_the_keys_of_its_saved_json():
    report = hyconform.campaign(LOW_PASS, sut=Fragile, out="out")
    saved = json.loads(Path("out/report.json").read_text("utf-8"))
    assert report.to_dict() == saved
    assert all(hasattr(report, key) for key in saved)
    assert all(hasattr(report.failures[0], key) for key in saved["failures"][0])
    assert (saved["deviation"], report.deviation) == (None, math.inf)
    assert (report.notes, report.degree, report.interrupted) == ([], None, False)
    with pytest.raises(AttributeError):
        _ = report.verdcit


def test_an_error_removes_the_last_report():
    hyconform.campaign(LOW_PASS, sut=LowPass, out="out").assert_pass()
    with pytest.raises(hyconform.InputError):
        hyconform.campaign(LOW_PASS, sut=3, out="out")
    assert not Path("out/report.json").exists()


def test_a_notebook_gets_the_page_in_a_frame():
    frame = hyconform.campaign(LOW_PASS, sut=Offset, out="out")._repr_html_()
    page = re.fullmatch(r'<iframe [^<>]* srcdoc="([^"<]*)"></iframe>', frame)[1]
    assert html.unescape(page) == Path("out/report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("file", "sut", "out"),
    [
        ("low-pass.yaml", Offset, None),
        (LOW_PASS, functools.partial(Offset, offset=0.25), "out"),
        (LOW_PASS, lambda: Offset(0.75), None),
    ],
)
def test_the_call_that_is_shown_replays_the_failure(file, sut, out):
    (failure,) = hyconform.campaign(file, sut=sut, out=out).failures
    again = eval(failure.replay)
    assert again.failures[0].message == failure.message
    assert again.sut_trace == failure.sut_trace
    assert again.to_pandas()["y"].max() > again.spec_trace["y"].max()


def test_pytest_shows_the_shrunk_case_and_the_replay():
    write(
        "test_own.py",
        """
        import hyconform

        class Stuck:
            def reset(self, io): io.set("y", 0)
            def step(self, dt, io): io.set("y", 0)

        def test_it():
            hyconform.campaign("low-pass.yaml", sut=Stuck).assert_pass()
        """,
    )
    shown = python("-m", "pytest", "test_own.py").stdout
    assert re.search(r"shrunk in \d+ runs to: u = -?1;", shown), shown
    assert "_report.py" not in shown
    call = re.search(r"replay: (hyconform.replay\(.*sut=Stuck\))", shown)[1]
    replayed = python("-c", f"from test_own import *; print({call}.verdict)")
    assert replayed.stdout == "fail\n", replayed.stderr


def test_inconclusive_is_no_pass():
    file = {"interface": INTERFACE, "step": 0.1, "duration": 1}
    file["requirements"] = {"later": "eventually[5, 6] (y < 9)"}
    with pytest.warns(hyconform.HyconformWarning):
        report = hyconform.campaign(file, sut=LowPass, tests=2)
    assert not report
    with pytest.raises(AssertionError, match="INCONCLUSIVE"):
        report.assert_pass()


def test_a_class_may_be_the_specification():
    file = {**LOW_PASS, "spec": None, "interface": INTERFACE}
    hyconform.campaign(file, spec=LowPass, sut=lambda: Offset(0)).assert_pass()
    assert hyconform.campaign(file, spec=LowPass, sut=Offset).failures[0].signal == "y"
    with pytest.raises(hyconform.UnavailableError, match="ValueError: too much"):
        hyconform.campaign(file, spec=Fragile, sut=LowPass)


def test_a_class_runs_on_the_calling_thread_alone():
    threads = set()

    class Watched(Offset):
        def step(self, dt, io):
            threads.add(threading.get_ident())
            super().step(dt, io)

    caller = threading.Thread(target=lambda: hyconform.campaign(LOW_PASS, sut=Watched, jobs=4))
    caller.start()
    caller.join()
    assert threads == {caller.ident}


def test_pytest_s_outcomes_end_the_campaign():
    class Skipping(LowPass):
        def step(self, dt, io):
            pytest.skip("no hardware")

    with pytest.raises(pytest.skip.Exception):
        hyconform.campaign(LOW_PASS, sut=Skipping)


@pytest.mark.parametrize(
    ("file", "keywords", "words"),
    [
        ("absent.yaml", {}, "absent.yaml: cannot read"),
        (3, {}, "campaign: expected a path, found 3"),
        ({**LOW_PASS, "stpe": 1}, {}, "^campaign: .*`stpe`; did you mean `step`"),
        ({**LOW_PASS, "step": math.nan}, {}, "^campaign: step: "),
        ({**LOW_PASS, "sut": LowPass}, {}, "by the keyword `sut`"),
        (LOW_PASS, {}, "the key `sut` is missing"),
        (LOW_PASS, {"sut": LowPass()}, "give the class `LowPass`"),
        (LOW_PASS, {"sut": lambda a, b: a}, "`a` and `b` are not among: time, u"),
        ({**LOW_PASS, "step": "\ud800"}, {}, "not valid Unicode"),
        (LOW_PASS, {"parts": {"\ud800": dict}}, "not valid Unicode"),
        (LOW_PASS, {"out": "\ud800"}, "not valid Unicode"),
        (LOW_PASS, {"sut": LowPass, "seed": -1}, "--seed"),
        (LOW_PASS, {"sut": LowPass, "tests": [1, 2]}, "tests: expected one value"),
        (LOW_PASS, {"sut": LowPass, "strategy": "best"}, "--strategy"),
        (LOW_PASS, {"sut": LowPass, "parts": {"p": LowPass}}, "has no part `p`"),
        (LOW_PASS, {"parts": {"p": lambda inputs: inputs}}, "cannot be in a loop"),
    ],
)
def test_a_wrong_set_up_raises_our_own_error(file, keywords, words):
    with pytest.raises(hyconform.InputError, match=words):
        hyconform.campaign(file, **keywords)


@pytest.mark.parametrize("kind", ["library", "fmu"])
def test_isolated_native_code_runs_from_python(kind):
    copy_examples()
    hyconform.campaign(f"campaigns/systems/{kind}.yaml", tests=10, jobs=2).assert_pass()
    assert hyconform.campaign(f"campaigns/systems/{kind}-faulty.yaml").verdict == "fail"


def test_a_crash_of_isolated_code_is_a_verdict():
    copy_examples()
    source = Path("campaigns/systems/thermostat.c")
    pattern = r"(hyconform_step\([^)]*\)\s*\{)"
    source.write_text(re.sub(pattern, r"\1 *(volatile int *)0 = 1;", source.read_text()))
    assert hyconform.replay("campaigns/systems/library.yaml", {}).failures[0].kind == "crash"
