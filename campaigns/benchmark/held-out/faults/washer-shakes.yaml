# The count of shakes has two bits, so the fifth spin is at full speed again.
spec: { model: ../models/washer.yaml }
sut:
  library: ../build/washer-shakes.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=1, ../code/washer.c, -o, ../build/washer-shakes.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: { water: 0.5, drum: 10 }, duration: 70 }
generate:
  actions:
    START: { max_count: 12 }
    SHAKE: { max_count: 12 }
