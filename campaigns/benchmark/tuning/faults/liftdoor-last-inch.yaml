# After two reopenings, BEAM is ignored in the last tenth of the travel.
spec: { model: ../models/liftdoor.yaml }
sut:
  library: ../build/liftdoor-last-inch.so
  build: [cc, -O2, -shared, -fPIC, -I../../../../include, -DFAULT=1, ../code/liftdoor.c, -o, ../build/liftdoor-last-inch.so, -lm]
step: 0.125
conformance: { tau: 0.25, epsilon: 0.05, duration: 60 }
generate:
  actions:
    BEAM: { max_count: 12 }
