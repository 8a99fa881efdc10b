"""Arrays and data frames, in and out."""

import math
import tracemalloc
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import ROOT, write

import hyconform

TIME = np.arange(4.0)
RAMP = {"time": TIME, "y": TIME}
START = pd.Timestamp("2024-03-01 12:00:00.5")


def deviation(reference, test, **keywords):
    return hyconform.compare(reference, test, **{"tau": 0, "epsilon": 1, **keywords}).deviation


@pytest.mark.parametrize(
    "table",
    [
        {"time": [0, 1, 2, 3], "y": (0, 1, 2, 5)},
        {"Time": TIME.astype(np.float32), "y": np.array([0, 1, 2, 5], np.uint8)},
        {"time": TIME.astype(">f8"), "y": np.array([5.0, 9, 2, 9, 1, 9, 0])[::-2]},
        {"time": TIME, "y": np.array([[0], [1], [2], [5]])},
        np.array([(0, t, y) for t, y in enumerate([0, 1, 2, 5])], "u1,f8,f8").view(
            [("pad", "u1"), ("time", "f8"), ("y", "f8")]
        ),
        pd.DataFrame({"y": pd.array([0, 1, 2, 5], "Int64"), "time": TIME}, index=[9, 8, 7, 6]),
        pd.DataFrame({"y": [0, 1, 2, 5]}, index=TIME),
        pd.DataFrame({"time": [0, 1, 2, 3], "y": [0, 1, 2, 5]}).set_index("time"),
        pd.DataFrame({"y": [0, 1, 2, 5]}, index=pd.to_timedelta(1000 * TIME, "ms")),
        {"time": [timedelta(seconds=s) for s in range(4)], "y": [0, 1, 2, 5]},
    ],
)
def test_a_table_may_have_any_layout(table):
    assert deviation(RAMP, table) == 2


def test_dates_are_put_on_one_clock():
    dates = START + pd.to_timedelta(TIME, "s")
    reference = pd.DataFrame({"y": TIME}, index=dates)
    in_zone = pd.DataFrame({"time": dates.tz_localize(UTC).tz_convert("Asia/Tokyo"), "y": TIME})
    objects = {"time": [date.to_pydatetime().replace(tzinfo=UTC) for date in dates], "y": TIME}
    reference.to_csv("dates.csv", index_label="time")
    for same in (in_zone, objects, "dates.csv", hyconform.read("dates.csv")):
        assert deviation(reference, same) == 0
    later = reference.shift(freq="250ms")
    assert deviation(reference, later, overlap=True) == pytest.approx(0.25)
    assert deviation(hyconform.read("dates.csv"), later, overlap=True) == pytest.approx(0.25)
    assert deviation(reference, later, align_starts=True) == 0


def test_nanoseconds_since_1970_keep_their_digits():
    times = 1_700_000_000_000_000_001 + np.arange(4)
    reference = {"time": times, "y": TIME}
    assert deviation(reference, {"time": times + 1, "y": TIME}, overlap=True) == 1


def test_the_reading_keywords_apply_to_tables():
    assert deviation(RAMP, {"t": 1000 * TIME, "y": TIME}, **UNITS) == 0


UNITS = {"time_column": ("time", "t"), "time_unit": ("s", "ms")}


@pytest.mark.parametrize(
    "values",
    [
        [0, np.nan, 2, 3],
        [0, None, 2, 3],
        pd.array([0, None, 2, 3], "Int64"),
        np.ma.array(TIME, mask=[0, 1, 0, 0]),
    ],
)
def test_a_missing_value_is_nan_and_fails(values):
    (failure,) = hyconform.compare(RAMP, {"time": TIME, "y": values}, tau=0, epsilon=9).failures
    assert (failure.time, failure.deviation) == (1, math.inf)


@pytest.mark.parametrize(
    ("same", "other"),
    [
        (np.array([True, False, False, True]), [True, False, True, True]),
        (pd.array([True, False, False, True], "boolean"), [True, False, True, True]),
        (pd.Categorical(["b", "a", "a", "b"]), np.array(["b", "a", "b", "b"])),
    ],
)
def test_states_must_be_equal_whatever_epsilon_is(same, other):
    reference = pd.DataFrame({"time": TIME, "s": same})
    assert deviation(reference, {"time": TIME, "s": list(same)}, epsilon=9) == 0
    report = hyconform.compare(reference, {"time": TIME, "s": other}, tau=0, epsilon=9)
    assert report.failures[0].time == 2


