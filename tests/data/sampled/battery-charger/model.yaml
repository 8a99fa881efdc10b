name: battery-charger
parameters:
  initial_charge: { range: [0, 0.6] }
  resistance: { range: [0.05, 0.15] }
states: { charge: initial_charge, enabled: 1 }
definitions: { open_circuit: 3.2 + charge }
outputs:
  current: enabled * min(2, (4.2 - open_circuit) / resistance)
  voltage: open_circuit + resistance * current
actions: { outputs: [CV, FULL, TIMEOUT] }
modes:
  bulk: { flow: { charge: current / 3600 } }
  topping: { flow: { charge: current / 3600 } }
  stopped: {}
transitions:
  - { from: bulk, to: topping, action: CV, guard: open_circuit + 2 * resistance >= 4.2 }
  - { from: topping, to: stopped, action: FULL, guard: current <= 0.2, reset: { enabled: 0 } }
  - { from: [bulk, topping], to: stopped, action: TIMEOUT, guard: time >= 2000, reset: { enabled: 0 } }
