# A planted fault: the timer starts again with the constant-voltage phase.
spec: { model: model.yaml }
sut:
  library: libfaulty-2.so
  isolate: false
  build: [cc, -O1, -shared, -fPIC, -I../../../../include, -DFAULT_2, sut.c, -o, libfaulty-2.so, -lm]
step: 1
conformance:
  tau: 10
  epsilon: { current: 0.04, voltage: 0.02 }
  duration: 2400
  norm: each
