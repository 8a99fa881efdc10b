# Checking this campaign builds the two FMUs that the examples of docs/fmu.md use.
spec:
  fmu: plant.fmu
  build: [cc, -shared, -fPIC, lag.c, -lm, -o, "plant.fmu/binaries/{platform}/plant.{dll}"]
sut:
  fmu: filter.fmu
  build: [cc, -shared, -fPIC, lag.c, -lm, -o, "filter.fmu/binaries/{platform}/filter.{dll}"]
interface: { inputs: { f: { range: [0, 1] } } }
step: 0.1
conformance: { tau: 0.2, epsilon: 1, duration: 1 }
