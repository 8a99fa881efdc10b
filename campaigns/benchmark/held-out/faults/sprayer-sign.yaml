# Near full speed in a wind above 7, a steep tilt to the left adds flow.
spec: { model: ../models/sprayer.yaml }
sut:
  library: ../build/sprayer-sign.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=1, ../code/sprayer.c, -o, ../build/sprayer-sign.so, -lm]
step: 0.125
conformance: { tau: 0.375, epsilon: 1.5, duration: 60 }
generate:
  signals:
    wind: { points: 16 }
