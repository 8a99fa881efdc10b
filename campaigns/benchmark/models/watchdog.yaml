# A started job must be acknowledged before a deadline, or the machine trips. So it does if the load
# stays high for too long.
parameters: { deadline: 2.005, patience: 1.505 }
inputs:
  load: { range: [0, 1] }
states: { waited: 0, strained: 0 }
outputs: { running: waited > 0 }
actions: { inputs: [START, ACK], outputs: [TRIP] }
modes:
  idle:
  busy: { flow: { waited: 1 } }
  strained: { flow: { strained: 1 } }
  tripped:
transitions:
  - { from: idle, to: busy, action: START }
  - { from: busy, to: idle, action: ACK, reset: { waited: 0 } }
  - { from: tripped, action: ACK }
  - { from: busy, to: tripped, action: TRIP, guard: waited >= deadline }
  - { from: idle, to: strained, guard: load > 0.8 }
  - { from: strained, to: idle, guard: load <= 0.8, reset: { strained: 0 } }
  - { from: strained, to: tripped, action: TRIP, guard: strained >= patience }
