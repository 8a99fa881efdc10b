# After four gusts too short to matter, the wind's timer is no longer cleared.
spec: { model: ../models/sprayer.yaml }
sut:
  library: ../build/sprayer-gusts.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=2, ../code/sprayer.c, -o, ../build/sprayer-gusts.so, -lm]
step: 0.125
conformance: { tau: 0.375, epsilon: 1.5, duration: 60 }
generate:
  signals:
    wind: { points: 16 }
