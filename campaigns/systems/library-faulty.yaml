# The thermostat as a C library, with its planted fault. It fails.
spec: { model: ../models/thermostat.yaml }
sut:
  library: built/libthermostat.so
  build: [make, built/libthermostat.so]
  parameters: { faulty: 1 }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { tests: 300, seed: 1 }
