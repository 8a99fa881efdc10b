# The thermostat as a Python process, with its planted fault. It fails.
spec: { model: ../models/thermostat.yaml }
sut:
  command: [python3, thermostat.py]
  parameters: { faulty: 1 }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { tests: 100, seed: 1 }
