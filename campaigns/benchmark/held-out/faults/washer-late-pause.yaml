# A second PAUSE in one wash is lost in its last half minute.
spec: { model: ../models/washer.yaml }
sut:
  library: ../build/washer-late-pause.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=4, ../code/washer.c, -o, ../build/washer-late-pause.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: { water: 0.5, drum: 10 }, duration: 70 }
generate:
  actions:
    START: { max_count: 12 }
    SHAKE: { max_count: 12 }
