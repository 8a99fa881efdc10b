# The thermostat as a batch simulator. It passes.
spec: { model: ../models/thermostat.yaml }
sut:
  batch: [python3, thermostat_batch.py, "{input}", "{output}"]
  parameters: { faulty: 0 }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { tests: 50, seed: 1 }
