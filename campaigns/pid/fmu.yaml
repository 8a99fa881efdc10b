# The loop with its controller as an FMU. It passes.
spec: { model: loop.yaml }
sut:
  model: loop.yaml
  parts:
    control:
      fmu: built/pid.fmu
      build: [make, built/pid.fmu]
      names: { y: measured }
      period: 0.1
      immediate: true
step: 0.05
conformance: { tau: 0, epsilon: 1e-5, duration: 20 }
generate:
  signals:
    setpoint: { shape: hold, points: 4 }
search: { tests: 100, seed: 1 }
