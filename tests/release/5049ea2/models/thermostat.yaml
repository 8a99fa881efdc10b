# The thermostat of Mohaqeqi and Mousavi's paper, with a range of starting temperatures.
name: thermostat
parameters:
  power: 20
  x0: { range: [3, 17], nominal: 5 }
states: { x: x0 }
outputs: { y: x }
actions: { inputs: [ON], outputs: [OFF] }
initial: heating
modes:
  heating: { flow: { x: power - x }, invariant: x <= 20 }
  cooling: { flow: { x: -x }, invariant: x >= 0 }
transitions:
  # It may switch off at any temperature from 18 on.
  - { from: heating, to: cooling, action: OFF, guard: x >= 18, urgent: false }
  # It says nothing about ON above 2 degrees, so no test sends it there.
  - { from: cooling, to: heating, action: ON, guard: x <= 2 }
