# CLOSE in the last 0.25 s of a reopening by BEAM is remembered, and skips the dwell.
spec: { model: ../models/liftdoor.yaml }
sut:
  library: ../build/liftdoor-latched.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=4, ../code/liftdoor.c, -o, ../build/liftdoor-latched.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: 0.05, duration: 60 }
generate:
  actions:
    BEAM: { max_count: 12 }
