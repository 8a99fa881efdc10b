# A crop sprayer's rate control, in C.
spec: { model: models/sprayer.yaml }
sut:
  library: build/sprayer.so
  build: [cc, -O2, -shared, -fPIC, -I../../../include, -DFAULT=0, code/sprayer.c, -o, build/sprayer.so, -lm]
step: 0.125
conformance: { tau: 0.375, epsilon: 1.5, duration: 60 }
generate:
  signals:
    wind: { points: 16 }
