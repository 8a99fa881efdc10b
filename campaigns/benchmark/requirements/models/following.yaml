# Adaptive cruise control with a lag and limited braking, behind a car that is driven freely.
inputs:
  throttle: { range: [0, 1] }
  brake: { range: [0, 1] }
states: { lead: 20, own: 20, push: 0, gap: 35 }
outputs: [gap, lead]
definitions:
  demand: clamp(0.2 * (gap - 5 - 1.5 * own) + 0.5 * (lead - own), -5, 2)
modes:
  run:
    flow:
      lead: 2.5 * throttle - 0.08 * lead - 3 * brake * tanh(lead)
      own: push
      push: (demand - push) / 0.8
      gap: lead - own
