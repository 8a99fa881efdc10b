# START within 0.25 minutes of DONE keeps the count of shakes.
spec: { model: ../models/washer.yaml }
sut:
  library: ../build/washer-next-load.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=2, ../code/washer.c, -o, ../build/washer-next-load.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: { water: 0.5, drum: 10 }, duration: 70 }
generate:
  actions:
    START: { max_count: 12 }
    SHAKE: { max_count: 12 }
