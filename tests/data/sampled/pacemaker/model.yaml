name: pacemaker
parameters:
  rate: { range: [50, 100] }
states: { since_beat: 0 }
outputs: { refractory: since_beat < 0.25 }
actions: { inputs: [SENSE], outputs: [PACE] }
modes:
  running: { flow: { since_beat: 1 } }
transitions:
  - { action: SENSE, guard: since_beat >= 0.25, reset: { since_beat: 0 } }
  - { action: SENSE, guard: since_beat < 0.25 }
  - { action: PACE, guard: since_beat >= 60 / rate, reset: { since_beat: 0 } }
