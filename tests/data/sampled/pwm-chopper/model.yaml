name: pwm-chopper
inputs:
  duty: { range: [0.1, 0.9] }
states: { current: 0, phase: 0, switch: 1 }
outputs:
  current: current
  gate: { value: switch, type: boolean }
actions: { outputs: [LIMIT] }
modes:
  conducting: { flow: { current: 10 - current, phase: 1 } }
  freewheeling: { flow: { current: -current, phase: 1 } }
transitions:
  - { from: conducting, to: freewheeling, action: LIMIT, guard: current >= 6, reset: { switch: 0 } }
  - { from: conducting, to: freewheeling, guard: phase >= duty, reset: { switch: 0 } }
  - { from: freewheeling, to: conducting, guard: phase >= 1, reset: { phase: 0, switch: 1 } }
