# A line-interactive UPS, per unit. It goes to battery when the mains leave their band, and back after
# 2 s within a narrower one. An overload heats it until it shuts down. START needs it to be cool.
inputs:
  mains: { range: [0.6, 1.25], nominal: 1 }
  load: { range: [0, 1.5], nominal: 0.5 }
states: { charge: 80, good: 0, heat: 0 }
definitions:
  bad: mains < 0.8 || mains > 1.15
  fine: mains > 0.85 && mains < 1.1
  warming: (load^2 - heat) / 5
outputs: [charge]
actions: { inputs: [START], outputs: [BATTERY, LINE, SHUTDOWN] }
modes:
  line: { flow: { charge: "min(1, (100 - charge) / 10)", heat: -heat / 5 } }
  battery: { flow: { charge: -2 * load, good: fine, heat: warming } }
  down: { flow: { heat: -heat / 5 } }
transitions:
  - from: line
    to: battery
    action: BATTERY
    guard: bad
    reset: { good: 0 }
  - { from: battery, to: down, action: SHUTDOWN, guard: heat >= 1.5 || charge <= 20 }
  - { from: battery, to: line, action: LINE, guard: good >= 2 }
  - { from: battery, guard: "!fine && good > 0", reset: { good: 0 } }
  - { from: down, to: line, action: START, guard: fine && heat < 0.5 }
  # Any other request is taken and has no effect.
  - { action: START }
