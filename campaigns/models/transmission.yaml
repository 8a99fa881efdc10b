# ARCH-COMP's automatic transmission. The equations and figures are those of MathWorks' demonstration model.
parameters:
  final_drive: 3.23
  engine_inertia: 0.021991488283555904
  vehicle_inertia: 12.094147857312473
  tick: 0.04
inputs:
  throttle: { range: [0, 100] }
  brake: { range: [0, 325] }
states: { RPM: 1000, wheel: 0, gear: 1, has_waited: false }
outputs:
  speed: wheel * 2 * pi * 60 / 5280      # in miles per hour
  RPM: RPM
  gear: { value: gear, type: integer }
definitions:
  ratio: final_drive * gear_ratio(gear)
  slip: ratio * wheel / RPM
  impeller: (RPM / capacity(slip))^2
  surplus: engine_torque(throttle, RPM) - impeller
  at_limit: RPM <= 600 && surplus < 0 || RPM >= 6000 && surplus > 0
  load: sign(speed) * (40 + 0.02 * speed^2 + brake)
  up: upshift_speed(gear, throttle)
  down: downshift_speed(gear, throttle)
modes:
  steady: &driving
    flow:
      RPM: if(at_limit, 0, surplus / engine_inertia)
      wheel: (ratio * torque_ratio(slip) * impeller - load) / vehicle_inertia
  upshifting: *driving
  downshifting: *driving
# A shift is made at the second tick after it starts, unless the speed has gone back by then.
transitions:
  - { every: tick, offset: tick, from: steady, to: upshifting, guard: speed > up, reset: { has_waited: false } }
  - { every: tick, offset: tick, from: steady, to: downshifting, guard: speed < down, reset: { has_waited: false } }
  - { every: tick, offset: tick, from: upshifting, to: steady, guard: speed < up }
  - { every: tick, offset: tick, from: upshifting, to: steady, guard: has_waited, reset: { gear: gear + 1 } }
  - { every: tick, offset: tick, from: upshifting, to: upshifting, reset: { has_waited: true } }
  - { every: tick, offset: tick, from: downshifting, to: steady, guard: speed > down }
  - { every: tick, offset: tick, from: downshifting, to: steady, guard: has_waited, reset: { gear: gear - 1 } }
  - { every: tick, offset: tick, from: downshifting, to: downshifting, reset: { has_waited: true } }
tables:
  gear_ratio: { x: [1, 2, 3, 4], values: [2.393, 1.45, 1, 0.677] }
  engine_torque:       # by throttle and RPM
    extrapolate: true
    x: [0, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    y: [800, 1200, 1600, 2000, 2400, 2800, 3200, 3600, 4000, 4400, 4800]
    values:
      - [-40, -44, -49, -53, -57, -61, -65, -70, -74, -78, -82]
      - [215, 117, 85, 66, 44, 29, 10, -2, -13, -22, -32]
      - [245, 208, 178, 148, 122, 104, 85, 66, 48, 33, 18]
      - [264, 260, 241, 219, 193, 167, 152, 133, 119, 96, 85]
      - [264, 279, 282, 275, 260, 238, 223, 208, 189, 171, 152]
      - [267, 290, 293, 297, 290, 275, 260, 256, 234, 212, 193]
      - [267, 297, 305, 305, 305, 301, 293, 282, 267, 249, 226]
      - [267, 301, 308, 312, 319, 323, 319, 316, 297, 279, 253]
      - [267, 301, 312, 319, 327, 327, 327, 327, 312, 293, 267]
      - [267, 301, 312, 319, 327, 334, 334, 334, 319, 305, 275]
  capacity:            # the torque converter's K factor, by slip
    extrapolate: true
    x: &slips [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.81, 0.82, 0.83, 0.84, 0.85, 0.86, 0.87, 0.88, 0.89,
      0.9, 0.92, 0.94]
    values: [137.4652089938063, 137.065019156852, 135.8644496459891, 135.6643547275119, 137.5652564530449,
      140.3665853117251, 145.2689108144154, 152.8725177165473, 162.9773110996437, 164.2779280697452,
      166.1788297952782, 167.9796840615726, 170.0806807055828, 172.7819621050244, 175.3831960452274,
      179.5851893332477, 183.5870877027908, 189.8900776348212, 197.6937794554303, 215.9024170368515,
      244.5159903790849]
  torque_ratio:        # by slip
    extrapolate: true
    x: *slips
    values: [2.232, 2.075, 1.975, 1.846, 1.72, 1.564, 1.409, 1.254, 1.096, 1.08, 1.061, 1.043, 1.028, 1.012,
      1.002, 1.002, 1.001, 0.998, 0.999, 1.001, 1.002]
  upshift_speed:       # by gear and throttle
    extrapolate: true
    x: [1, 2, 3, 4]
    y: [0, 25, 35, 50, 90, 100]
    values:
      - [10, 10, 15, 23, 40, 40]
      - [30, 30, 30, 41, 70, 70]
      - [50, 50, 50, 60, 100, 100]
      - [1000000, 1000000, 1000000, 1000000, 1000000, 1000000]
  downshift_speed:     # likewise
    extrapolate: true
    x: [1, 2, 3, 4]
    y: [0, 5, 40, 50, 90, 100]
    values:
      - [0, 0, 0, 0, 0, 0]
      - [5, 5, 5, 5, 30, 30]
      - [20, 20, 25, 30, 50, 50]
      - [35, 35, 40, 50, 80, 80]
