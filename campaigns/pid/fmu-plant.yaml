# The loop with its plant as an FMU, which takes Euler steps. It passes.
spec: { model: loop.yaml }
sut:
  model: loop.yaml
  parts:
    plant:
      fmu: plant_fmu
      build: [cc, -O1, -shared, -fPIC, -I../systems, plant_fmu.c, -lm, -o, "plant_fmu/binaries/{platform}/plant.{dll}"]
step: 0.05
conformance: { tau: 0, epsilon: 0.02, duration: 20 }
generate:
  signals:
    setpoint: { shape: hold, points: 4 }
search: { tests: 100, seed: 1 }
