# A pause of over 40 minutes starts the wash from its beginning.
spec: { model: ../models/washer.yaml }
sut:
  library: ../build/washer-long-pause.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=3, ../code/washer.c, -o, ../build/washer-long-pause.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: { water: 0.5, drum: 10 }, duration: 70 }
generate:
  actions:
    START: { max_count: 12 }
    SHAKE: { max_count: 12 }
