# A boiler's burner. It purges for 4 s with enough air, tries ignition for 2 s, and then modulates.
# Three failed tries in a row lock it out until RESET.
inputs:
  demand: { range: [0, 1] }
  air: { range: [0, 1], nominal: 1 }
  flame: { range: [0, 1] }
states: { gas: 0, timer: 0, tries: 0 }
outputs: [gas]
actions: { inputs: [RESET], outputs: [SPARK, LOCKOUT] }
modes:
  standby: { flow: { gas: -4 * gas } }
  purge: { flow: { gas: -4 * gas, timer: air > 0.3 } }
  ignition: { flow: { gas: 4 * (0.3 - gas), timer: 1 } }
  firing: { flow: { gas: "min(demand, air + 0.2) - gas" } }
  locked: { flow: { gas: -4 * gas } }
transitions:
  - { from: [purge, ignition, firing], to: standby, guard: demand < 0.1 }
  - { from: standby, to: purge, guard: demand > 0.2, reset: { timer: 0 } }
  - { from: purge, to: locked, action: LOCKOUT, guard: tries >= 3 }
  - { from: purge, guard: air <= 0.3 && timer > 0, reset: { timer: 0 } }
  - { from: purge, to: ignition, action: SPARK, guard: timer >= 4, reset: { timer: 0 } }
  - { from: ignition, to: firing, guard: timer >= 2 && flame > 0.5, reset: { tries: 0 } }
  - { from: ignition, to: purge, guard: timer >= 2, reset: { timer: 0, tries: tries + 1 } }
  - { from: firing, to: purge, guard: flame < 0.3, reset: { timer: 0 } }
  - { from: locked, to: standby, action: RESET, reset: { tries: 0 } }
