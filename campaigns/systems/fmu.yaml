# The thermostat as an FMU. It passes.
spec: { model: ../models/thermostat.yaml }
sut:
  fmu: thermostat_fmu
  build: [cc, -O1, -shared, -fPIC, thermostat_fmu.c, -lm, -o, "thermostat_fmu/binaries/{platform}/thermostat.{dll}"]
  names:
    x0: { name: start_at, offset: -273.15 }
    y: { name: room, offset: -273.15 }
    ON: { pulse: button }
    OFF: { falling: heater }
  parameters: { faulty: 0 }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
search: { tests: 300, seed: 1 }
