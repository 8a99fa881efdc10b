# The seventh BEAM in one stay at open no longer restarts the dwell.
spec: { model: ../models/liftdoor.yaml }
sut:
  library: ../build/liftdoor-held.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=2, ../code/liftdoor.c, -o, ../build/liftdoor-held.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: 0.05, duration: 60 }
generate:
  actions:
    BEAM: { max_count: 12 }
