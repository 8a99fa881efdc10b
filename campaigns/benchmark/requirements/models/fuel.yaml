# Air-fuel control: a manifold, a film of fuel on its wall, and a PI controller on a lagging sensor.
inputs:
  throttle: { range: [10, 60] }
  speed: { range: [90, 130] }
states: { pressure: 0.3, estimate: 0.3, film: 0.81, sensed: 0, integral: 0 }
outputs:
  error: air / fuel - 1
definitions:
  inflow: 0.3 * throttle * sqrt(max(1 - pressure, 0))
  air: 0.1 * speed * pressure
  injected: 0.1 * speed * estimate * (1 + 0.2 * sensed + integral)
  fuel: 0.7 * injected + film
modes:
  run:
    flow:
      pressure: 0.4 * (inflow - air)
      estimate: (pressure - estimate) / 0.1
      film: 0.3 * injected - film
      sensed: (error - sensed) / 0.4
      integral: 1.5 * sensed
