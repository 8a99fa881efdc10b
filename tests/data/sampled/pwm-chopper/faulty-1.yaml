# A planted fault: the current limit is 5 % high.
spec: { model: model.yaml }
sut:
  library: libfaulty-1.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_1, sut.c, -o, libfaulty-1.so, -lm]
step: 0.0025
conformance:
  tau: 0.025
  epsilon: { current: 0.15, gate: 0.02 }
  duration: 7
  norm: each
