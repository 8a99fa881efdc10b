"""One test of `benches/campaigns/thermostat.yaml`, as a user of SciPy and NumPy would write it."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Floats = NDArray[np.float64]
STEP, WINDOW, EPSILON = 0.01, 10, 0.5
TIMES = np.arange(1000 + WINDOW + 1) * STEP


def flow(supply: float, start: float, end: float, x: float, level: float | None) -> Any:
    def reaches(_: float, state: Floats) -> float:
        return float(state[0] - (level or 0))

    reaches.terminal = True  # type: ignore[attr-defined]
    events = None if level is None else reaches
    return solve_ivp(
        lambda _, x: supply - x,
        (start, end),
        [x],
        events=events,
        rtol=1e-8,
        atol=1e-10,
        dense_output=True,
    )


def simulate(x: float, off_at: float, requests: list[float]) -> Floats:
    y, time, heating = np.empty(len(TIMES)), 0.0, True
    waiting = list(requests)
    while time < TIMES[-1]:
        if heating:
            run = flow(20.0, time, TIMES[-1], x, off_at)
        elif x > 2 + 1e-6:
            run = flow(0.0, time, TIMES[-1], x, 2.0 if waiting else None)
        else:
            run = flow(
                0.0, time, min(max(waiting.pop(0), np.ceil(time / STEP) * STEP), TIMES[-1]), x, None
            )
        rows = (TIMES >= time) & (TIMES <= run.t[-1])
        if rows.any():
            y[rows] = run.sol(TIMES[rows])[0]
        heating = not heating and x <= 2 + 1e-6
        time, x = run.t[-1], run.y[0, -1]
    return y


def test(rng: np.random.Generator) -> float:
    x0, requests = rng.uniform(3, 17), sorted(rng.uniform(0, 10, rng.integers(0, 9)))
    a, b = (simulate(x0, off_at, requests) for off_at in (18.0, 17.99))
    worst = 0.0
    for own, other in [(a, b), (b, a)]:
        windows = sliding_window_view(np.pad(other, (WINDOW, 0), mode="edge"), 2 * WINDOW + 1)
        worst = max(worst, np.abs(windows - own[:-WINDOW, None]).min(axis=1).max())
    return worst / EPSILON
