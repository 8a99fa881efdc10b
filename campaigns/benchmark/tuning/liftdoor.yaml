# A lift's door operator, in C.
spec: { model: models/liftdoor.yaml }
sut:
  library: build/liftdoor.so
  build: [cc, -O2, -shared, -fPIC, -I../../../include, -DFAULT=0, code/liftdoor.c, -o, build/liftdoor.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: 0.05, duration: 60 }
generate:
  actions:
    BEAM: { max_count: 12 }
