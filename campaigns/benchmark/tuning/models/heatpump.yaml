# A heat pump, in minutes and degrees Celsius. The compressor runs for at least 2 minutes and rests
# for at least 3. After 20 minutes of running in frost it defrosts for 4.
inputs:
  outdoor: { range: [-20, 15], nominal: 7 }
  demand: { range: [0, 1] }
tables:
  lift: { x: [-20, -10, 0, 7, 15], values: [14, 20, 26, 31, 35] }
states: { water: 25, timer: 3, frost: 0 }
outputs: [water]
actions: { outputs: [DEFROST] }
modes:
  resting: { flow: { water: (20 - water) / 10, timer: 1 } }
  heating:
    flow:
      water: (20 + lift(outdoor) * max(demand, 0.3) - water) / 4
      timer: 1
      frost: outdoor < 3
  defrosting: { flow: { water: (12 - water) / 4, timer: 1 } }
transitions:
  - { from: heating, to: defrosting, action: DEFROST, guard: frost >= 20, reset: { timer: 0, frost: 0 } }
  - { from: heating, to: resting, guard: demand < 0.2 && timer >= 2, reset: { timer: 0 } }
  - { from: resting, to: heating, guard: demand > 0.4 && timer >= 3, reset: { timer: 0 } }
  - { from: defrosting, to: heating, guard: timer >= 4, reset: { timer: 0 } }
