spec: { model: models/ramp.yaml }
sut:
  library: libramp.so
  build: [cc, -shared, -fPIC, -Isystems/released, systems/ramp.c, -o, libramp.so]
  isolate: true
step: 0.1
conformance: { tau: 0.15, epsilon: 0.25, duration: 1 }
search: { tests: 6, seed: 1 }
