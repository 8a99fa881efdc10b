# A design for the thermostat: it settles the choice that the specification leaves open.
name: thermostat design
parameters:
  power: 20
  switch_off_at: 18.1
  x0: { range: [3, 17], nominal: 5 }
states: { x: x0 }
outputs: { y: x }
actions: { inputs: [ON], outputs: [OFF] }
modes:
  heating: { flow: { x: power - x } }
  cooling: { flow: { x: -x } }
transitions:
  - { from: heating, to: cooling, action: OFF, guard: x >= switch_off_at }
  - { from: cooling, to: heating, action: ON, guard: x <= 2 }
