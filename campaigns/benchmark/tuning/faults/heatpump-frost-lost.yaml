# A rest of over 30 minutes below -10 degrees clears the frost timer.
spec: { model: ../models/heatpump.yaml }
sut:
  library: ../build/heatpump-frost-lost.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=2, ../code/heatpump.c, -o, ../build/heatpump-frost-lost.so, -lm]
step: 0.125
conformance: { tau: 0.375, epsilon: 0.5, duration: 90 }
generate:
  signals:
    demand: { points: 16 }
