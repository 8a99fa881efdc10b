# A ventricular pacemaker. A beat in the refractory period is taken for noise, and puts pacing off a little.
# One in the blanking period before that undoes the delay.
actions: { inputs: [BEAT], outputs: [PACE, SENSE] }
states: { timer: 0, extra: 0, quiet: 0 }
outputs: { waiting: timer }
modes:
  run: { flow: { timer: 1, quiet: 1 } }
  sensed: { flow: { timer: 1, quiet: 1 } }
transitions:
  - { from: run, action: BEAT, guard: quiet < 0.12, reset: { extra: 0, quiet: 0 } }
  - { from: run, action: BEAT, guard: quiet < 0.2, reset: { extra: extra + 0.06, quiet: 0 } }
  - { from: run, to: sensed, action: BEAT, guard: quiet >= 0.2 }
  - { from: sensed, to: run, action: SENSE, reset: { timer: 0, extra: 0, quiet: 0 } }
  - { from: run, action: PACE, guard: timer >= 1 + extra, reset: { timer: 0, extra: 0, quiet: 0 } }
