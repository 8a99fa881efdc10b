"""Functions on arrays, as batch systems."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from support import LOW_PASS

import hyconform


def exact(inputs):
    y = np.zeros_like(inputs["time"])
    for row, dt in enumerate(np.diff(inputs["time"])):
        y[row + 1] = inputs["u"][row] + (y[row] - inputs["u"][row]) * np.exp(-dt / 0.5)
    return y


def overwriting(inputs):
    y = exact(inputs)
    inputs["time"] *= 1000
    return y


@pytest.mark.parametrize(
    "function",
    [
        exact,
        overwriting,
        lambda inputs: {"y": exact(inputs), "solver": object()},
        lambda inputs: {"time": inputs["time"], "y": exact(inputs)[:, None]},
        lambda inputs: pd.DataFrame({"y": exact(inputs)}, index=inputs["time"]),
    ],
)
def test_outputs_may_come_in_any_table(function):
    assert hyconform.campaign(LOW_PASS, sut=function).deviation < 1e-3


@pytest.mark.parametrize(
    "function",
    [
        lambda time, inputs: exact({"time": time, "u": inputs["u"]}),
        lambda t, u, /: exact({"time": t, "u": u}),
        lambda *, u, time: exact({"time": time, "u": u}),
        lambda time, gain=1, u=None: gain * exact({"time": time, "u": u}),
        lambda time, **inputs: exact({"time": time, **inputs}),
        lambda **inputs: exact(inputs),
        lambda inputs, u=1: u * exact(inputs),
        partial(lambda t, u, time: time * exact({"time": t, "u": u}), time=1),
    ],
)
def test_arguments_get_the_arrays_of_their_names(function):
    assert hyconform.campaign(LOW_PASS, sut=function).deviation < 1e-3


def test_a_failure_can_be_replayed_as_it_is():
    def stuck(u):
        return 0 * u

    (failure,) = hyconform.campaign(LOW_PASS, sut=stuck).failures
    assert hyconform.replay(LOW_PASS, failure, sut=stuck).failures[0].kind == "value"
    assert list(failure) == list(failure.to_dict())


def raising_half_a_pair(inputs):
    raise ValueError("\ud800")


@pytest.mark.parametrize(
    ("function", "kind", "words"),
    [
        (lambda inputs: None, "protocol", "found None"),
        (lambda inputs: {"z": exact(inputs)}, "protocol", "left out the output `y`; its result"),
        (lambda inputs: exact(inputs)[1:], "protocol", "values for"),
        (lambda inputs: {"y": 0.0}, "protocol", "not one value for each row"),
        (lambda inputs: exact(inputs) + 0j, "protocol", "complex"),
        (lambda inputs: exact(inputs) * np.nan, "value", "NaN"),
        (lambda inputs: 1 / 0, "crash", "ZeroDivisionError"),
        (raising_half_a_pair, "crash", r"ValueError: \ud800"),
        (lambda inputs: {"\ud800": exact(inputs)}, "protocol", "not valid Unicode"),
    ],
)
def test_a_wrong_result_fails(function, kind, words):
    (failure,) = hyconform.campaign(LOW_PASS, sut=function).failures
    assert failure.kind == kind
    assert words in failure.detail


def test_a_record_that_ends_early_is_no_pass():
    assert not hyconform.campaign(LOW_PASS, sut=lambda inputs: {"time": [0], "y": [0]})


def test_a_function_gets_parameters_and_actions_and_may_be_the_specification():
    interface = {
        "parameters": {"p": {"range": [0, 9]}},
        "outputs": ["y"],
        "actions": {"inputs": ["GO"]},
    }
    conformance = {"tau": 0, "epsilon": 0, "duration": 1}
    file = {"interface": interface, "step": 0.5, "conformance": conformance}
    seen = []

    def constant(inputs):
        seen.append({name: array.tolist() for name, array in inputs.items()})
        return inputs["p"]

    case = {"parameters": {"p": 4}, "actions": [[0.5, "GO"]]}
    hyconform.replay(file, case, spec=constant, sut=constant).assert_pass()
    assert seen[-1]["time"][:4] == [0, 0.5, 0.5, 1]
    assert seen[-1]["action"][:4] == ["", "GO", "", ""]
    assert set(seen[-1]["p"]) == {4}
