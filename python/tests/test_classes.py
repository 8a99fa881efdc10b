"""A class behaves the same in this process and in a host."""

import shutil

import pytest
import systems
from support import LOW_PASS

import hyconform


@pytest.fixture(params=["in process", "hosted"])
def call(request):
    """Calls `campaign` or `replay` with a class of `systems` as the SUT."""
    shutil.copy(systems.__file__, "systems.py")

    def call(function, name, *arguments, file=LOW_PASS):
        if request.param == "in process":
            return function(file, *arguments, sut=getattr(systems, name))
        sut = {**file.get("sut", {}), "python": f"systems:{name}"}
        return function({**file, "sut": sut}, *arguments)

    return call


@pytest.mark.parametrize("name", ["LowPass", "GivingSingle", "GivingMatrix", "GivingMore"])
def test_any_real_number_is_an_output(call, name):
    report = call(hyconform.campaign, name)
    assert (report.verdict, report.tests) == ("pass", 20)


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        ("Silent", "protocol", "it left out the output `y`"),
        ("Returning", "protocol", "it left out the output `y`"),
        ("Misspelling", "protocol", "it gave `Y`, which is no output"),
        ("GivingNone", "protocol", "its output `y` is None, which is not a real number"),
        ("GivingText", "protocol", "not a real number"),
        ("GivingComplex", "protocol", "not a real number"),
        ("GivingTwo", "protocol", "not a real number"),
        ("GivingMasked", "protocol", "not a real number"),
        ("GivingNan", "value", "NaN"),
        ("Exiting", "crash", "SystemExit: 0"),
        ("EmittingTooLate", "protocol", "it put `LATE` at 9"),
    ],
)
def test_a_wrong_answer_fails_at_its_time(call, name, kind, words):
    (failure,) = call(hyconform.replay, name, {}).failures
    assert failure.kind == kind
    assert failure.time == pytest.approx(0.51, abs=0.011)
    assert words in failure.detail


def test_an_exception_is_a_crash_with_its_traceback_and_is_shrunk(call):
    (failure,) = call(hyconform.campaign, "Fragile").failures
    assert (failure.kind, failure.time, failure.flaky) == ("crash", 0.01, False)
    assert failure.case["signals"] == {"u": {"shape": "hold", "points": [[0, 1]]}}
    assert failure.detail.startswith("Traceback (most recent call last):")
    assert 'raise ValueError("too much' in failure.detail
    assert "é" in failure.detail.splitlines()[-1]
    assert "_driver" not in failure.detail


def test_an_exception_in_reset_is_a_crash_too(call):
    (failure,) = call(hyconform.replay, "FailingToReset", {}).failures
    assert (failure.kind, failure.time) == ("crash", 0)


@pytest.mark.parametrize(
    ("name", "error", "words"),
    [
        ("AskingWrongly", hyconform.InputError, "unknown input `U`; did you mean `u`"),
        ("HidingAWrongName", hyconform.InputError, "unknown input `v`"),
        ("AskingForParameter", hyconform.InputError, "parameter `gain`"),
        ("NeedingArguments", hyconform.InputError, "made without arguments.*gain"),
        ("WithoutStep", hyconform.InputError, "`WithoutStep` has no method `step`"),
        ("WithoutDt", hyconform.InputError, r"step\(self, dt, io\)"),
        ("FailingToStart", hyconform.UnavailableError, "OSError: no licence"),
    ],
)
def test_a_class_that_cannot_be_tested_is_an_error(call, name, error, words):
    with pytest.raises(error, match=words):
        call(hyconform.campaign, name)


MIRROR = {
    "sut": {"parameters": {"fixed": 7}},
    "interface": {
        "parameters": {"p": {"range": [0, 10]}},
        "inputs": {"u": {"range": [0, 1]}},
        "outputs": {"clock": {}, "sum": {}, "late": {"type": "boolean"}},
        "actions": {"inputs": ["GO"], "outputs": ["INSIDE", "AFTER"]},
    },
    "step": 0.25,
    "duration": 1,
    "requirements": {"bounded": "always (sum < 20)"},
}


def test_io_gives_and_takes_what_it_does_in_rust(call):
    case = {
        "parameters": {"p": 3},
        "signals": {"u": {"shape": "hold", "points": [[0, 0], [0.5, 1]]}},
        "actions": [[0.25, "GO"]],
    }
    trace = call(hyconform.replay, "Mirror", case, file=MIRROR).sut_trace
    assert list(zip(trace.time, trace["clock"], trace["sum"], trace["action"], strict=True)) == [
        (0, 0, 3, ""),
        (0.25, 0.25, 3, ""),
        (0.25, 102, 3, "GO"),
        (0.5, 0.5, 3, ""),
        (0.625, -1, 4, "INSIDE"),
        (0.75, 0.75, 4, "AFTER"),
        (1, 1, 4, ""),
    ]
    assert trace["late"].tolist() == [False] * 5 + [True] * 2


def test_an_input_action_needs_the_method(call):
    interface = {
        "inputs": {"u": {"range": [0, 1]}},
        "outputs": ["y"],
        "actions": {"inputs": ["GO"]},
    }
    file = {"interface": interface, "step": 0.5, "requirements": {"r": "always[0, 1] (y < 2)"}}
    with pytest.raises(hyconform.InputError, match="`GO`, but has no method `action`"):
        call(hyconform.replay, "LowPass", {"actions": [[0, "GO"]]}, file=file)
