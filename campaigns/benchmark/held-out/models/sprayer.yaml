# A crop sprayer. The flow follows the ground speed, and the nozzles are cut when it is slow or the
# wind has been high for 2 s. They come back after 3 s of calm. A boom that tilts gets less flow.
inputs:
  speed: { range: [0, 6] }
  wind: { range: [0, 10] }
  tilt: { range: [-10, 10] }
tables:
  dose: { x: [0, 1, 3, 5, 6], values: [0, 12, 30, 44, 48] }
states: { flow: 0, timer: 0 }
definitions:
  wanted: dose(speed) * (1 - 0.03 * abs(tilt))
outputs: [flow]
actions: { outputs: [DRIFT] }
modes:
  slow: { flow: { flow: -flow } }
  spraying: { flow: { flow: wanted - flow, timer: wind > 7 } }
  sheltering: { flow: { flow: -flow, timer: wind < 5 } }
transitions:
  - { from: spraying, to: sheltering, action: DRIFT, guard: timer >= 2, reset: { timer: 0 } }
  - { from: sheltering, to: slow, guard: timer >= 3, reset: { timer: 0 } }
  - { from: spraying, to: slow, guard: speed < 0.5, reset: { timer: 0 } }
  - { from: slow, to: spraying, guard: speed > 1 }
  - { from: spraying, guard: wind <= 7 && timer > 0, reset: { timer: 0 } }
  - { from: sheltering, guard: wind >= 5 && timer > 0, reset: { timer: 0 } }
