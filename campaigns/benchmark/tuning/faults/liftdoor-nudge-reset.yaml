# OPEN while it nudges also clears the count of reopenings.
spec: { model: ../models/liftdoor.yaml }
sut:
  library: ../build/liftdoor-nudge-reset.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=3, ../code/liftdoor.c, -o, ../build/liftdoor-nudge-reset.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: 0.05, duration: 60 }
generate:
  actions:
    BEAM: { max_count: 12 }
