name: relay-thermostat
parameters:
  start: { range: [17, 23] }
inputs:
  outside: { range: [-5, 12] }
states: { temperature: start, relay: 0, run_time: 0 }
definitions: { loss: (temperature - outside) / 200 }
outputs:
  temperature: temperature
  heater: { value: relay, type: boolean }
actions: { outputs: [ON, OFF] }
modes:
  idle: { flow: { temperature: -loss } }
  heating: { flow: { temperature: 0.2 - loss, run_time: 1 } }
transitions:
  - { from: idle, to: heating, action: ON, guard: temperature <= 19, reset: { relay: 1, run_time: 0 } }
  - { from: heating, to: idle, action: OFF, guard: temperature >= 21 && run_time >= 15, reset: { relay: 0 } }
