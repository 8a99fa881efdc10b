# An implementation of burner.yaml. `fault` picks one of its faults, and 0 is none.
parameters: { fault: 0 }
inputs:
  demand: { range: [0, 1] }
  air: { range: [0, 1], nominal: 1 }
  flame: { range: [0, 1] }
states: { gas: 0, timer: 0, tries: 0, lit: 0 }
outputs: [gas]
actions: { inputs: [RESET], outputs: [SPARK, LOCKOUT] }
modes:
  standby: { flow: { gas: -4 * gas } }
  purge: { flow: { gas: -4 * gas, timer: air > 0.3 } }
  ignition: { flow: { gas: 4 * (0.3 - gas), timer: 1 } }
  firing: { flow: { gas: "min(demand, if(fault == 1 && timer > 45, 1, air + 0.2)) - gas", timer: 1 } }
  locked: { flow: { gas: -4 * gas, timer: 1 } }
transitions:
  - { from: [purge, ignition, firing], to: standby, guard: demand < 0.1, reset: { tries: "if(fault == 2 && tries == 2 && gas > 0.2, 0, tries)" } }
  - { from: standby, to: purge, guard: demand > 0.2, reset: { timer: 0 } }
  - { from: purge, to: locked, action: LOCKOUT, guard: tries >= 3, reset: { timer: 0 } }
  - { from: purge, guard: air <= 0.3 && timer > 0, reset: { timer: 0 } }
  - { from: purge, to: ignition, action: SPARK, guard: timer >= 4, reset: { timer: 0 } }
  - { from: ignition, to: firing, guard: timer >= 2 && flame > 0.5, reset: { tries: 0, lit: lit + 1 } }
  - { from: ignition, to: purge, guard: timer >= 2, reset: { timer: 0, tries: tries + 1 } }
  - { from: firing, to: purge, guard: flame < 0.3, reset: { timer: "if(fault == 3 && lit >= 5, 3, 0)" } }
  - { from: locked, to: standby, action: RESET, reset: { tries: "if(fault == 4 && timer < 0.3, 2, 0)" } }
