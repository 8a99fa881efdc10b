# The loop with its plant as an FMU, which takes Euler steps. It passes.
spec: { model: loop.yaml }
sut:
  model: loop.yaml
  parts:
    plant:
      fmu: built/plant.fmu
      build: [make, built/plant.fmu]
step: 0.05
conformance: { tau: 0, epsilon: 0.02, duration: 20 }
generate:
  signals:
    setpoint: { shape: hold, points: 4 }
search: { tests: 100, seed: 1 }