def test_a_column_of_actions_is_judged():
    reference = pd.DataFrame({**RAMP, "action": [None, "OFF", np.nan, ""]})
    late = {**RAMP, "action": ["", "", "OFF", ""]}
    never = pd.DataFrame({**RAMP, "action": np.nan})
    assert hyconform.compare(reference, late, tau=1, epsilon=1)
    assert hyconform.compare(reference, never, tau=1, epsilon=1).failures[0].action == "OFF"
    assert hyconform.monitor(late, "eventually[2, 3] OFF")
    assert not hyconform.monitor(reference, "eventually[2, 3] OFF")


def test_signals_are_picked_as_in_files():
    reference = {**RAMP, "v": np.ones((4, 2)), "when": [datetime.now()] * 4}
    test = {"time": TIME, "a=b": TIME + 3, "v[1]": [1] * 4, "v[2]": [1.5] * 4}
    assert deviation(reference, test, signal={"y": "a=b"}) == 3
    assert deviation(reference, test, ignore=["y", "when"]) == 0.5
    assert deviation(reference, test, signal="v*", epsilon={"v[1]": 0, "v[2]": 2}) == 0.25
    assert hyconform.monitor(reference, "always (y < 4)").requirements[0].robustness == 1


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (None, "expected a dict of arrays or a data frame, found None"),
        (pd.DataFrame({"y": TIME}), "no column `time`"),
        ({"time": [], "y": []}, "at least one row"),
        ({"time": [0, 2, 1, 3], "y": TIME}, "row 2: the time goes back"),
        ({"time": [0, np.nan, 2, 3], "y": TIME}, "row 1: the time is NaN"),
        ({"time": list("abcd"), "y": TIME}, "'a' in row 0, which is no time"),
        ({"time": pd.to_datetime([START, None]), "y": [0, 1]}, "NaT in row 1"),
        ({"time": TIME, "y": [1]}, "`y` has 1 value for 4 times"),
        ({"time": TIME, "y": TIME + 1j}, "`y` holds complex128"),
        ({"time": TIME, "y": [0, "a", 2, 3]}, "`y` is not all numbers or all text"),
        ({"time": TIME, "y": [[0], [1, 2], [], []]}, "`y` is no array"),
        ({"time": TIME, "y": np.full(4, 2**60 + 1)}, "a float cannot hold"),
        ({**RAMP, "action": ["A"]}, "`action` has the shape"),
        (pd.DataFrame([[0, 1, 2]], columns=["time", "y", "y"]), "two columns are called `y`"),
    ],
)
def test_a_wrong_table_is_named(table, words):
    with pytest.raises(hyconform.InputError, match=f"^<test>: .*{words}"):
        deviation(RAMP, table)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [({}, "--tau"), ({"tau": -1, "epsilon": 1}, "tau: "), ({"tau": 0, "epsilom": 1}, "--epsilom")],
)
def test_a_wrong_keyword_is_named(keywords, words):
    with pytest.raises(hyconform.InputError, match=words):
        hyconform.compare(RAMP, RAMP, **keywords)


def test_a_million_rows_cross_without_a_copy_in_python():
    time = np.arange(1_000_000) / 1000
    reference = {"time": time, "y": np.sin(time)}
    # A float's last bit survives only if it is never rounded to fewer digits.
    test = pd.DataFrame({"time": time, "y": np.nextafter(reference["y"], 2)})
    deviation(RAMP, RAMP)
    tracemalloc.start()
    found = deviation(reference, test, epsilon=2**-52)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert found == 0.5
    assert peak < time.nbytes / 100


def test_an_infinite_robustness_has_its_sign():
    with_actions = {**RAMP, "action": ["A", "", "", ""]}
    results = hyconform.monitor(with_actions, ["always[0, 0] A", "always[0, 0] not A"]).requirements
    assert [result.robustness for result in results] == [math.inf, -math.inf]


def test_a_vacuous_pass_warns():
    with pytest.warns(hyconform.HyconformWarning, match="vacuous") as caught:
        hyconform.monitor(RAMP, "always (y > 9 -> y < 0)").assert_pass()
    assert caught[0].filename == __file__


