# An implementation of ups.yaml. `fault` picks one of its faults, and 0 is none.
parameters: { fault: 0 }
inputs:
  mains: { range: [0.6, 1.25], nominal: 1 }
  load: { range: [0, 1.5], nominal: 0.5 }
states: { charge: 80, good: 0, heat: 0, transfers: 0, since: 0 }
definitions:
  bad: mains < 0.8 || mains > 1.15
  fine: mains > 0.85 && mains < 1.1
  warming: (load^2 - heat) / 5
outputs: [charge]
actions: { inputs: [START], outputs: [BATTERY, LINE, SHUTDOWN] }
modes:
  line: { flow: { charge: "min(1, (100 - charge) / 10)", heat: -heat / 5, since: 1 } }
  battery: { flow: { charge: -2 * load, good: fine, heat: warming } }
  down: { flow: { heat: -heat / 5 } }
transitions:
  - from: line
    to: battery
    action: BATTERY
    guard: bad && !(fault == 1 && transfers > 0 && since < 0.6 && mains > 1.15)
    reset: { good: 0, transfers: transfers + 1 }
  - { from: battery, to: down, action: SHUTDOWN, guard: heat >= 1.5 || (charge <= 20 && !(fault == 2 && good > 0)) }
  - { from: battery, to: line, action: LINE, guard: "good >= if(fault == 3 && transfers >= 7, 0.5, 2)", reset: { since: 0, heat: "if(fault == 4 && heat > 1.2, 0, heat)" } }
  - { from: battery, guard: "!fine && good > 0", reset: { good: 0 } }
  - { from: down, to: line, action: START, guard: fine && heat < 0.5 }
  # Any other request is taken and has no effect.
  - { action: START }
