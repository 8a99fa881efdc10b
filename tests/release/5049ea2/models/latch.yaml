states: { x: 0 }
outputs: { idle: 0 }
actions: { inputs: [START], outputs: [STARTED] }
modes: { waiting: {}, starting: {}, running: {} }
transitions:
  - { from: waiting, to: starting, action: START }
  - { from: starting, to: running, action: STARTED }
