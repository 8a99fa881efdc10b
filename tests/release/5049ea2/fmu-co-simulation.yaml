spec: { model: models/thermostat.yaml }
sut:
  fmu: unpacked
  build: [sh, systems/build-fmu.sh]
  kind: co-simulation
  tolerance: 1e-8
  logging: false
  names:
    x0: { name: start_at, offset: -273.15 }
    y: { name: room, offset: -273.15 }
    ON: { pulse: button }
    OFF: { falling: heater }
  parameters: { faulty: 0 }
step: 0.01
conformance: { tau: 0.1, epsilon: 0.5, duration: 10 }