def test_a_file_that_cannot_be_read_keeps_a_folder_from_passing():
    for name, text in [("a/1", "0,1"), ("b/1", "0,1"), ("a/2", "0,1"), ("b/2", "1,1\n0,1")]:
        write(f"{name}.csv", f"time,y\n{text}\n")
    with pytest.raises(AssertionError, match="time runs backwards"):
        hyconform.compare("a", Path("b"), tau=0, epsilon=0, out="out").assert_pass()
    assert Path("out/junit.xml").exists()


def test_a_file_is_read_into_arrays():
    write("log.csv", "t;y;open;gear;action\n0;1,5;true;N;\n500;2,5;false;D;GO\n")
    trace = hyconform.read("log.csv", time_unit="ms")
    assert {name: array.tolist() for name, array in trace.items()} == {
        "time": [0, 0.5],
        "y": [1.5, 2.5],
        "open": [True, False],
        "gear": ["N", "D"],
        "action": ["", "GO"],
    }
    assert trace.actions == [(0.5, "GO")]
    assert deviation(trace, trace.to_pandas()) == 0
    with pytest.raises(ValueError, match="read-only"):
        trace["y"][0] = 0


def test_a_simulation_has_its_jumps_and_compares_with_its_own_frame():
    model = ROOT / "campaigns/models/thermostat.yaml"
    case = {"duration": 6, "actions": [[5, "ON"]]}
    trace = hyconform.simulate(model, step=0.5, case=case, states=True)
    # It heats from 5 towards 20, and switches off at 18.
    assert trace.actions == [(pytest.approx(math.log(15 / 2)), "OFF"), (5, "ON")]
    assert set(trace["mode"]) == {"heating", "cooling"}
    hyconform.compare(trace, trace.to_pandas(), tau=0, epsilon=0).assert_pass()
    stronger = hyconform.simulate(model, step=1, duration=1, parameter={"power": np.float32(31)})
    assert stronger.actions == [(pytest.approx(math.log(26 / 13)), "OFF")]
    with pytest.raises(hyconform.InputError, match="^case: actions.*`NO`"):
        hyconform.simulate(model, step=0.5, duration=1, case={"actions": [[0, "NO"]]})


@pytest.mark.parametrize("formula", [b"always (y < 1)", 1, TIME + 1, ["always (y < 9)", 1]])
def test_a_formula_that_is_no_text_is_refused(formula):
    with pytest.raises(hyconform.InputError, match="formula: expected text"):
        hyconform.monitor(RAMP, formula)


@pytest.mark.parametrize(
    ("test", "keywords", "words"),
    [
        ({**RAMP, "\ud800": TIME}, {}, "not valid Unicode"),
        ({**RAMP, "y": ["\ud800"] * 4}, {}, "not valid Unicode"),
        ({**RAMP, "action": ["\ud800"] * 4}, {}, "not valid Unicode"),
        (RAMP, {"ignore": "\ud800"}, "not valid Unicode"),
        (RAMP, {"epsilon": {"\ud800": 1}}, "not valid Unicode"),
        (RAMP, {"ignore": b"y"}, "expected text"),
        (RAMP, {"time_column": ()}, "no column"),
        ({**RAMP, "time": [10**400] * 4}, {}, "cannot hold"),
        (RAMP, {"tau": timedelta(seconds=1)}, "give a number"),
    ],
)
def test_what_rust_cannot_take_is_an_input_error(test, keywords, words):
    with pytest.raises(hyconform.InputError, match=words):
        deviation(RAMP, test, **keywords)


def test_keywords_may_be_numpy_scalars():
    short = {"time": TIME[:3], "y": TIME[:3]}
    assert deviation(RAMP, short, overlap=np.True_, time_column=np.int64(1)) == 0
    assert deviation(RAMP, short, overlap=np.False_) == math.inf


def test_tau_may_be_a_timedelta_if_the_times_are_dates():
    reference = {"time": START + pd.to_timedelta(TIME, "min"), "y": TIME}
    late = {"time": reference["time"] + pd.Timedelta("30s"), "y": TIME}
    assert deviation(reference, late, tau=pd.Timedelta("31s")) == 0
    assert deviation(reference, late, tau=timedelta(seconds=29)) == math.inf
