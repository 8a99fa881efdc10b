# The thermostat as a C library, with its planted fault. It fails.
spec: { model: ../models/thermostat.yaml }
sut:
  library: built/thermostat.{dll}
  build: [cc, -O2, -shared, -fPIC, -I../../include, thermostat.c, -o, "built/thermostat.{dll}"]
  parameters: { faulty: 1 }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { tests: 300, seed: 1 }
