# A stop in the first 0.25 s after DRIFT ends the sheltering.
spec: { model: ../models/sprayer.yaml }
sut:
  library: ../build/sprayer-stop.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=3, ../code/sprayer.c, -o, ../build/sprayer-stop.so, -lm]
step: 0.125
conformance: { tau: 0.375, epsilon: 1.5, duration: 60 }
generate:
  signals:
    wind: { points: 16 }
